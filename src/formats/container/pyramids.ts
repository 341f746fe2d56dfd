// Lone arrays, groups of levels and groups of channels, in N5's dialects and in NGFF.
import { forEachLimited } from "../../model/concurrency";
import { isObject, type JsonObject, listOf, objectOf, textOf } from "../../model/json";
import { LIMITS } from "../../model/limits";
import { escapes, joinPath, pathWithin } from "../../model/path";
import type { Report } from "../../model/problem";
import { bareImage } from "../ngff/bare-array";
import { parseImage } from "../ngff/multiscales";
import { reductionFactor } from "../ngff/placements";
import { type ImageChoices, omeOf } from "../ngff/reader";
import { type Assembly, displayOf, displaysOf, renderingsOf, stacked } from "./assembly";
import { type Container, invalidMetadata, missingArray } from "./container";
import { numbered } from "./listing";
import { numbersOf, placeArray } from "./placement";

export interface Reading extends ImageChoices {
  container: Container;
  report: Report;
}

/** A level or channel, with what its group says about it. */
interface Member {
  path: string;
  stated: JsonObject;
}

const INHERITED = [
  "axes",
  "units",
  "unit",
  "resolution",
  "res",
  "offset",
  "off",
  "pixelResolution",
  "coordinateArrays",
  "multiScale",
  "affineTransform",
  "intensityLimits",
  "color",
];

const inheritable = (attributes: JsonObject) =>
  Object.fromEntries(Object.entries(attributes).filter(([key]) => INHERITED.includes(key)));

export const parentOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf("/")));

export async function attributesAt(container: Container, path: string): Promise<JsonObject> {
  return (await container.node(path))?.attributes ?? {};
}

/** What `path` and the groups above it hand down. */
export async function inheritedAt(container: Container, path: string): Promise<JsonObject> {
  const segments = path.split("/").filter(Boolean);
  const paths = ["", ...segments.map((_, i) => segments.slice(0, i + 1).join("/"))];
  return Object.assign({}, ...(await Promise.all(paths.map((at) => attributesAt(container, at)))).map(inheritable));
}

async function arrayNode(container: Container, path: string) {
  const node = await container.node(path);
  if (!node?.shape) throw missingArray(path);
  return { attributes: node.attributes, shape: node.shape };
}

export async function loneArray({ container, report, axes: chosen }: Reading, path: string): Promise<Assembly> {
  const [{ attributes, shape }, inherited] = await Promise.all([
    arrayNode(container, path),
    inheritedAt(container, path),
  ]);
  const { guessed, scale, translation, toWorld, ...placed } = placeArray(attributes, {
    format: container.format,
    shape,
    inherited,
  });
  const named = chosen && bareImage(path, shape, [], chosen, report);
  const byUser = named?.axesFrom === "user";
  const axes = byUser ? named.axes.map((axis, i) => ({ ...placed.axes[i], ...axis, type: axis.type })) : placed.axes;
  return {
    axes,
    stack: [],
    levels: [{ scale, translation, member: () => path }],
    renderings: renderingsOf(displaysOf({ ...inherited, ...attributes }, axes, shape)),
    toWorld,
    axesFrom: byUser ? "user" : guessed ? "guess" : "array",
  };
}

/** Canonical `datasets` name their paths from the root or from the group. */
function membersOf(set: unknown, group: string): Member[] {
  return listOf(objectOf(set).datasets)
    .map(objectOf)
    .map((stated) => {
      const path = textOf(stated.path ?? objectOf(stated.spatialTransform).path);
      if (path === undefined || escapes(path))
        throw invalidMetadata(group, "one of its datasets has no path inside it");
      return { path: joinPath(group, pathWithin(group, joinPath(path)) || path), stated };
    });
}

async function levelsOf(container: Container, path: string, group: JsonObject) {
  const declared = membersOf([omeOf(group).multiscales].flat()[0], path);
  if (declared.length > 0) return { members: declared, table: [] };
  // BigDataViewer keeps the factors on the setup, above the time points.
  const holder = /(^|\/)timepoint\d+$/.test(path) ? await attributesAt(container, parentOf(path)) : {};
  const table = listOf(group.scales ?? group.downsamplingFactors ?? holder.downsamplingFactors).flatMap((row) => {
    const factors = numbersOf(row);
    return factors ? [factors] : [];
  });
  const names =
    table.length > 0 ? table.map((_, i) => `s${i}`) : await numbered(container, path, "s", "", LIMITS.levels);
  return { members: names.map((name): Member => ({ path: joinPath(path, name), stated: {} })), table };
}

