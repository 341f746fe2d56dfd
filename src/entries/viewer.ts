import { Emitter } from "../base/emitter";
import type { Problem } from "../base/problem";
import type { Source } from "../data/stores/source";
import type { ViewerCore } from "../engine/core";
import { type Pick, probeAt, toPick } from "../engine/stage/pick";
import type { DeepPartial, ViewState } from "../engine/state/view-state";
import type { SnapshotOptions } from "../features/export/snapshot";
import { type Selection, watchSelection } from "./selection";

export interface ViewerEvents {
  state: ViewState;
  /** A click or tap on the picture. */
  pick: Pick[];
  problem: Problem;
  selection: Selection;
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
    for (const layer of new Set(picks.map((found) => found.layer))) {
      for (const { image, name, object } of (await session.layers[layer]?.annotations?.pick([x, y])) ?? []) {
        for (const holder of picks.filter((found) => found.layer === layer && found.image === (image ?? found.image)))
          holder.labels = { ...holder.labels, [name]: object };
      }
    }
    return picks;
  };
  const alive = () => {
    if (signal.aborted) throw new Error("This viewer has been destroyed.");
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
      return (await import("../features/export/snapshot")).snapshot(core, options);
    },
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
