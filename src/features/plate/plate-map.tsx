import { type MouseEvent, memo } from "react";
import { useStore } from "zustand";
import { joinPath } from "../../base/path";
import { pointerMapping } from "../../engine/input/pointer-position";
import type { Session } from "../../engine/session/session";
import { mainRect, sizeOf } from "../../engine/stage/panes";
import { visibleRect } from "../../model/camera";
import { toHex } from "../../model/color";
import { carry, heightOf, intersect, mapRect, rectAt, widthOf } from "../../model/geometry";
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
  inScreen,
  cell,
  chosen,
  missing,
  heat,
}: {
  plate: PlateInfo;
  inScreen: string;
  cell: number;
  chosen: string[];
  missing: string;
  heat: LayerTables["heat"];
}) {
  const lost = new Set(missing.split("\n"));
  const isChosen = (path: string) => chosen.includes(joinPath(inScreen, path));
  const tint = (path: string) => {
    const color = heat?.wells.get(joinPath(inScreen, path))?.color;
    return color && !isChosen(path) ? { fill: `#${toHex(color)}` } : undefined;
  };
  const value = (path: string) => {
    const found = heat?.wells.get(joinPath(inScreen, path))?.value;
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
          className={`zs-map-well${isChosen(well.path) ? " zs-chosen" : lost.has(well.path) ? " zs-missing" : ""}`}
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

function regionOf(session: Session, path: string) {
  return session.regionsIn("plate").find((region) => region.path === path);
}

function Viewport({ cell, plate, path: inScreen }: { cell: number; plate: PlateInfo; path: string }) {
  const core = useCore();
  const { session } = core;
  const state = useView((all) => all);
  const region = regionOf(session, inScreen);
  if (!region) return null;
  const { cellSide, grid, origin } = region;
  const factor = cell / pitchOf(cellSide);
  const inset = (cell - cellSide * factor) / 2;
  const seen = mapRect(
    carry(origin, [inset, inset], factor),
    visibleRect(state.camera, sizeOf(mainRect(state, session.size))),
  );
  const entered = enteredWell(core)?.path;
  const well = plate.wells.find(({ path }) => joinPath(inScreen, path) === entered);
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
export function PlateMap({ plate, path: inScreen, marking }: { plate: PlateInfo; path: string; marking: boolean }) {
  const core = useCore();
  const { session } = core;
  const marked = useStore(useCore().partsOf(feature).marked);
  const compared = useView((state) => state.plate.wells);
  const missing = useDerived(() => {
    const region = regionOf(session, inScreen);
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
    const clicked = plate.wells.find((well) => well.row === row && well.column === column);
    if (!clicked) return;
    const path = joinPath(inScreen, clicked.path);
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
      <Wells
        plate={plate}
        inScreen={inScreen}
        cell={cell}
        chosen={marked.length > 0 ? marked : compared}
        missing={missing}
        heat={heat}
      />
      <Viewport cell={cell} plate={plate} path={inScreen} />
    </svg>
  );
}