/** Undefined if the group at `path` holds no levels. */
export async function pyramid(reading: Reading, path: string): Promise<Assembly | undefined> {
  const { container } = reading;
  const group = await attributesAt(container, path);
  const multiscale = objectOf(listOf(omeOf(group).multiscales)[0]);
  const isEarly = listOf(multiscale.datasets).some(
    (level) => objectOf(level).transform || objectOf(level).spatialTransform,
  );
  if ((multiscale.axes || multiscale.coordinateSystems) && !isEarly) return ngffPyramid(reading, path, omeOf(group));
  const [{ members, table }, above] = await Promise.all([
    levelsOf(container, path, group),
    inheritedAt(container, path),
  ]);
  if (
    members.length === 0 ||
    (!group.multiscales && table.length === 0 && !(await container.node(members[0]!.path))?.shape)
  )
    return undefined;
  if (members.length > LIMITS.levels) throw invalidMetadata(path, `it has more than ${LIMITS.levels} levels`);
  const nodes = await Promise.all(members.map((member) => arrayNode(container, member.path)));
  const base = nodes[0]!;
  const inherited = { ...above, ...inheritable(base.attributes) };
  const levels = nodes.map(({ attributes, shape }, level) => {
    const { path: own, stated } = members[level]!;
    const number = Number(/(?:^|\/)s(\d+)$/.exec(own)?.[1] ?? level);
    const byShape = shape.map((size, axis) => reductionFactor(base.shape[axis], size)).reverse();
    // n5-viewer's default, except along an axis that plainly was not reduced.
    const halved = byShape.map((factor) => (level > 0 && factor === 1 ? 1 : 2 ** number));
    const factors = table[level] ?? (inherited.pixelResolution ? halved : byShape);
    const context = { format: container.format, shape, inherited, factors };
    return { ...placeArray({ ...attributes, ...stated }, context), member: () => own };
  });
  const first = levels[0]!;
  // A turned pyramid is placed by its first level; the others lie against that one as their shapes say.
  const aligned = levels.map((level, i) => {
    if (String(level.toWorld?.matrix) === String(first.toWorld?.matrix)) return level;
    const scale = first.scale.map((step, axis) => step * reductionFactor(base.shape[axis], nodes[i]!.shape[axis]));
    return {
      ...level,
      scale,
      translation: scale.map((step, axis) => first.translation[axis]! + (step - first.scale[axis]!) / 2),
    };
  });
  const size = ({ scale }: { scale: number[] }) => Math.abs(scale.reduce((a, b) => a * b));
  return {
    axes: first.axes,
    stack: [],
    levels: aligned.sort((a, b) => size(a) - size(b)),
    renderings: renderingsOf(displaysOf({ ...inherited, ...base.attributes }, first.axes, base.shape)),
    toWorld: first.toWorld,
  };
}

async function ngffPyramid(
  { container, report, multiscale }: Reading,
  path: string,
  ome: JsonObject,
): Promise<Assembly> {
  const shapeOf = async (level: string) => (await arrayNode(container, joinPath(path, level))).shape;
  const { axes, levels, renderings, name } = await parseImage(ome, path, shapeOf, report, { multiscale });
  // Java writers list the axes as N5 does, x first. Python's keep NGFF's order.
  const turn = <T>(list: T[]) => (container.format !== "zarr" && axes[0]!.name === "x" ? list.toReversed() : list);
  return {
    name,
    axes: turn(axes),
    stack: [],
    levels: levels.map((level) => ({
      scale: turn(level.scale),
      translation: turn(level.translation),
      member: () => joinPath(path, level.path),
    })),
    renderings,
  };
}

/** n5-viewer's `c0`, `c1` and so on, or canonical `multichannel`. Undefined if there are none, or they lie differently. */
export async function channelGroup(reading: Reading, path: string): Promise<Assembly | undefined> {
  const { container } = reading;
  const { multichannel } = await attributesAt(container, path);
  const members = isObject(multichannel)
    ? membersOf(multichannel, path)
    : (await numbered(container, path, "c", "s0", LIMITS.channels)).map((name) => ({
        path: joinPath(path, name),
        stated: {},
      }));
  const views: (Assembly | undefined)[] = [];
  await forEachLimited(members.slice(0, LIMITS.channels + 1), 8, async (member, i) => {
    views[i] = await ((await container.node(member.path))?.shape ? loneArray : pyramid)(reading, member.path);
  });
  const geometry = (view: Assembly | undefined) => JSON.stringify(view?.levels.map((l) => [l.scale, l.translation]));
  if (!views[0] || views.some((view) => geometry(view) !== geometry(views[0]))) return undefined;
  if (views.length === 1) return views[0];
  const member = (level: number, _: number, channel: number) => views[channel]!.levels[level]!.member([]);
  return {
    ...stacked(views[0], { times: 1, channels: views.length, member }),
    renderings: renderingsOf(
      views.map((view, i) => ({ ...view!.renderings[0]?.channels[0], ...displayOf(members[i]!.stated) })),
    ),
  };
}
