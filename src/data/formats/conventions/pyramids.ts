// Lone arrays, groups of levels and groups of channels, in N5's dialects and in NGFF.
import { forEachLimited } from "../../../base/concurrency";
import { isObject, type JsonObject, listOf, objectOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { escapes, joinPath, pathWithin } from "../../../base/path";
import type { Report } from "../../../base/problem";
import type { Axis } from "../../../model/image";
import { chosenAxes } from "../ngff/bare-array";
import { parseImage } from "../ngff/multiscales";
import { parseOmero } from "../ngff/omero";
import { type ImageChoices, omeOf } from "../ngff/reader";
import { type Assembly, displayOf, displaysOf, renderingsOf, stacked } from "./assembly";
import { type Container, invalidMetadata, missingArray } from "./container";
import { N5_MARKS, ORDER_KEY, SIZE_KEYS } from "./listed-sizes";
import { numbered } from "./listing";
import { type Context, numbersOf, type Placement } from "./placed-array";
import { largestFirst, placeLevels } from "./placed-levels";
import { placeArray } from "./placement";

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
  ...SIZE_KEYS,
  ORDER_KEY,
  // A level's factors are its own.
  ...N5_MARKS.filter((mark) => mark !== "downsamplingFactors"),
  "axes",
  "axis_names",
  "units",
  "unit",
  "offset",
  "off",
  "affineTransform",
  "intensityLimits",
  "color",
];

export const SETUP = /(^|\/)setup\d+$/;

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

function axesFromOf({ guessed, assumptions = [] }: Placement, { chosen }: Context): Assembly["axesFrom"] {
  if (chosen) return "user";
  return guessed || assumptions.some(({ code }) => code === "axes_assumed") ? "guess" : "array";
}

function contextOf(reading: Reading, path: string, shape: number[], inherited: JsonObject): Context {
  const { container, axes, axisOrder, report } = reading;
  return { format: container.format, shape, inherited, axisOrder, chosen: chosenAxes(path, shape, axes, report) };
}

/** `omero` may stand beside an array's own OME axes. */
function renderingsOfArray(attributes: JsonObject, axes: Axis[], shape: number[]) {
  const { omero } = omeOf(attributes);
  return [...renderingsOf(displaysOf(attributes, axes, shape)), ...(isObject(omero) ? [parseOmero(omero, axes)] : [])];
}

export async function loneArray(reading: Reading, path: string): Promise<Assembly> {
  const { container } = reading;
  const [{ attributes, shape }, inherited] = await Promise.all([
    arrayNode(container, path),
    inheritedAt(container, path),
  ]);
  const context = contextOf(reading, path, shape, inherited);
  const placement = placeArray(attributes, context);
  const { axes, scale, translation, toWorld, axisOrder, assumptions } = placement;
  return {
    axes,
    stack: [],
    levels: [{ scale, translation, member: () => path }],
    renderings: renderingsOfArray({ ...inherited, ...attributes }, axes, shape),
    toWorld,
    axesFrom: axesFromOf(placement, context),
    axisOrder,
    assumptions,
  };
}

/** Canonical `datasets` name their paths from the root or from the group. */
function membersOf(set: unknown, group: string): Member[] {
  return listOf(objectOf(set).datasets)
    .map((entry) => (typeof entry === "string" ? { path: entry } : objectOf(entry)))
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
  if (!members[0]) return undefined;
  // BigDataViewer's setups list the factors too, but hold time points.
  const mustHoldLevels = omeOf(group).multiscales || (table.length > 0 && !group.dataType && !SETUP.test(path));
  if (!mustHoldLevels && !(await container.node(members[0].path))?.shape) return undefined;
  if (members.length > LIMITS.levels) throw invalidMetadata(path, `it has more than ${LIMITS.levels} levels`);
  const listed = await Promise.all(
    members.map(async ({ path: own, stated }, i) => {
      const { attributes, shape } = await arrayNode(container, own);
      return { path: own, shape, attributes: { ...attributes, ...stated }, factors: table[i] };
    }),
  );
  const levels = largestFirst(listed, ({ shape }) => shape);
  const base = levels[0]!;
  const context = contextOf(reading, path, base.shape, { ...above, ...inheritable(base.attributes) });
  const placed = placeLevels(levels, context);
  const first = placed[0]!;
  const axesFrom = axesFromOf(first, context);
  return {
    axes: first.axes,
    stack: [],
    levels: placed.map(({ scale, translation }, i) => ({ scale, translation, member: () => levels[i]!.path })),
    renderings: renderingsOfArray({ ...context.inherited, ...base.attributes }, first.axes, base.shape),
    toWorld: first.toWorld,
    axesFrom: axesFrom === "array" ? undefined : axesFrom,
    axisOrder: first.axisOrder,
    assumptions: first.assumptions,
  };
}

async function ngffPyramid(
  { container, report, multiscale }: Reading,
  path: string,
  ome: JsonObject,
): Promise<Assembly> {
  const shapeOf = async (level: string) => (await arrayNode(container, joinPath(path, level))).shape;
  const { axes, levels, renderings, name } = await parseImage(ome, path, shapeOf, report, { multiscale });
  const shapes = await Promise.all(levels.map((level) => shapeOf(level.path)));
  // Java writers list the axes as N5 does, x first. Python's keep NGFF's order.
  const turn = <T>(list: T[]) => (container.format !== "zarr" && axes[0]!.name === "x" ? list.toReversed() : list);
  return {
    name,
    axes: turn(axes),
    stack: [],
    levels: largestFirst(levels, (_, i) => shapes[i]!).map((level) => ({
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
  const within = members.length > 1 ? { ...reading, axes: undefined } : reading;
  const views: (Assembly | undefined)[] = [];
  await forEachLimited(members.slice(0, LIMITS.channels + 1), 8, async (member, i) => {
    views[i] = await ((await container.node(member.path))?.shape ? loneArray : pyramid)(within, member.path);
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
