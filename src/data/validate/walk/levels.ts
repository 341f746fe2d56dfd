import { forEachLimited } from "../../../base/concurrency";
import { listOf, objectOf } from "../../../base/json";
import { joinPath } from "../../../base/path";
import { fitLevels, levelsProblem } from "../../../model/fit-levels";
import { parseImage } from "../../formats/ngff/multiscales";
import { omeOf } from "../../formats/ngff/reader";
import { adviseOnPyramid } from "../advice";
import type { Pyramid } from "../rules/description";
import { counted, show } from "../rules/place";
import type { Level, Turn } from "./level";
import { ROLES } from "./roles";
import type { Group, Walk } from "./walk";

const LEVELS_AT_ONCE = 6;
/** Downscaling rounds sizes, and some writers crop a little. */
const SIZE_TOLERANCE = { pixels: 1.5, share: 0.03 };

/** Checks a pyramid's arrays against its metadata and one another. */
export async function visitLevels(
  walk: Walk,
  image: Group,
  pyramid: Pyramid,
  isLabel: boolean,
  turn: Turn,
): Promise<void> {
  const read: (Level | undefined)[] = [];
  await forEachLimited(pyramid.levels, LEVELS_AT_ONCE, async (stated, i) => {
    const node = await walk.follow(image.node.path, stated, ROLES.level);
    if (!node) return;
    const level = { node, array: walk.describeArray(node), stated };
    read[i] = level;
    walk.addFaults(node.path, level.array.faults);
    await checkDimensions(walk, image, pyramid, level);
    const { dtype } = level.array;
    if (isLabel && dtype && !/^u?int\d+$/.test(dtype)) {
      const message = `A label image must hold integers, not ${dtype}. Convert it to a type such as uint32.`;
      walk.error("label_non_integer_dtype", node.path, typeKey(walk), message);
    }
    await walk.options.sampler?.sample(walk, level, image.found.version, isLabel, turn);
  });
  image.shapes ??= Array.from(read, (level) => level?.array.shape);
  const levels = read.filter((level) => level !== undefined);
  const sized = levels.filter(({ array }) => array.shape && array.shape.length === pyramid.axes?.length);
  checkTypes(walk, image, levels);
  if (!checkSizes(walk, image, pyramid, sized)) await checkPlacement(walk, image, pyramid, sized);
  if (isLabel) return;
  checkChannelCount(walk, image, pyramid, sized[0]);
  if (sized.length === pyramid.levels.length) adviseOnPyramid(walk, image.node.path, pyramid, sized);
}

const typeKey = (walk: Walk) => (walk.nodes.format === 3 ? "data_type" : "dtype");

async function checkDimensions(
  walk: Walk,
  { found, node: image }: Group,
  { axes }: Pyramid,
  { node, array }: Level,
): Promise<void> {
  if (!axes || !array.shape) return;
  const names = axes.map(({ name }) => name);
  if (array.shape.length !== axes.length) {
    const message = `The array has ${counted(array.shape.length, "dimension")}, but its image has the ${axes.length} axes ${show(names)}. Make them agree.`;
    return walk.error("dataset_dimension_mismatch", node.path, "shape", message);
  }
  if (names.includes(undefined)) return;
  const compare = (key: string, stated: unknown, required: boolean) => {
    if (JSON.stringify(stated) === JSON.stringify(names) || (!stated && !required)) return;
    const message = `The array's ${key} must repeat the image's axes, ${show(names)}, but ${stated ? `are ${show(stated)}` : "are missing"}. Write them so.`;
    walk[required ? "error" : "warn"]("dimension_names_mismatch", node.path, key, message);
  };
  // 0.6 no longer asks for them.
  if (walk.nodes.format === 3) return compare("dimension_names", node.metadata.dimension_names, found.version === 5);
  if (found.version !== 3) return;
  const file = await walk.nodes.files(`${node.path}/.zattrs`, true).catch((error) => walk.failed(error, node.path));
  if (!file || file === "unknown") return;
  // The text can be read as asking for them on the image, where xarray would not look.
  const stated = (file === "absent" ? undefined : file.json?._ARRAY_DIMENSIONS) ?? image.attributes._ARRAY_DIMENSIONS;
  compare("_ARRAY_DIMENSIONS", stated, true);
}

