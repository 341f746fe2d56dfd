import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ProblemError } from "../../src/base/problem";
import { openDataset } from "../../src/entries/data-node";
import { filesIn, fixture, geometry, pixels, ramp, source } from "./reading/containers";
import { serve } from "./reading/faulty-server";

const FILES = filesIn(fixture("hdf5"));
const local = (name: string, bytes = FILES[name]) => new File([bytes], name);

describe.each(["earliest", "latest"])("a file that h5py wrote with libver %s", async (libver) => {
  const file = fixture(`hdf5/${libver}.h5`);
  const image = async (path) => (await openDataset(`${file}/${path}`)).image();
  const { entries } = await (await source(file, { dataset: "noted" })).tree.list("ramps");

  test("lists every layout, index, filter and type", () => expect(entries.length).toBeGreaterThan(50));
  test.each(entries.map(({ path }) => path))("%s", async (path) => {
    const data = await image(path);
    const [height, width] = data.levels[0].shape;
    expect(await pixels(data)).toEqual(ramp(height * width));
  });

  test("negative values, and the fill value where nothing was written", async () => {
    expect(await pixels(await image("negative"))).toEqual(ramp(143, -50));
    expect(new Set(await pixels(await image("unwritten")))).toEqual(new Set([-3]));
    for (const name of ["sparse", "sparse-grows"]) {
      const sparse = await image(name);
      const last = sparse.levels[0].shape[0] - 1;
      expect(await pixels(sparse, 0, [last, [98, 100]])).toEqual([9, 1]);
      for (const row of [0, 20, last - 25]) expect(await pixels(sparse, 0, [row, 99])).toEqual([9]);
    }
  });

  test("large groups, and many attributes", async () => {
    const trees = [];
    const dataset = await source(`${file}/many/link number 257`, {
      translation: ".",
      onTree: (own) => trees.push(own),
    });
    expect(trees[0].children.many.children["link number 257"].attributes).toMatchObject({
      n39: 39,
      text: "µm",
      fixed: "abc",
      rows: [
        [0, 7],
        [14, 21],
      ],
      long: [...Array(700).keys()],
    });
    expect(dataset.root.kind).toBe("image");
    expect((await (await source(`${file}/noted`)).tree.list("many")).entries).toHaveLength(300);
  });

  test("names a filter that it lacks, and ends a circle of links", async () => {
    await expect(image("blosc2")).rejects.toMatchObject({
      code: "unknown_codec",
      message: expect.stringContaining("Blosc2"),
    });
    await expect(image("circle")).rejects.toMatchObject({ code: "dataset_path_not_found" });
  });

  test("changed bytes give data or a worded error", async () => {
    const bytes = FILES[`${libver}.h5`];
    const paths = entries.map(({ path }) => path).filter((path) => !/many|external/.test(path));
    const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 2, 64, 127, 255)), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(fc.constantFrom(...paths), edits, async (dataset, changes) => {
      const changed = Uint8Array.from(bytes);
      // Every edit recurs through the file, or few would meet what one dataset needs.
      for (const [at, value] of changes) for (let i = at % 1499; i < changed.length; i += 1499) changed[i] = value;
      try {
        const data = await (await openDataset(local("a.h5", changed), { dataset })).image();
        await data.read(
          0,
          data.levels[0].shape.map((size) => [0, Math.min(size, 9)]),
        );
      } catch (error) {
        expect(error).toBeInstanceOf(ProblemError);
      }
    });
    await fc.assert(property, { seed: 7, numRuns: Number(process.env.ZARRSCOPE_RUNS ?? 200), endOnFailure: true });
  });
});

