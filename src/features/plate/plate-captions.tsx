import { useCallback, useEffect, useLayoutEffect, useRef } from "react";
import { useStore } from "zustand";
import { plateGrid } from "../../engine/stage/plate-grid";
import { type Camera, rectOnScreen, type Size, toScreen, visibleRect } from "../../model/camera";
import { clamp, grow, intersect, overlaps, type Rect, rectAt, widthOf } from "../../model/geometry";
import { type PlateInfo, wellName } from "../../model/plate";
import { cellRect, type WellGrid } from "../../model/plate-layout";
import { formatNumber } from "../../model/units";
import { useCore, useView } from "../../ui/core-context";
import { tables } from "../tables";
import { plate as feature } from ".";
import { enteredWell } from "./well-navigation";

/** Screen sizes from which a well, and a field, has room for its name. */
const NAMED_WELL_PIXELS = 170;
const NAMED_FIELD_PIXELS = 150;
const NOTED_WELL_PIXELS = 120;
const STRIP = { left: 28, top: 22 };

interface Grid {
  plate: PlateInfo;
  grid: WellGrid;
  side: number;
  camera: Camera;
  size: Size;
}

/** The rows or columns that the view touches. */
function inView({ grid, side, camera, size }: Grid, axis: "rows" | "columns"): number[] {
  const seen = visibleRect(camera, size);
  return Array.from({ length: grid[axis] }, (_, i) => i).filter((i) => {
    const { x0, x1 } = cellRect(side, 0, i);
    return axis === "columns" ? x1 > seen.x0 && x0 < seen.x1 : x1 > seen.y0 && x0 < seen.y1;
  });
}

function Outlines({ plate, grid, side, camera, size: [paneWidth, paneHeight] }: Grid) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const marked = useStore(useCore().partsOf(feature).marked);
  const { pixelRatio } = useCore().stage.layout;
  // Not for every frame of the picture: while tiles stream in, the outlines stay as they are.
  const paint = useCallback(() => {
    const size: Size = [paneWidth, paneHeight];
    const props = { plate, grid, side, camera, size };
    const context = canvas.current!.getContext("2d")!;
    const [width, height] = size.map((length) => Math.round(length * pixelRatio));
    if (canvas.current!.width !== width || canvas.current!.height !== height)
      Object.assign(canvas.current!, { width, height });
    context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
    context.clearRect(0, 0, ...size);
    const stroke = (cells: { row: number; column: number }[], color: string, lineWidth: number) => {
      Object.assign(context, { strokeStyle: color, lineWidth });
      for (const { row, column } of cells) {
        // Outside the cell, so that no pixel is covered; cut down, since canvases are slow with huge shapes.
        const rect = intersect(
          grow(rectOnScreen(camera, size, cellRect(side, row, column)), lineWidth / 2),
          grow(rectAt([0, 0], size), 4),
        );
        // One by one, because browsers draw many rectangles far faster than one path of them.
        if (rect) context.strokeRect(rect.x0, rect.y0, rect.x1 - rect.x0, rect.y1 - rect.y0);
      }
    };
    const [rows, columns] = [inView(props, "rows"), inView(props, "columns")];
    const unused =
      !grid.selection && grid.cells.length < grid.rows * grid.columns && rows.length * columns.length < 10_000;
    if (unused)
      stroke(
        rows.flatMap((row) => columns.map((column) => ({ row, column }))),
        "#1b1f26",
        1,
      );
    stroke(grid.cells, "#39414d", 1);
    stroke(
      grid.cells.filter(({ well }) => marked.includes(well.path)),
      "#5cb8ff",
      3,
    );
  }, [plate, grid, side, camera, paneWidth, paneHeight, marked, pixelRatio]);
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
function Names({ axis, ...props }: Grid & { axis: "rows" | "columns" }) {
  const { plate, side, camera, size } = props;
  const vertical = axis === "rows";
  const corner = toScreen(camera, size, [0, 0]);
  const every = Math.ceil((vertical ? 13 : 18) / (side / camera.scale));
  const across = vertical
    ? clamp(corner[0] - STRIP.left, 0, size[0] - STRIP.left)
    : clamp(corner[1] - STRIP.top, 0, size[1] - STRIP.top);
  return inView(props, axis)
    .filter((i) => i % every === 0)
    .map((i) => {
      const rect = rectOnScreen(camera, size, cellRect(side, i, i));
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
          {plate[axis][i]}
        </span>
      );
    });
}

function Caption({ rect, size, text, field }: { rect: Rect; size: Size; text: string; field?: boolean }) {
  const seen = intersect(rect, { x0: STRIP.left - 4, y0: STRIP.top - 2, x1: size[0], y1: size[1] - (field ? 44 : 0) });
  if (!seen || widthOf(seen) < 70 || seen.y1 - seen.y0 < 48) return null;
  return (
    <span
      className={field ? "zs-caption zs-field" : "zs-caption"}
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
  const shown = plateGrid(session, size);
  const [region] = session.regionsIn("plate");
  const leastWidth = NAMED_FIELD_PIXELS * camera.scale;
  const inSight = region && region.cellSide < leastWidth ? [] : session.regionsIn("field", visibleRect(camera, size));
  const fields = inSight.filter(({ isStep, rect }) => isStep && widthOf(rect) >= leastWidth);
  const notes = shown && session.layers[0]?.features.get(tables)?.captions;
  const noted = (path: string) =>
    (notes?.get(path) ?? [])
      .map(([, value]) => ` · ${typeof value === "number" ? formatNumber(value) : value}`)
      .join("");
  const named =
    shown &&
    (shown.grid.selection || shown.side / shown.camera.scale >= (notes?.size ? NOTED_WELL_PIXELS : NAMED_WELL_PIXELS))
      ? shown.grid.cells
      : [];
  return (
    <>
      {shown && <Outlines {...shown} size={size} />}
      {shown &&
        !shown.grid.selection &&
        (["rows", "columns"] as const).map((axis) => <Names key={axis} axis={axis} {...shown} size={size} />)}
      {named.map(({ well, row, column }) => {
        const rect = rectOnScreen(shown!.camera, size, cellRect(shown!.side, row, column));
        if (!overlaps(rect, rectAt([0, 0], size))) return null;
        const missing = region?.isMissing(well.path);
        return (
          <Caption
            key={well.path}
            rect={rect}
            size={size}
            text={wellName(shown!.plate, well) + (missing ? " (missing)" : "") + noted(well.path)}
          />
        );
      })}
      {fields.map(({ path, name, rect }) => (
        <Caption key={path} field rect={rectOnScreen(camera, size, rect)} size={size} text={name} />
      ))}
    </>
  );
}