function checkTypes(walk: Walk, { found }: Group, levels: Level[]): void {
  const first = levels[0]?.array.dtype;
  for (const { node, array } of levels) {
    if (!first || !array.dtype || array.dtype === first) continue;
    const message = `This level holds ${array.dtype}, but the first holds ${first}. Write all levels in one type.`;
    walk[found.version >= 6 ? "error" : "warn"]("dataset_dtype_mismatch", node.path, typeKey(walk), message);
  }
}

/** Says whether it found a fault. */
function checkSizes(walk: Walk, image: Group, { axes }: Pyramid, levels: Level[]): boolean {
  const before = walk.problems.length;
  for (let i = 1; i < levels.length; i++) {
    const [{ array, stated, node }, larger, first] = [levels[i]!, levels[i - 1]!.array.shape!, levels[0]!];
    const shape = array.shape!;
    if (shape.some((size, axis) => size > larger[axis]!)) {
      const message = `Levels must run from large to small, but this one is ${show(shape)} and the one before ${show(larger)}. Reorder them.`;
      walk.error("level_order", node.path, "shape", message);
      continue;
    }
    const [scale, finest] = [stated.scale, first.stated.scale];
    if (scale?.length !== shape.length || finest?.length !== shape.length) continue;
    const expected = first.array.shape!.map((size, axis) => Math.abs((size * finest[axis]!) / scale[axis]!));
    const axis = expected.findIndex(
      (size, at) => Math.abs(size - shape[at]!) > SIZE_TOLERANCE.pixels + SIZE_TOLERANCE.share * size,
    );
    if (axis < 0) continue;
    const fitting = Number(((finest[axis]! * first.array.shape![axis]!) / shape[axis]!).toPrecision(6));
    const message = `By its scale, level "${stated.path}" should be ${Math.round(expected[axis]!)} pixels along ${show(axes![axis]!.name)}, but it is ${shape[axis]}, so the picture jumps when zooming. A scale of ${fitting} would fit.`;
    walk.warn(
      "scale_shape_mismatch",
      image.node.path,
      stated.location.replace(/path$/, "coordinateTransformations"),
      message,
    );
  }
  return walk.problems.length > before;
}

/** By the viewer's own rule, which also goes by translations, and is stricter on short axes. */
async function checkPlacement(walk: Walk, { node, found }: Group, pyramid: Pyramid, levels: Level[]): Promise<void> {
  if (levels.length < 2 || levels.length < pyramid.levels.length) return;
  const shapes = new Map(levels.map(({ stated, array }) => [joinPath(stated.path), array.shape!]));
  const multiscale = found.pyramids.indexOf(pyramid);
  const shapeOf = async (path: string) => shapes.get(path) ?? [];
  // Metadata that the reader refuses has findings of its own.
  const image = await parseImage(omeOf(node.attributes), node.path, shapeOf, () => {}, { multiscale }).catch(() => {});
  const fault = image && fitLevels(image, (path) => shapes.get(path)).faults[0];
  if (!image || !fault) return;
  const { code, message } = levelsProblem(image, node.path, fault);
  walk.warn(code, node.path, `${pyramid.location}.datasets`, `In the viewer: ${message}`);
}

function checkChannelCount(walk: Walk, { node, found }: Group, pyramid: Pyramid, first: Level | undefined): void {
  const wrapped = pyramid.location.startsWith("ome.");
  const { channels } = objectOf((wrapped ? objectOf(node.attributes.ome) : node.attributes).omero);
  if (!first || !channels || pyramid !== found.pyramids[0]) return;
  const stored = first.array.shape![pyramid.axes!.findIndex(({ type }) => type !== "space" && type !== "time")] ?? 1;
  if (listOf(channels).length === stored) return;
  const message = `There are display settings for ${counted(listOf(channels).length, "channel")}, but the image has ${stored}. List one for each.`;
  walk.warn("omero_channel_count_mismatch", node.path, `${wrapped ? "ome." : ""}omero.channels`, message);
}
