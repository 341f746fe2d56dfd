import { SaxesParser } from "saxes";
import { numberOf } from "../../../base/json";
import type { StagePosition } from "../../../model/footprints";
import type { PlateInfo } from "../../../model/plate";
import { isLengthUnit, lengthFactor } from "../../../model/units";

interface WellSample {
  row: number;
  column: number;
  /** Among the samples of its well. */
  ordinal: number;
  position: StagePosition | undefined;
  imageId?: string | undefined;
}

/**
 * The `WellSample` positions of an OME-XML document by image path. `series` lists those paths in the order of the
 * XML's images; without it, a well's samples are its fields 0, 1, … as bioformats2raw writes them.
 */
export function parseStagePositions(xml: string, plate: PlateInfo, series: string[]): Map<string, StagePosition> {
  const samples: WellSample[] = [];
  const imageIndex = new Map<string | undefined, number>();
  let well: { row: number; column: number; count: number } | undefined;
  let sample: WellSample | undefined;
  const localName = (name: string) => name.slice(name.indexOf(":") + 1);

  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    const element = localName(name);
    if (element === "Image") imageIndex.set(attributes.ID, imageIndex.size);
    if (element === "Well") well = { row: Number(attributes.Row), column: Number(attributes.Column), count: 0 };
    if (element === "ImageRef" && sample) sample.imageId = attributes.ID;
    if (element === "WellSample" && well) {
      sample = { row: well.row, column: well.column, ordinal: well.count++, position: positionOf(attributes) };
      samples.push(sample);
    }
  });
  parser.on("closetag", ({ name }) => {
    if (localName(name) === "WellSample") sample = undefined;
  });
  parser.write(xml).close();

  const wellPaths = new Map(plate.wells.map(({ row, column, path }) => [`${row},${column}`, path]));
  const positions = new Map<string, StagePosition>();
  for (const { row, column, ordinal, position, imageId } of samples) {
    const path = series[imageIndex.get(imageId) ?? -1] ?? `${wellPaths.get(`${row},${column}`)}/${ordinal}`;
    if (position) positions.set(path, position);
  }
  return positions;
}

function positionOf({
  PositionX,
  PositionY,
  PositionXUnit,
  PositionYUnit,
}: Record<string, string>): StagePosition | undefined {
  const [x, y] = [numberOf(PositionX), numberOf(PositionY)];
  if (x === undefined || y === undefined) return undefined;
  if (!isLengthUnit(PositionXUnit)) return { x, y };
  return { x, y: y * lengthFactor(PositionYUnit, PositionXUnit), unit: PositionXUnit };
}
