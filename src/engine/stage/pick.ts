import { isCancellation } from "../../base/problem";
import { toWorld } from "../../model/camera";
import { containsPoint, type Point } from "../../model/geometry";
import type { Session } from "../session/session";
import { type Probe, probe } from "../tiles/probe";
import { type Pane, sizeOf } from "./panes";
import type { Stage } from "./stage";

/** What one image holds at a point of the canvas. */
export interface Pick extends ZarrscopeFeatures.PickKeys {
  layer: number;
  /** The path inside the source; "" for the source itself. */
  image: string;
  /** The level drawn there. */
  level: number;
  /** By axis name, in that level. */
  index: Record<string, number>;
  /** Stored values by visible channel; 64-bit integers as decimal strings. */
  values: Record<number, number | string>;
}

export interface LayerProbe extends Probe {
  layer: number;
}

export function paneAt(stage: Stage, point: Point): Pane | undefined {
  return stage.layout.panes.find(({ rect }) => containsPoint(rect, point));
}

export function pointInWorld({ camera, rect }: Pane, [x, y]: Point): Point {
  return toWorld(camera, sizeOf(rect), [x - rect.x0, y - rect.y0]);
}

/** Topmost first. */
export async function probeAt(
  session: Session,
  stage: Stage,
  point: Point,
  signal?: AbortSignal,
): Promise<LayerProbe[]> {
  const pane = paneAt(stage, point);
  if (!pane) return [];
  const [x, y] = pointInWorld(pane, point);
  const probes = stage.layout.views
    .filter((view) => view.pane === pane && !view.addedAs)
    .reverse()
    .map(async ({ layer, unitFactor, view }) =>
      (await probe(session.loader, view, [x / unitFactor, y / unitFactor], signal)).map((found) => ({
        ...found,
        layer,
      })),
    );
  try {
    return (await Promise.all(probes)).flat();
  } catch (error) {
    if (isCancellation(error)) return [];
    throw error;
  }
}

/** Features add their own keys afterwards. */
export function toPick({ layer, placed, level, index, values }: LayerProbe): Pick {
  const plain = Object.entries(values).map(([channel, value]) => [
    channel,
    typeof value === "bigint" ? String(value) : value,
  ]);
  return { layer, image: placed.pyramid.path, level, index, values: Object.fromEntries(plain) } as Pick;
}
