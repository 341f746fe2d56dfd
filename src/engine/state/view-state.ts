import { defined } from "../../base/json";
import type { AsStored } from "../../model/as-stored";
import type { Camera } from "../../model/camera";
import type { Point } from "../../model/geometry";
import type { AxisOrder } from "../../model/image";
import { type LabelSettings, NO_TABLES, type TableSettings } from "../../model/labels";
import { DEFAULT_PLATE_OPTIONS, type PlateOptions } from "../../model/plate";
import type { ChannelGroup, ChannelSettings, ColorModel, Plane, Projection } from "../../model/rendering";

export const STATE_VERSION = 1;

export interface LayerState {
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
  labels: Record<string, LabelSettings>;
  tables: TableSettings;
}

/** All that decides what a viewer shows, as plain JSON. */
export interface ViewState {
  version: 1;
  camera: Camera;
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
  /** In world units. */
  ruler: { from: Point; to: Point } | null;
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

export const BLANK_STATE: ViewState = {
  version: STATE_VERSION,
  camera: { center: [0, 0], scale: 1 },
  plane: "xy",
  position: {},
  projection: null,
  threePlanes: false,
  sideBySide: false,
  interpolation: "sharp",
  playback: null,
  ruler: null,
  histogram: { scope: "image", log: true, percentile: 0.1 },
  plate: DEFAULT_PLATE_OPTIONS,
  layers: [],
};

export const BLANK_LAYER: LayerState = {
  source: "",
  visible: true,
  opacity: 1,
  blending: "add",
  colorModel: "color",
  channels: {},
  groups: [],
  markSaturated: false,
  luts: {},
  labels: {},
  tables: NO_TABLES,
};

/** What decides which data a layer reads, and so takes opening its source again. */
export function openingOf({
  source,
  overview,
  asStored,
  coordinateSystem,
  transform,
  multiscale,
  axes,
  axisOrder,
  dataset,
  translation,
}: LayerPatch) {
  return defined({
    source,
    overview,
    asStored,
    coordinateSystem,
    transform,
    multiscale,
    axes,
    axisOrder,
    dataset,
    translation,
  });
}

export type Opening = ReturnType<typeof openingOf>;
export const sameOpening = (a: LayerPatch, b: LayerPatch) =>
  JSON.stringify(openingOf(a)) === JSON.stringify(openingOf(b));
