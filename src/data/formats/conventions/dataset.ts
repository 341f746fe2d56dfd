import { cached } from "../../../base/cache";
import { forEachLimited } from "../../../base/concurrency";
import { defined, listOf, objectOf, textOf } from "../../../base/json";
import { escapes, joinPath, pathWithin } from "../../../base/path";
import { type Problem, ProblemError } from "../../../base/problem";
import type { Dataset, Root } from "../../../model/dataset";
import type { ImageInfo } from "../../../model/image";
import { identity } from "../../../model/mapping";
import type { DatasetTree, TreeEntry } from "../../../model/tree";
import { imageInfo } from "../ngff/multiscales";
import { omeOf } from "../ngff/reader";
import type { Assembly } from "./assembly";
import { type Container, invalidMetadata, missingArray } from "./container";
import { imarisName } from "./imaris";
import { type LevelArray, levelArray } from "./levels";
import { discover } from "./listing";
import { attributesAt, type Reading } from "./pyramids";
import { assemble, findImages } from "./recognise";
import { OWN, WORLD, worldOf } from "./spaces";

/** A level may be many arrays, so its path is not any of theirs: it is the image's, then "@" and its number. */
const LEVEL_PATH = /^(?:(.*)\/)?@(\d+)$/s;

type Assembler = (path: string) => Promise<Assembly | undefined>;

/** One list of names cannot serve the different images of a collection. */
function assumptionsAt(path: string, assumptions: Problem[] = []): Problem[] {
  return assumptions.map(({ alternative, ...problem }) => ({
    ...problem,
    path,
    ...(alternative && !(path && alternative.layer.axes) && { alternative }),
  }));
}

function describe(assembly: Assembly, path: string): ImageInfo {
  const { axes, levels, renderings, name, axesFrom, axisOrder, toWorld } = assembly;
  if (axes.length < 2) throw invalidMetadata(path, "it has fewer than two axes");
  const placed = levels.map(({ scale, translation }, i) => ({ path: `@${i}`, scale, translation }));
  const numbers = [
    ...placed.flatMap((level) => [...level.scale, ...level.translation]),
    ...(toWorld?.matrix.flat() ?? []),
  ];
  if (
    !numbers.every(Number.isFinite) ||
    placed.some(({ scale }) => scale.includes(0) || scale.length !== axes.length)
  ) {
    throw invalidMetadata(path, "a level's pixel size is zero, is not a number or does not fit its axes");
  }
  const info = imageInfo(axes, placed, renderings, name);
  return {
    ...info,
    // Images that lie alike say nothing here about each other's arrays.
    signature: `${path}|${info.signature}`,
    ...defined({ axesFrom, axisOrder }),
    assumptions: assumptionsAt(path, assembly.assumptions),
    ...(toWorld && { systems: { names: [OWN, WORLD], intrinsic: OWN, initial: WORLD } }),
  };
}

export function treeOf(container: Container, path: string): DatasetTree {
  return {
    format: container.format,
    path,
    async list(at) {
      const { paths, complete } = await discover(container, joinPath(at));
      const entries = paths.map((name): TreeEntry => ({ name, path: joinPath(at, name) }));
      await forEachLimited(entries, 16, async (entry) => {
        try {
          const node = await container.node(entry.path);
          if (node?.shape) entry.array = { shape: node.shape, dataType: node.dataType! };
        } catch (error) {
          if (!(error instanceof ProblemError)) throw error;
          entry.problem = error.message;
        }
      });
      return { entries, complete };
    },
  };
}

/** A dataset whose paths start at `base`. Without a `root` it is the image there. */
export async function datasetOf(
  { container, report }: Reading,
  assembled: Assembler,
  name: string,
  base: string,
  root?: Root,
): Promise<Dataset> {
  const assembly = async (path: string) => {
    const found = await assembled(joinPath(base, path));
    if (!found) throw missingArray(joinPath(base, path));
    return found;
  };
  const said = new Set<string>();
  const image = cached(async (path: string) => {
    const info = describe(await assembly(path), path);
    // What holds for many images of a collection is said once.
    for (const assumption of info.assumptions ?? []) {
      if (!said.has(assumption.message)) report(assumption);
      said.add(assumption.message);
    }
    return info;
  });
  const opened = new Map<string, LevelArray>();
  const level = cached(async (path: string) => {
    const [, owner = "", index] = LEVEL_PATH.exec(path) ?? [];
    const found = index === undefined ? undefined : await assembly(owner);
    if (!found?.levels[Number(index)]) throw missingArray(path);
    const array = await levelArray(container, found, Number(index));
    opened.set(path, array);
    return array;
  });
  const top = root ?? { kind: "image", image: await image("") };
  return {
    name,
    root: top,
    tree: treeOf(container, base),
    image,
    array: async (path) => (await level(path)).info,
    chunk: async (path, _, coords, signal) => (await level(path)).chunk(coords, signal),
    chunkPath: (path, _, coords) => opened.get(path)?.chunkName(coords) ?? path,
    async well(path) {
      if (path === "" && "well" in top) return top.well;
      throw new ProblemError("well_path_not_found", path, `${name} is not a plate, so it has no well "${path}".`);
    },
    async space(path = "") {
      if (path === "" && "well" in top && top.space) return top.space;
      const { axes, toWorld = identity(axes.length) } = await assembly(path);
      return worldOf(axes, [{ path, axes, toWorld }]);
    },
    async labels(path) {
      const omeAt = async (at: string) => omeOf(await attributesAt(container, joinPath(base, at)));
      const names = listOf((await omeAt(joinPath(path, "labels"))).labels).flatMap((entry) => textOf(entry) ?? []);
      return Promise.all(
        names
          .filter((label) => !escapes(label))
          .map(async (label) => {
            const at = joinPath(path, "labels", label);
            return { name: label, path: at, description: objectOf((await omeAt(at))["image-label"]) };
          }),
      );
    },
    stagePositions: async () => new Map(),
    overview: async () => undefined,
    ancestors: async () => [],
  };
}

export interface Place {
  name: string;
  /** Inside the container. */
  path: string;
  /** The address of a path below that one. */
  locate(path: string): string;
}

/** The image at a place, or the only one below it, or a collection of those below it. Undefined if none is found. */
export async function openContainer(reading: Reading, { name, path, locate }: Place): Promise<Dataset | undefined> {
  const { container } = reading;
  const assembled = cached((at: string) => assemble(reading, at));
  const title = joinPath(name, path);
  if (await assembled(path)) return datasetOf(reading, assembled, title, path);
  const { images, alone } = await findImages(reading, path, assembled);
  const fields = images.map((image) => ({ name: pathWithin(path, image)! }));
  if (!fields[0]) return undefined;
  if (!alone) {
    const named = await Promise.all(images.map(async (image) => [image, await imarisName(container, image)] as const));
    const names = defined(Object.fromEntries(named)) as Record<string, string>;
    const root: Root = { kind: "collection", well: { fields }, ...(Object.keys(names).length > 0 && { names }) };
    return datasetOf(reading, assembled, title, path, root);
  }
  const moved = { direction: "down", path: fields[0].name, location: locate(fields[0].name) } as const;
  return { ...(await datasetOf(reading, assembled, title, images[0]!)), moved };
}
