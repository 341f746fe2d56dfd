import { numberOf } from "../../../base/json";
import type { StagePosition } from "../../../model/footprints";
import type { PlateInfo } from "../../../model/plate";
import { isLengthUnit, lengthFactor } from "../../../model/units";
import { childrenOf, parseOmeXml } from "./parse";

/**
 * The `WellSample` positions of an OME-XML document by image path. `series` lists those paths in the order of the
 * XML's images; without it, a well's samples are its fields 0, 1, … as bioformats2raw writes them.
 */
export function parseStagePositions(xml: string, plate: PlateInfo, series: string[]): Map<string, StagePosition> {
  const ome = parseOmeXml(xml);
  const imagePaths = new Map(childrenOf(ome, "Image").map(({ attributes }, i) => [attributes.ID, series[i]]));
  const wellPaths = new Map(plate.wells.map(({ row, column, path }) => [`${row},${column}`, path]));
  const positions = new Map<string, StagePosition>();
  for (const well of childrenOf(ome, "Plate").flatMap((own) => childrenOf(own, "Well"))) {
    const wellPath = wellPaths.get(`${Number(well.attributes.Row)},${Number(well.attributes.Column)}`);
    for (const [ordinal, sample] of childrenOf(well, "WellSample").entries()) {
      const position = positionOf(sample.attributes);
      const [image] = childrenOf(sample, "ImageRef");
      if (position) positions.set(imagePaths.get(image?.attributes.ID) ?? `${wellPath}/${ordinal}`, position);
    }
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
