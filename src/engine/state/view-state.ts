// Each key of the view state: its type, what it may hold, and what it starts as. Features add theirs in the same way.
import * as z from "zod/mini";
import { defined } from "../../base/json";
import { LIMITS } from "../../base/limits";
import { type AsStored, CLAIMS } from "../../model/as-stored";
import type { Camera } from "../../model/camera";
import { normalizeColor } from "../../model/color";
import { AUTO_PERCENTILE } from "../../model/histogram";
import { AXIS_ORDERS, type AxisOrder } from "../../model/image";
import { DEFAULT_PLATE_OPTIONS, type PlateOptions } from "../../model/plate";
import {
  type ChannelGroup,
  type ChannelSettings,
  type ColorModel,
  FAMILIES,
  LUT_TEXT,
  PLANES,
  type Plane,
  PROJECTION_MODES,
  type Projection,
} from "../../model/rendering";
import { index, point, type StateKeys, some, within } from "./state-key";

export const STATE_VERSION = 1;

declare global {
  /** A feature adds to these where it declares its keys. They are global because bundled types keep no module's name. */
  namespace ZarrscopeFeatures {
    interface ViewKeys {}
    interface LayerKeys {}
    interface PickKeys {}
  }
}

export interface LayerState extends ZarrscopeFeatures.LayerKeys {
  source: string;
  visible: boolean;
  opacity: number;
  /** Whether the layer adds its light to those before it, or covers them. */
  blending: "add" | "cover";
  acquisition?: number;
  coordinateSystem?: string;
  /** Replaces the placement of a lone image: the corner (x, y) of level 0 lies at (a·x + c·y + tx, b·x + d·y + ty). */
  transform?: [a: number, b: number, c: number, d: number, tx: number, ty: number];
  /** Which pyramid, by position, of an image that has several. */
  multiscale?: number;
  /** The path of a dataset or group inside a container. */
  dataset?: string;
  /** A jq program that rewrites the metadata before it is interpreted. */
  translation?: string;
  /** Names for the axes of a bare array. */
  axes?: string[];
  /** How lists such as `resolution` run. Without it, the metadata and the array's shape decide. */
  axisOrder?: AxisOrder;
  /** The URL of a plate overview that is not beside its plate. */
  overview?: string;
  /** What is shown as the file states it, even where its pixels say otherwise. */
  asStored?: AsStored;
  colorModel: ColorModel;
  channels: Record<number, ChannelSettings>;
  groups: ChannelGroup[];
  markSaturated: boolean;
  /** The user's own lookup tables by name, each as 256 × "rrggbb". */
  luts: Record<string, string>;
}

/** The entry of a screen that the camera was at, and what it covered of the world then. */
export interface CameraAnchor {
  entry: string;
  rect: [x0: number, y0: number, x1: number, y1: number];
}

/** All that decides what a viewer shows, as plain JSON. */
export interface ViewState extends ZarrscopeFeatures.ViewKeys {
  version: 1;
  camera: Camera;
  cameraAnchor?: CameraAnchor;
  plane: Plane;
  /** Level-0 indices by axis name, for the axes not shown. */
  position: Record<string, number>;
  projection: Projection | null;
  /** Shows the xz and yz planes beside the xy plane, through a crosshair at `position`. */
  threePlanes: boolean;
  /** Gives each layer a pane of its own, all with the one camera. */
  sideBySide: boolean;
  interpolation: "sharp" | "smooth";
  playback: { axis: string; fps: number } | null;
  /** What histograms and auto contrast look at, and the percentage of pixels that it saturates at each end. */
  histogram: { scope: "image" | "view"; log: boolean; percentile: number };
  plate: PlateOptions;
  layers: LayerState[];
}

/** Objects may be partial at any depth; of arrays, only `layers` merges, so the others are whole. */
export type DeepPartial<T> = T extends LayerState[]
  ? DeepPartial<LayerState>[]
  : T extends unknown[]
    ? T
    : T extends object
      ? { [K in keyof T]?: DeepPartial<T[K]> }
      : T;

export type ViewPatch = DeepPartial<ViewState>;
export type LayerPatch = DeepPartial<LayerState>;

