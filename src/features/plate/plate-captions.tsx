import { lazy, Suspense, useCallback, useEffect, useLayoutEffect, useRef } from "react";
import { useStore } from "zustand";
import { joinPath, pathWithin } from "../../base/path";
import { cellIn } from "../../engine/scene/region";
import { type PlateGrid, plateGrids } from "../../engine/stage/plate-grid";
import { type Camera, rectOnScreen, type Size, toScreen, visibleRect } from "../../model/camera";
import { clamp, grow, intersect, overlaps, type Rect, rectAt, widthOf } from "../../model/geometry";
import { wellName } from "../../model/plate";
import { formatNumber } from "../../model/units";
import { useCore, useView } from "../../ui/core-context";
import { tables } from "../tables";
import { plate as feature } from ".";
import { headedGroups } from "./headed-groups";
import { enteredWell } from "./well-navigation";

const ScreenCaptions = lazy(() => import("./screen-captions"));

/** In a screen, smaller wells than this are too many to outline. */
const OUTLINED_WELL_PIXELS = 10;
/** Screen sizes from which a well, and a field, has room for its name. */
const NAMED_WELL_PIXELS = 170;
const NAMED_FIELD_PIXELS = 150;
const NOTED_WELL_PIXELS = 120;
const STRIP = { left: 28, top: 22 };

interface View {
  camera: Camera;
  size: Size;
}

/** The rows or columns that the view touches. */
function inView(plate: PlateGrid, { camera, size }: View, axis: "rows" | "columns"): number[] {
  const seen = visibleRect(camera, size);
  return Array.from({ length: plate.grid[axis] }, (_, i) => i).filter((i) => {
    const { x0, y0, x1, y1 } = cellIn(plate, i, i);
    return axis === "columns" ? x1 > seen.x0 && x0 < seen.x1 : y1 > seen.y0 && y0 < seen.y1;
  });
}

function strokeGrid(context: CanvasRenderingContext2D, plate: PlateGrid, view: View, marked: string[]): void {
  const { camera, size } = view;
  const stroke = (cells: { row: number; column: number }[], color: string, lineWidth: number) => {
    Object.assign(context, { strokeStyle: color, lineWidth });
    for (const { row, column } of cells) {
      // Outside the cell, so that no pixel is covered; cut down, since canvases are slow with huge shapes.
      const rect = intersect(
        grow(rectOnScreen(camera, size, cellIn(plate, row, column)), lineWidth / 2),
        grow(rectAt([0, 0], size), 4),
      );
      // One by one, because browsers draw many rectangles far faster than one path of them.
      if (rect) context.strokeRect(rect.x0, rect.y0, rect.x1 - rect.x0, rect.y1 - rect.y0);
    }
  };
  const { grid, path, cellSide } = plate;
  if (path === "" || cellSide / camera.scale >= OUTLINED_WELL_PIXELS) {
    const rows = inView(plate, view, "rows");
    const columns = inView(plate, view, "columns");
    const isSparse = !grid.selection && grid.cells.length < grid.rows * grid.columns;
    const all = isSparse && rows.length * columns.length < 10_000 ? rows : [];
    stroke(
      all.flatMap((row) => columns.map((column) => ({ row, column }))),
      "#1b1f26",
      1,
    );
    stroke(grid.cells, "#39414d", 1);
  }
  const own = marked.flatMap((well) => pathWithin(path, well) ?? []);
  if (own.length > 0)
    stroke(
      grid.cells.filter(({ well }) => own.includes(well.path)),
      "#5cb8ff",
      3,
    );
}

function Outlines({ grids, camera, size: [paneWidth, paneHeight] }: View & { grids: PlateGrid[] }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const marked = useStore(useCore().partsOf(feature).marked);
  const { pixelRatio } = useCore().stage.layout;
  // Not for every frame of the picture: while tiles stream in, the outlines stay as they are.
  const drawn = useRef(grids);
  const isDrawn = (plate: PlateGrid, i: number) =>
    plate.grid === drawn.current[i]?.grid &&
    plate.cellSide === drawn.current[i].cellSide &&
    `${plate.origin}` === `${drawn.current[i].origin}`;
  if (grids.length !== drawn.current.length || !grids.every(isDrawn)) drawn.current = grids;
  const plates = drawn.current;
  const paint = useCallback(() => {
    const size: Size = [paneWidth, paneHeight];
    const context = canvas.current!.getContext("2d")!;
    const [width, height] = size.map((length) => Math.round(length * pixelRatio));
    if (canvas.current!.width !== width || canvas.current!.height !== height)
      Object.assign(canvas.current!, { width, height });
    context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
    context.clearRect(0, 0, ...size);
    for (const plate of plates) strokeGrid(context, plate, { camera, size }, marked);
  }, [plates, camera, paneWidth, paneHeight, marked, pixelRatio]);
  useLayoutEffect(() => {
    const element = canvas.current!;
    paint();
    // A reset of the graphics device leaves the canvas blank.
    element.addEventListener("contextrestored", paint);
    return () => element.removeEventListener("contextrestored", paint);
  }, [paint]);
  return <canvas ref={canvas} className="zs-outlines" />;
}

