import { useEffect, useLayoutEffect, useRef } from "react";
import type { EntryRegion } from "../../engine/scene/region";
import { entryNoun } from "../../engine/session/layer-name";
import { rectOnScreen, type Size, visibleRect } from "../../model/camera";
import { clamp, grow, heightOf, intersect, rectAt, type ScreenRect, widthOf } from "../../model/geometry";
import { CELL_GAP } from "../../model/screen-layout";
import { useCore, useView } from "../../ui/core-context";
import { headedGroups } from "./headed-groups";

/** The width from which an entry has room for its name. */
const NAMED_ENTRY_PIXELS = 56;
/** Narrower frames would run into each other. */
const FRAMED_PIXELS = 16;
const LINE = 18;

/** "Batch 3" says what it is, and "3" does not. */
const headingOf = (column: string, value: string) =>
  value.toLowerCase().includes(column.toLowerCase()) ? value : `${column}: ${value || "none"}`;

/** Frames are all that shows of entries that are too far away to be read. */
function Frames({ rects, size: [width, height] }: { rects: (ScreenRect & { filled: boolean })[]; size: Size }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { pixelRatio } = useCore().stage.layout;
  const paint = () => {
    const element = canvas.current!;
    const pixels = { width: Math.round(width * pixelRatio), height: Math.round(height * pixelRatio) };
    if (element.width !== pixels.width || element.height !== pixels.height) Object.assign(element, pixels);
    const context = element.getContext("2d")!;
    context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
    context.clearRect(0, 0, width, height);
    Object.assign(context, { strokeStyle: "#4a5463", fillStyle: "rgb(140 160 190 / 8%)", lineWidth: 1 });
    const areTiny = rects[0] !== undefined && widthOf(rects[0]) < FRAMED_PIXELS;
    if (areTiny) context.fillStyle = "#2b323c";
    for (const whole of rects) {
      if (areTiny) {
        if (whole.filled) context.fillRect(whole.x0, whole.y0, widthOf(whole), heightOf(whole));
        continue;
      }
      // Outside the cell, so that no pixel is covered; cut down, since canvases are slow with huge shapes.
      const rect = intersect(grow(whole, Math.min(2.5, widthOf(whole) / 60)), grow(rectAt([0, 0], [width, height]), 4));
      if (!rect) continue;
      context.strokeRect(rect.x0, rect.y0, widthOf(rect), heightOf(rect));
      if (whole.filled) context.fillRect(rect.x0, rect.y0, widthOf(rect), heightOf(rect));
    }
  };
  useLayoutEffect(paint);
  useEffect(() => {
    const element = canvas.current!;
    element.addEventListener("contextrestored", paint);
    return () => element.removeEventListener("contextrestored", paint);
  });
  return <canvas ref={canvas} className="zs-outlines" />;
}

/** A name is wholly above its cell where the gap has room for it. */
const captionRise = (cell: ScreenRect) => clamp(heightOf(cell) * CELL_GAP, LINE / 2, LINE + 4);

function EntryCaption({ entry, rect, size }: { entry: EntryRegion; rect: ScreenRect; size: Size }) {
  const left = Math.max(rect.x0, 4);
  // In sight for as long as the cell is.
  const top = Math.max(rect.y0 - captionRise(rect), 2);
  const maxWidth = Math.min(rect.x1, size[0]) - left;
  if (maxWidth < NAMED_ENTRY_PIXELS / 2 || rect.y1 - top < LINE) return null;
  return (
    <span className="zs-caption zs-entry" style={{ left, top, maxWidth }}>
      {entry.name}
      {entry.note && <em> · {entry.note}</em>}
    </span>
  );
}

/** The frames and names of a screen's plates, and the headings of their groups. `entered` has its rows named instead. */
export default function ScreenCaptions({ size, entered }: { size: Size; entered: string | undefined }) {
  const { session } = useCore();
  const camera = useView((state) => state.camera);
  const { groupBy } = useView((state) => state.plate);
  const seen = visibleRect(camera, size);
  const entries = session.regionsIn("entry", seen).map((entry) => {
    return { entry, rect: rectOnScreen(camera, size, entry.rect) };
  });
  const isComparing = entries.some(({ entry }) => !entry.isStep);
  const hasPicture = session.layers[0]?.content?.scene.hasThumbnails;
  const noun = entryNoun(session);
  const cell = entries[0]?.rect;
  const areNamed = cell !== undefined && widthOf(cell) >= NAMED_ENTRY_PIXELS;
  // Around small thumbnails, frames would fill the gaps.
  const isFramed = ({ note }: EntryRegion) => (isComparing ? note : areNamed || !hasPicture);
  const frames = entries.flatMap(({ entry, rect }) =>
    isFramed(entry) ? { ...rect, filled: entry.state === "unread" && !hasPicture } : [],
  );
  const named = entries.filter(({ entry }) =>
    isComparing ? entry.note : areNamed && (entry.path !== entered || entry.note),
  );
  return (
    <>
      <Frames rects={frames} size={size} />
      {named.map(({ entry, rect }) => (
        <EntryCaption key={`${entry.rect.x0},${entry.rect.y0}`} entry={entry} rect={rect} size={size} />
      ))}
      {headedGroups(session, seen).map(({ name, count, imagesRect: inWorld }) => {
        const rect = rectOnScreen(camera, size, inWorld);
        if (entered !== undefined) return null;
        // Above the names of its first plates, where those show.
        const top = rect.y0 - LINE - (!isComparing && areNamed ? captionRise(cell!) : 3);
        const left = Math.max(rect.x0, 4);
        return (
          <span
            key={`${inWorld.x0},${inWorld.y0}`}
            className="zs-caption zs-group"
            style={{ left, top, maxWidth: rect.x1 - left }}
          >
            {isComparing ? name : headingOf(groupBy ?? "", name)}
            {!isComparing && <em> · {`${count} ${noun}${count === 1 ? "" : "s"}`}</em>}
          </span>
        );
      })}
    </>
  );
}