export const VIEW_KEYS: StateKeys<Omit<ViewState, keyof ZarrscopeFeatures.ViewKeys | "layers">> = {
  version: { schema: z.literal(STATE_VERSION), initial: STATE_VERSION },
  camera: {
    schema: some({ center: point, scale: within(1e-30, 1e30) }),
    initial: { center: [0, 0], scale: 1 },
    inWorld: true,
  },
  cameraAnchor: {
    schema: z.object({
      entry: z.string(),
      rect: z
        .tuple([z.number(), z.number(), z.number(), z.number()])
        .check(z.refine(([x0, y0, x1, y1]) => x1 > x0 && y1 > y0)),
    }),
    inWorld: true,
  },
  plane: { schema: z.enum(PLANES), initial: "xy" },
  position: { schema: z.record(z.string(), z.number()), initial: {} },
  projection: {
    schema: z.nullable(some({ axis: z.string(), from: z.number(), to: z.number(), mode: z.enum(PROJECTION_MODES) })),
    initial: null,
  },
  threePlanes: { schema: z.boolean(), initial: false },
  sideBySide: { schema: z.boolean(), initial: false },
  interpolation: { schema: z.enum(["sharp", "smooth"]), initial: "sharp" },
  playback: {
    schema: z.nullable(some({ axis: z.string(), fps: within(0.1, 120) })),
    initial: null,
    complete: (playback) => (playback?.axis ? { axis: playback.axis, fps: playback.fps ?? 10 } : null),
  },
  histogram: {
    schema: some({ scope: z.enum(["image", "view"]), log: z.boolean(), percentile: within(0, 49) }),
    initial: { scope: "image", log: true, percentile: AUTO_PERCENTILE },
  },
  plate: {
    schema: some({
      layout: z.enum(["stage", "grid"]),
      columns: z.nullable(z.int().check(z.gte(1))),
      field: z.nullable(index),
      wells: z.array(z.string()),
      groupBy: z.nullable(z.string()),
      sortBy: z.nullable(z.string()),
      descending: z.boolean(),
    }),
    initial: DEFAULT_PLATE_OPTIONS,
  },
};

const channel = some({
  visible: z.boolean(),
  label: z.string(),
  color: z.pipe(z.pipe(z.string(), z.transform(normalizeColor)), z.string()),
  lut: z.nullable(z.string()),
  window: z.tuple([z.number(), z.number()]),
  family: z.enum(FAMILIES),
  coefficient: z.number().check(z.gt(0)),
  inverted: z.boolean(),
  noiseReduction: z.boolean(),
  shows: index,
  stain: z.string(),
});

const group = z.object({ name: z.string(), visible: z._default(z.boolean(), true), channels: z.array(index) });

/** They decide which data a layer reads, so a change opens its source again. */
const OPENING_KEYS = {
  source: { schema: z.string(), initial: "" },
  overview: { schema: z.string() },
  asStored: { schema: z.partialRecord(z.enum(CLAIMS), z.boolean()) },
  coordinateSystem: { schema: z.string() },
  transform: { schema: z.array(z.number()).check(z.length(6)) },
  multiscale: { schema: index },
  axes: { schema: z.array(z.string()).check(z.maxLength(LIMITS.axes)) },
  axisOrder: { schema: z.enum(AXIS_ORDERS) },
  dataset: { schema: z.string() },
  translation: { schema: z.string() },
};

export const LAYER_KEYS: StateKeys<Omit<LayerState, keyof ZarrscopeFeatures.LayerKeys>> = {
  ...OPENING_KEYS,
  visible: { schema: z.boolean(), initial: true },
  opacity: { schema: within(0, 1), initial: 1 },
  blending: { schema: z.enum(["add", "cover"]), initial: "add" },
  acquisition: { schema: z.number() },
  colorModel: { schema: z.enum(["color", "greyscale"]), initial: "color" },
  channels: { schema: z.record(z.string().check(z.regex(/^(0|[1-9]\d{0,3})$/)), channel), initial: {} },
  groups: { schema: z.array(group), initial: [] },
  markSaturated: { schema: z.boolean(), initial: false },
  luts: { schema: z.record(z.string(), z.string().check(z.regex(LUT_TEXT))), initial: {} },
};

export type Opening = Pick<LayerPatch, keyof typeof OPENING_KEYS>;

export function openingOf(layer: LayerPatch): Opening {
  return defined(Object.fromEntries(Object.keys(OPENING_KEYS).map((key) => [key, layer[key as keyof Opening]])));
}

export const sameOpening = (a: LayerPatch, b: LayerPatch) =>
  JSON.stringify(openingOf(a)) === JSON.stringify(openingOf(b));

export function layerPatch(index: number, patch: LayerPatch): ViewPatch {
  return { layers: Array.from({ length: index + 1 }, (_, i) => (i === index ? patch : {})) };
}
