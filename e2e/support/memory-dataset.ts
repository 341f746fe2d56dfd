// A dataset with no store and no format behind it, made of `storedImage`s.
import { ProblemError } from "../../src/base/problem";
import { allocate, bytesOf } from "../../src/model/dtype";

function chunkBytes({ image, arrays, value }, level, coords) {
  const { shape, chunkShape, dtype } = arrays[level];
  const data = allocate(
    dtype,
    chunkShape.reduce((a, b) => a * b),
  );
  const pixel = { level };
  for (let offset = 0; offset < data.length; offset++) {
    let rest = offset;
    let inside = true;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      const index = coords[axis] * chunkShape[axis] + (rest % chunkShape[axis]);
      rest = Math.floor(rest / chunkShape[axis]);
      pixel[image.axes[axis].name] = index;
      inside &&= index < shape[axis];
    }
    if (inside) data[offset] = value(pixel);
  }
  return bytesOf(data);
}

/**
 * `images` and `wells` go by path. `requests` lists what was asked for, as "well A/1", "image A/1/0", "array A/1/0/2"
 * or "chunk A/1/0/2/0.0". `answers` replaces the answer to such a request: an error is thrown, and null is absent.
 */
export function memoryDataset(root, images, wells = {}) {
  const requests = [];
  const answers = new Map();
  const answer = async (kind, path, find) => {
    const request = `${kind} ${path}`;
    requests.push(request);
    const found = answers.has(request) ? answers.get(request) : find();
    if (found instanceof Error) throw found;
    if (found === undefined) throw new ProblemError(`${kind}_not_found`, path, `There is no ${request}.`);
    return found ?? undefined;
  };
  const imageAbove = (path) => images[path.split("/").slice(0, -1).join("/")];
  const levelOf = (path) => Number(path.split("/").at(-1));
  const chunkPath = (path, _, coords) => `${path}/${coords.join(".")}`;
  return {
    name: "memory",
    root,
    requests,
    answers,
    well: (path) => answer("well", path, () => wells[path]),
    image: (path) => answer("image", path, () => images[path]?.image),
    array: (path) => answer("array", path, () => imageAbove(path)?.arrays[levelOf(path)]),
    chunk: (path, array, coords) =>
      answer("chunk", chunkPath(path, array, coords), () =>
        imageAbove(path) ? chunkBytes(imageAbove(path), levelOf(path), coords) : null,
      ),
    chunkPath,
    stagePositions: async () => new Map(),
    overview: async () => undefined,
    labels: async () => [],
  };
}

export const imageDataset = (stored) => memoryDataset({ kind: "image", image: stored.image }, { "": stored });

const listingOf = (fields) => ({
  fields: fields.map((field, index) => ({ name: `${index}`, acquisition: field?.acquisition })),
});

/** The fields are named "0", "1" and so on. One that is undefined is listed, but not there. */
export function wellDataset(fields, more = {}) {
  return memoryDataset({ kind: "well", well: listingOf(fields), ...more }, { ...fields });
}

/** Wells "A/1", "A/2" and so on. `fieldsOf` gets a well's path, and gives undefined for one that is not there. */
export function plateDataset(rowCount, columnCount, fieldsOf) {
  const rows = [..."ABCDEFGH"].slice(0, rowCount);
  const columns = Array.from({ length: columnCount }, (_, column) => `${column + 1}`);
  const entries = rows.flatMap((name, row) => columns.map((own, column) => ({ path: `${name}/${own}`, row, column })));
  const images = {};
  const wells = {};
  for (const { path } of entries) {
    const fields = fieldsOf(path);
    wells[path] = fields && listingOf(fields);
    for (const [index, field] of (fields ?? []).entries()) images[`${path}/${index}`] = field;
  }
  return memoryDataset({ kind: "plate", plate: { rows, columns, wells: entries, acquisitions: [] } }, images, wells);
}
