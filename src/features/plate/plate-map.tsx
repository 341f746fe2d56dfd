import { type MouseEvent, memo } from "react";
import { useStore } from "zustand";
import { pointerMapping } from "../../engine/input/pointer-position";
import { mainRect, sizeOf } from "../../engine/stage/panes";
import { visibleRect } from "../../model/camera";
import { toHex } from "../../model/color";
import { heightOf, intersect, mapRect, rectAt, widthOf } from "../../model/geometry";
import { type PlateInfo, wellName } from "../../model/plate";
import { pitchOf } from "../../model/plate-layout";
import { formatNumber } from "../../model/units";
import { useCore, useDerived, useLayers, useView } from "../../ui/core-context";
import { type LayerTables, tables } from "../tables";
import { plate as feature } from ".";
import { enteredWell, visitWell } from "./well-navigation";

const MAP = { width: 286, mostHeight: 200, largestCell: 24, margin: 14 };

const Wells = memo(function Wells({
  plate,
  cell,
  chosen,
  missing,
  heat,
}: {
  plate: PlateInfo;
  cell: number;
  chosen: string[];
  missing: string;
  heat: LayerTables["heat"];
}) {
  const lost = new Set(missing.split("\n"));
  const tint = (path: string) => {
    const color = heat?.wells.get(path)?.color;
    return color && !chosen.includes(path) ? { fill: `#${toHex(color)}` } : undefined;
  };
  const value = (path: string) => {
    const found = heat?.wells.get(path)?.value;
    return found === undefined ? "" : `: ${typeof found === "number" ? formatNumber(found) : found}`;
  };
  const every = Math.ceil(11 / cell);
  return (
    <>
      <rect className="zs-map-plate" width={cell * plate.columns.length} height={cell * plate.rows.length} rx={3} />
      {plate.rows.map(
        (name, i) =>
          i % every === 0 && (
            <text key={name} x={-7} y={(i + 0.5) * cell}>
              {name.slice(0, 2)}
            </text>
          ),
      )}
      {plate.columns.map(
        (name, i) =>
          i % Math.ceil(15 / cell) === 0 && (
            <text key={name} x={(i + 0.5) * cell} y={-6}>
              {name.slice(0, 3)}
            </text>
          ),
      )}
      {plate.wells.map((well) => (
        <rect
          key={well.path}
          data-well={well.path}
          className={`zs-map-well${chosen.includes(well.path) ? " zs-chosen" : lost.has(well.path) ? " zs-missing" : ""}`}
          x={(well.column + 0.1) * cell}
          y={(well.row + 0.1) * cell}
          width={cell * 0.8}
          height={cell * 0.8}
          rx={cell * 0.2}
          style={tint(well.path)}
        >
          <title>{wellName(plate, well) + (lost.has(well.path) ? " (missing)" : "") + value(well.path)}</title>
        </rect>
      ))}
    </>
  );
});

function Viewport({ cell, plate }: { cell: number; plate: PlateInfo }) {
  const core = useCore();
  const { session } = core;
  const state = useView((all) => all);
  const [region] = session.regionsIn("plate");
  if (!region) return null;
  const { cellSide, grid } = region;
  const factor = cell / pitchOf(cellSide);
  const inset = (cell - cellSide * factor) / 2;
  const seen = mapRect(
    { sx: factor, sy: factor, tx: inset, ty: inset },
    visibleRect(state.camera, sizeOf(mainRect(state, session.size))),
  );
  const entered = enteredWell(core)?.path;
  const well = plate.wells.find(({ path }) => path === entered);
  const rect = well
    ? rectAt([well.column * cell, well.row * cell], [cell, cell])
    : !grid.selection && intersect(seen, rectAt([0, 0], [cell * plate.columns.length, cell * plate.rows.length]));
  return (
    rect && (
      <rect className="zs-map-view" x={rect.x0} y={rect.y0} width={widthOf(rect)} height={heightOf(rect)} rx={2} />
    )
  );
}

/** The whole plate in small. A click goes to a well; while `marking`, or with Shift, it marks the well. */
export function PlateMap({ plate, marking }: { plate: PlateInfo; marking: boolean }) {
  const core = useCore();
  const { session } = core;
  const marked = useStore(useCore().partsOf(feature).marked);
  const compared = useView((state) => state.plate.wells);
  const missing = useDerived(() => {
    const [region] = session.regionsIn("plate");
    return plate.wells.flatMap(({ path }) => (region?.isMissing(path) ? path : [])).join("\n");
  });
  useView((state) => state.layers[0]?.tables.heatMap);
  const heat = useLayers()[0]?.features.get(tables)?.heat;
  const cell = Math.min(
    MAP.largestCell,
    (MAP.width - MAP.margin) / plate.columns.length,
    MAP.mostHeight / plate.rows.length,
  );
  const [width, height] = [cell * plate.columns.length + MAP.margin + 2, cell * plate.rows.length + MAP.margin + 2];

  function onClick(event: MouseEvent<SVGSVGElement>): void {
    const point = pointerMapping(event.currentTarget, [width, height])(event);
    const [column, row] = point.map((offset) => Math.floor((offset - MAP.margin) / cell));
    const path = plate.wells.find((well) => well.row === row && well.column === column)?.path;
    if (!path) return;
    if (marking || event.shiftKey || event.ctrlKey || event.metaKey) core.partsOf(feature).toggle(path);
    else visitWell(core, path);
  }

  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the box below and the arrow keys do the same from the keyboard.
    <svg
      className="zs-map"
      role="img"
      aria-label="Plate map"
      width={width}
      viewBox={`${-MAP.margin} ${-MAP.margin} ${width} ${height}`}
      onClick={onClick}
    >
      <Wells plate={plate} cell={cell} chosen={marked.length > 0 ? marked : compared} missing={missing} heat={heat} />
      <Viewport cell={cell} plate={plate} />
    </svg>
  );
}
