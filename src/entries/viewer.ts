import { Emitter } from "../base/emitter";
import { joinPath } from "../base/path";
import type { Problem } from "../base/problem";
import type { Source } from "../data/stores/source";
import type { Table } from "../data/tables/whole-table";
import type { ViewerCore } from "../engine/core";
import type { Feature, FeatureParts } from "../engine/feature";
import { type Pick, probeAt, toPick } from "../engine/stage/pick";
import type { DeepPartial, ViewState } from "../engine/state/view-state";
import { loadChannelSettings } from "../features/channels";
import { loadRegionExport, loadSnapshot, type RegionOptions, type SnapshotOptions } from "../features/export";
import { labels } from "../features/labels";
import { tables } from "../features/tables";
import type { Transform } from "../model/geometry";
import { drawnChannels } from "../model/rendering";
import { type Selection, watchSelection } from "./selection";

export interface ViewerEvents {
  state: ViewState;
  /** A click or tap on the picture. */
  pick: Pick[];
  problem: Problem;
  selection: Selection;
}

/** Which layer a call is for, by position. The first by default. */
interface OfLayer {
  layer?: number;
}

export interface Viewer {
  /** Replaces all layers. Rejects if a source cannot be shown, which the user is told as well. */
  open(source: Source | Source[]): Promise<void>;
  add(source: Source): Promise<void>;
  /** Plain JSON, and the caller's to keep or change. */
  getState(): ViewState;
  setState(patch: DeepPartial<ViewState>): void;
  /** Fits a well ("B/3"), an image ("B/3/0"), or everything (""). */
  focus(path: string): Promise<void>;
  /** Resolves when all in view is on screen at its final resolution, or has failed. Never rejects. */
  idle(): Promise<void>;
  /** At CSS pixels of the canvas; topmost first. */
  pick(x: number, y: number): Promise<Pick[]>;
  /** A PNG of the view, once it has loaded. */
  snapshot(options?: SnapshotOptions): Promise<Blob>;
  /** The stored values inside a rectangle, with labels and channel settings, as zipped OME-Zarr. */
  exportRegion(options: RegionOptions): Promise<Blob>;
  /** Takes back the last change to the layers' settings. The camera is no part of that history. */
  undo(): void;
  redo(): void;
  /** Sets windows from the data, as the state's `histogram` says: of `channels`, or of all that are drawn. */
  autoContrast(options?: OfLayer & { channels?: number[] }): Promise<void>;
  /** Selects an object of the labels of that name on the image at a path, and brings it into view. */
  focusObject(image: string, labels: string, id: string | number | bigint, options?: OfLayer): Promise<void>;
  /** Pixel (x, y) of the image at a path, with 0 at its corner, is at (sx·x + tx, sy·y + ty) in the world. */
  imageToWorld(image: string, options?: OfLayer): Promise<Transform>;
  /** The names of the source's tables, of those of the image at `path`, and of the sheets that were added. */
  tables(path?: string, options?: OfLayer): Promise<string[]>;
  /** Reads a table that `tables(path)` names: all of it, or some `columns`. */
  table(name: string, path?: string, options?: OfLayer & { columns?: string[] }): Promise<Table>;
  /** What the user is being told now. */
  problems(): Problem[];
  /** Returns how to stop listening. */
  on<E extends keyof ViewerEvents>(event: E, handler: (value: ViewerEvents[E]) => void): () => void;
  destroy(): void;
}

export function viewerOf(core: ViewerCore): Viewer {
  const { session, stage, signal } = core;
  const events = {
    state: new Emitter<ViewState>(),
    pick: new Emitter<Pick[]>(),
    problem: session.problems.added,
    selection: new Emitter<Selection>(),
  };
  const getState = (): ViewState => JSON.parse(JSON.stringify(session.state.getState()));
  const pick = async (x: number, y: number) => {
    const picks = signal.aborted ? [] : (await probeAt(session, stage, [x, y])).map(toPick);
    await Promise.all(core.parts.map((parts) => parts.pick?.([x, y], picks)));
    return picks;
  };
  const alive = () => {
    if (signal.aborted) throw new Error("This viewer has been destroyed.");
  };
  const openLayer = async ({ layer = 0 }: OfLayer) => {
    alive();
    await session.whenOpen().catch(() => {});
    const open = session.layers[layer];
    if (!open) throw new RangeError(`There is no layer ${layer}; the viewer has ${session.layers.length}.`);
    await open.opened;
    return open;
  };
  const partsOf = async <Parts extends FeatureParts>(feature: Feature<FeatureParts, Parts>, options: OfLayer) => {
    const parts = await (await openLayer(options)).features.load(feature, core);
    if (!parts) throw new Error(`The ${feature.name} could not be loaded, or their source has closed.`);
    return parts;
  };
  session.state.subscribe(() => events.state.listened && events.state.emit(getState()));
  watchSelection(core, events.selection);
  core.clicked.on(async ({ point }) => events.pick.listened && events.pick.emit(await pick(...point)));

  return {
    async open(source) {
      alive();
      await session.open([source].flat());
    },
    async add(source) {
      alive();
      await session.add(source);
    },
    getState,
    setState: (patch) => void (signal.aborted || session.setState(patch)),
    focus: (path) => core.navigation.focus(path),
    idle: () => core.idle(),
    pick,
    async snapshot(options = {}) {
      alive();
      return (await loadSnapshot()).snapshot(core, options);
    },
    async exportRegion(options) {
      alive();
      return (await loadRegionExport()).exportRegion(core, options);
    },
    undo: () => void (signal.aborted || session.undo()),
    redo: () => void (signal.aborted || session.redo()),
    async autoContrast(options = {}) {
      const layer = await openLayer(options);
      const [{ autoContrast }] = await Promise.all([loadChannelSettings(), core.idle()]);
      const state = session.stateOf(layer);
      const { channels = drawnChannels(state) } = options;
      if (!Array.isArray(channels)) throw new TypeError("channels is a list of channel numbers.");
      const unknown = channels.filter((channel) => !Object.hasOwn(state.channels, channel));
      if (unknown.length > 0) throw new RangeError(`The layer has no channel ${unknown.join(", ")}.`);
      await autoContrast(core, session.layers.indexOf(layer), channels);
    },
    focusObject: async (image, name, id, options = {}) =>
      (await partsOf(labels, options)).focusObject(joinPath(image), name, id),
    async imageToWorld(image, options = {}) {
      const [{ imageToWorld }, layer] = await Promise.all([import("../engine/input/image-places"), openLayer(options)]);
      return imageToWorld(core, layer, joinPath(image));
    },
    tables: async (path = "", options = {}) =>
      (await (await partsOf(tables, options)).catalog.list(joinPath(path))).map(({ key }) => key),
    table: async (name, path = "", options = {}) =>
      (await partsOf(tables, options)).read(name, joinPath(path), options.columns),
    problems: () => session.problems.list(),
    on(event, handler) {
      if (!Object.hasOwn(events, event))
        throw new TypeError(`There is no event "${event}"; there are ${Object.keys(events).join(", ")}.`);
      return events[event].on(handler as never);
    },
    destroy() {
      for (const emitter of Object.values(events)) emitter.clear();
      core.destroy();
    },
  };
}
