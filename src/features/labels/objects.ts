// Going to a labelled object, and from an object to its row.
import { joinPath } from "../../base/path";
import { ProblemError } from "../../base/problem";
import { mainRequest, placedImage, revealImage } from "../../engine/input/image-places";
import type { PlacedImage } from "../../engine/scene/scene";
import { inWorld, unitFactor } from "../../engine/stage/panes";
import { pixelsToScene } from "../../engine/tiles/target";
import { sharedLabelsOf } from "../../model/dataset";
import { centerOf, grow, heightOf, mapRect, rectAt, widthOf } from "../../model/geometry";
import type { Box } from "../../model/mapping";
import { countingOf } from "../../model/plane-request";
import type { RowPosition } from "../../model/table";
import { parseId } from "../../model/table-join";
import { lengthFactor } from "../../model/units";
import type { KeyedTable, LayerTables } from "../tables";
import { axisLink, placeLabels } from "./label-scene";
import type { FoundLabels } from "./label-set";
import type { LayerLabels } from "./layer-labels";
import { searchObject } from "./object-search";

/** Labels up to this size are searched even where the table gives a position, which may be relative to some crop. */
const SEARCH_PIXELS = { always: 2 ** 22, atMost: 2 ** 26 };
/** Label pixels to show around an object. */
const SURROUNDINGS = 48;

/** A position in pixels of the labels, or in their own space, as a box in their pixel grid. */
function pixelBox({ pyramid }: FoundLabels, { start, size, unit }: RowPosition): Box {
  const { image, shape } = pyramid.stored;
  const { scale, translation } = image.levels[0]!;
  const box: Box = { min: shape.map(() => Number.NaN), max: shape.map(() => Number.NaN) };
  for (const role of ["x", "y", "z"] as const) {
    const axis = image.roles[role];
    if (axis < 0 || start[role] === undefined) continue;
    const step =
      unit === "pixel" ? 1 : scale[axis]! / (unit === "world" ? 1 : lengthFactor(unit, image.axes[axis]!.unit));
    box.min[axis] = (start[role] - (unit === "world" ? translation[axis]! : 0)) / step;
    box.max[axis] = box.min[axis] + (size?.[role] ?? step) / step;
  }
  return box;
}

/** Says whether the object was found. */
async function showObject(
  { core, layer }: LayerLabels,
  placed: PlacedImage,
  labels: FoundLabels,
  id: bigint,
  position?: RowPosition,
) {
  const { pyramid } = labels;
  if (pyramid.reslicing) return false;
  const searched = await searchObject(core.session.loader, pyramid, id, SEARCH_PIXELS[position ? "always" : "atMost"]);
  const box = searched ?? (position && pixelBox(labels, position));
  if (!box) return false;
  const { plane } = mainRequest(core, layer);
  const h = pyramid.image.roles[plane.horizontal];
  const v = pyramid.image.roles[plane.vertical];
  const pixels = { x0: box.min[h] || 0, y0: box.min[v] || 0, x1: box.max[h] || 1, y1: box.max[v] || 1 };
  const around = grow(rectAt(centerOf(pixels), [0, 0]), Math.max(SURROUNDINGS, widthOf(pixels), heightOf(pixels)));
  const planes = pyramid.shape.flatMap((size, axis) => {
    const link = size > 1 && axis !== h && axis !== v && axisLink(labels.image.image, pyramid.image, axis);
    const middle = Math.floor((box.min[axis]! + box.max[axis]! - 1) / 2);
    if (!link || Number.isNaN(middle) || axis === pyramid.image.roles.channel) return [];
    const { name, offset, step } = countingOf(labels.image.image, link.axis, plane);
    return [[name, (link.toImage(middle) - offset) / step] as const];
  });
  const transform = pixelsToScene(placeLabels(placed, pyramid, plane), 0, plane);
  const rect = inWorld(unitFactor(layer.content!, core.session.layers), mapRect(transform, around));
  core.navigation.show(rect, { position: Object.fromEntries(planes) });
  return true;
}

/** The set, and its image, that a table's region is. */
function ownerOf({ state, layer }: LayerLabels, region: string): { name: string; image: string } | undefined {
  for (const name of Object.keys(state.labels)) {
    if (sharedLabelsOf(layer.source.dataset!).get(name) === region)
      return { name, image: layer.content!.samples[0]!.path };
    const ending = `/${joinPath("labels", name)}`;
    if (`/${region}`.endsWith(ending)) return { name, image: `/${region}`.slice(1, -ending.length) };
  }
  return undefined;
}

/** The labels of a set on an image, if the image is shown and has them. */
export async function labelsOn(own: LayerLabels, name: string, image: string): Promise<FoundLabels | undefined> {
  const placed = await placedImage(own.core, own.layer, image);
  return (placed && (await own.set(name).read(placed.pyramid))) ?? undefined;
}

async function rowOf({ catalog }: LayerTables, table: { id: number; region: string }, id: string) {
  return (await catalog.client.call("lookUp", { table: table.id, labels: table.region, id, columns: [] }))?.row;
}

/** Where the first table that has one puts the object. */
async function statedPosition(tables: LayerTables, labels: FoundLabels, id: string): Promise<RowPosition | undefined> {
  for (const table of await tables.catalog.allJoined(labels)) {
    const row = await rowOf(tables, table, id);
    const place = row === undefined ? undefined : await tables.catalog.client.call("locate", { table: table.id, row });
    if (place?.position) return place.position;
  }
  return undefined;
}

/** Selects an object and brings it into view. One that is not found leaves the selection as it is. */
export async function focusObject(own: LayerLabels, image: string, name: string, given: string | number | bigint) {
  const notFound = (why: string) =>
    new ProblemError("object_not_found", image, `Object ${given} cannot be shown: ${why}.`);
  // A larger number has been rounded already, and would be another object.
  const id = typeof given === "number" && !Number.isSafeInteger(given) ? undefined : parseId(given);
  if (!id) throw notFound("an id is a whole number other than 0, given as text if it is very large");
  const placed = await revealImage(own.core, own.layer, image);
  if (!placed) throw notFound(`there is no image "${image}"`);
  const labels = await own.set(name).read(placed.pyramid);
  if (!labels) throw notFound(`the image has no labels "${name}"`);
  if (!(await showObject(own, placed, labels, id, await statedPosition(own.tables, labels, String(id)))))
    throw notFound("no table gives its position, and the labels lack it or are too large to search");
  own.edit(name, { visible: true, selected: [{ image, id: String(id) }] });
}

export function rowObjectsOf(own: LayerLabels): LayerTables["objects"] {
  return {
    async showRow(region, id, position) {
      const owner = ownerOf(own, region);
      if (!owner) return undefined;
      const { name, image } = owner;
      const placed = await revealImage(own.core, own.layer, image);
      own.edit(name, { visible: true, selected: [{ image, id: String(id) }] });
      const labels = placed && (await own.set(name).read(placed.pyramid));
      return { image, found: Boolean(labels && (await showObject(own, placed, labels, id, position))) };
    },
    async selectedRow(table: KeyedTable) {
      for (const [name, { selected }] of Object.entries(own.state.labels)) {
        const object = selected.at(-1);
        const labels = object && (await labelsOn(own, name, object.image));
        const joined = labels && (await own.tables.catalog.joined(table.key, labels));
        const row = object && joined?.id === table.id ? await rowOf(own.tables, joined, object.id) : undefined;
        if (row !== undefined) return row;
      }
      return undefined;
    },
  };
}