describe("conventions", () => {
  test.each([
    ["fiji", ["z:micrometer y:micrometer x:micrometer", "2,0.5,0.25 + 0,0,0"]],
    ["vigra", ["x y c", "0.5,0.25,1 + 0,0,0"]],
    ["n5", ["y:nanometer x:nanometer", "4,3 + 0,0", "8,6 + 2,1.5"]],
  ])("%s", async (path, expected) => {
    expect(geometry((await source(local("conventions.h5"), { dataset: path })).root.image)).toEqual(expected);
  });

  test("several datasets are a collection", async () => {
    expect((await openDataset(local("conventions.h5"))).images).toEqual(["fiji", "n5", "plain", "vigra"]);
  });

  test("Imaris is one image with time and channels, cropped and placed", async () => {
    const image = await (await openDataset(local("cells.ims"))).image();
    expect(image.levels.map(({ shape }) => shape)).toEqual([
      [2, 2, 1, 4, 6],
      [2, 2, 1, 2, 3],
    ]);
    expect(geometry(image).slice(1)).toEqual(["1,1,2,0.25,0.5 + 0,0,1,0.125,10.25", "1,1,2,0.5,1 + 0,0,1,0.25,10.5"]);
    expect(await pixels(image, 1, [null, null, 0, 1, 0])).toEqual([56, 156, 1056, 1156]);
    const { channels } = (await source(local("cells.ims"))).root.image.renderings[0];
    expect(channels[1]).toEqual({ label: "GFP", color: "#00ff00", window: [5, 90] });
  });
});

describe("sources", () => {
  test("a file is known by its contents, whatever its name", async () => {
    const { url } = await serve({ "scan.dat": FILES["cells.ims"] });
    for (const from of [local("scan.dat", FILES["cells.ims"]), `${url}/scan.dat`]) {
      expect((await (await openDataset(from)).image()).levels).toHaveLength(2);
    }
  });

  test("an external link is followed on a server, and explained for a lone file", async () => {
    const { url } = await serve(FILES);
    expect(await pixels(await (await openDataset(`${url}/latest.h5/ramps/external`)).image())).toEqual(ramp(143));
    await expect(openDataset(local("latest.h5"), { dataset: "ramps/external" })).rejects.toMatchObject({
      code: "linked_file_not_found",
    });
  });

  test("a failure to fetch is not a format error", async () => {
    const { url } = await serve({ "text.h5": "hello" }, { fault: ({ key }) => (key === "down.h5" ? 500 : undefined) });
    for (const [name, code] of [
      ["down.h5", "http_error"],
      ["absent.h5", "not_found"],
      ["text.h5", "not_hdf5"],
    ]) {
      await expect(openDataset(`${url}/${name}`, { retryMs: 1 })).rejects.toMatchObject({ code });
    }
  });

  test("a chunk costs the index nodes above it, not the index", async () => {
    const { url, seen } = await serve(FILES);
    const image = await (await openDataset(`${url}/earliest.h5/ramps/fixed-many`)).image();
    const before = seen.length;
    expect(await pixels(image, 0, [33, 33])).toEqual([ramp(34 * 34).at(-1)]);
    expect(seen.length - before).toBeLessThanOrEqual(3);
    expect(seen.reduce((sum, { sent }) => sum + sent, 0)).toBeLessThan(FILES["earliest.h5"].length / 2);
  });

  test("a view of a 51 GB file fetches its rows, in parallel", async () => {
    const start = readFileSync(fixture("hdf5/huge-start.h5"));
    const ranges = [];
    let [waiting, mostWaiting] = [0, 0];
    const store = {
      get: async () => undefined,
      async getRange(key, { offset, length }) {
        if (key !== "/") return undefined;
        ranges.push({ offset, length });
        mostWaiting = Math.max(mostWaiting, ++waiting);
        await new Promise(setImmediate);
        waiting--;
        const bytes = new Uint8Array(length).map((_, i) => (offset + i) % 251);
        bytes.set(start.subarray(offset, offset + length));
        return bytes;
      },
    };
    const image = await (await openDataset(store)).image("data");
    expect(image.levels[0].shape).toEqual([6400, 2000, 2000]);
    await image.read(0, [6000, [500, 1500], null]);
    expect(ranges.length).toBeLessThanOrEqual(20);
    expect(ranges.reduce((sum, { length }) => sum + length, 0)).toBeLessThan(1.15 * 1000 * 2000 * 2);
    expect(ranges.at(-1).offset).toBeGreaterThan(48e9);
    expect(mostWaiting).toBeGreaterThan(3);

    // Rows of 100 kB are fetched in part.
    const wide = await (await openDataset(store)).image("wide");
    const [first] = await pixels(wide, 0, [0, 0]);
    ranges.length = 0;
    const corner = [999, 1000].flatMap((y) => [98303, 98304].map((x) => (first + y * 100001 + x) % 251));
    expect(
      await pixels(wide, 0, [
        [999, 1001],
        [98303, 98305],
      ]),
    ).toEqual(corner);
    expect(ranges.reduce((sum, { length }) => sum + length, 0)).toBeLessThan(100001);
  });
});