/** Beside the plate's edge while that is in view, and at the window's edge once it is not. */
function Names({ axis, plate, ...view }: View & { plate: PlateGrid; axis: "rows" | "columns" }) {
  const { camera, size } = view;
  const vertical = axis === "rows";
  const corner = toScreen(camera, size, plate.origin);
  const every = Math.ceil((vertical ? 13 : 18) / (plate.cellSide / camera.scale));
  const across = vertical
    ? clamp(corner[0] - STRIP.left, 0, size[0] - STRIP.left)
    : clamp(corner[1] - STRIP.top, 0, size[1] - STRIP.top);
  return inView(plate, view, axis)
    .filter((i) => i % every === 0)
    .map((i) => {
      const rect = rectOnScreen(camera, size, cellIn(plate, i, i));
      const [from, to] = vertical
        ? [Math.max(rect.y0, STRIP.top), Math.min(rect.y1, size[1])]
        : [Math.max(rect.x0, STRIP.left), Math.min(rect.x1, size[0])];
      if (to - from < Math.min(10, widthOf(rect) / 2)) return null;
      return (
        <span
          key={i}
          className={`zs-name zs-${axis}`}
          style={vertical ? { left: across + 2, top: (from + to) / 2 } : { left: (from + to) / 2, top: across + 2 }}
        >
          {plate.plate[axis][i]}
        </span>
      );
    });
}

function Caption({ rect, size, text, field }: { rect: Rect; size: Size; text: string; field?: boolean }) {
  const seen = intersect(rect, { x0: STRIP.left - 4, y0: STRIP.top - 2, x1: size[0], y1: size[1] - (field ? 44 : 0) });
  if (!seen || widthOf(seen) < Math.min(70, Math.max(44, widthOf(rect) - 1)) || seen.y1 - seen.y0 < 44) return null;
  return (
    <span
      className={`zs-caption${field ? " zs-field" : widthOf(rect) < NOTED_WELL_PIXELS * 1.5 ? " zs-wrapped" : ""}`}
      style={{ left: seen.x0 + 5, top: field ? seen.y1 - 23 : seen.y0 + 5, maxWidth: widthOf(seen) - 10 }}
    >
      {text}
    </span>
  );
}

/** A plate's grid, and the names of its rows, columns, wells and fields. */
export function PlateCaptions({ size }: { size: Size }) {
  const core = useCore();
  const { session } = core;
  const camera = useView((state) => state.camera);
  useEffect(
    () =>
      core.clicked.on(({ world, extend }) => {
        // Among labels, the same click adds to the selection of objects.
        const amongLabels = enteredWell(core) && core.stage.layout.views.some(({ addedAs }) => addedAs);
        const well = core.session.regionsAt(world).find(({ kind }) => kind === "well");
        if (well && extend && !amongLabels) core.partsOf(feature).toggle(well.path);
      }),
    [core],
  );
  const { screen } = session;
  const { grids, camera: shownBy } = plateGrids(session, size);
  const view = { camera: shownBy, size };
  const leastWidth = NAMED_FIELD_PIXELS * camera.scale;
  const hasRoom = grids.length === 0 || grids.some(({ cellSide }) => cellSide >= leastWidth);
  const inSight = hasRoom ? session.regionsIn("field", visibleRect(camera, size)) : [];
  const fields = inSight.filter(({ isStep, rect }) => isStep && widthOf(rect) >= leastWidth);
  const notes = grids.length > 0 ? session.layers[0]?.features.get(tables)?.captions : undefined;
  const noted = (path: string) =>
    (notes?.get(path) ?? [])
      .map(([, value]) => ` · ${typeof value === "number" ? formatNumber(value) : value}`)
      .join("");
  const leastSide = (notes?.size ? NOTED_WELL_PIXELS : NAMED_WELL_PIXELS) * shownBy.scale;
  const named = grids.filter(({ grid, cellSide }) => grid.selection || cellSide >= leastSide);
  const entered = screen && core.navigation.entered().find(({ kind }) => kind === "entry")?.path;
  const headed = grids.find(({ path, grid }) => !grid.selection && (!screen || path === entered));
  // Where each plate's wells have a heading, their captions need not repeat it.
  const namesPlate = screen && headedGroups(session, visibleRect(camera, size)).length === 0;
  return (
    <>
      {grids.length > 0 && <Outlines grids={grids} {...view} />}
      {screen && (
        <Suspense>
          <ScreenCaptions size={size} entered={headed?.path} />
        </Suspense>
      )}
      {headed &&
        (["rows", "columns"] as const).map((axis) => <Names key={axis} axis={axis} plate={headed} {...view} />)}
      {named.flatMap((plate) =>
        plate.grid.cells.map(({ well, row, column }) => {
          const rect = rectOnScreen(shownBy, size, cellIn(plate, row, column));
          if (!overlaps(rect, rectAt([0, 0], size))) return null;
          const path = joinPath(plate.path, well.path);
          const name = `${namesPlate && plate.grid.selection ? `${plate.path} ` : ""}${wellName(plate.plate, well)}`;
          const text = name + (plate.isMissing(well.path) ? " (missing)" : "") + noted(path);
          return <Caption key={path} rect={rect} size={size} text={text} />;
        }),
      )}
      {fields.map(({ path, name, rect }) => (
        <Caption key={path} field rect={rectOnScreen(camera, size, rect)} size={size} text={name} />
      ))}
    </>
  );
}
