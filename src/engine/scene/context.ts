import type { Problem, Report } from "../../base/problem";
import type { AsStored } from "../../model/as-stored";
import type { Dataset } from "../../model/dataset";
import type { StagePosition } from "../../model/footprints";
import type { ArrayInfo } from "../../model/image";
import type { PlateScene } from "./plate-scene";
import type { Pyramid } from "./pyramid";
import type { ReadAhead } from "./read-ahead";

/** "confirmed" leaves the picture as it is; "changed" may alter it or unblock its loading. */
export type SceneChange = "confirmed" | "changed";

export interface SceneEvents {
  report: Report;
  onSceneChange(change: SceneChange): void;
}

/** What the images of one source share. */
export class SceneContext {
  /** The unit of the scene's world: that of the first image. */
  unit: { name: string | undefined } | undefined;
  ahead: ReadAhead | undefined;
  positions: Map<string, StagePosition> | undefined;
  /** The first measured image of each signature. Its siblings are presumed to have its shape. */
  readonly exemplars = new Map<string, Pyramid>();
  /** What fields probably have before their own arrays are read: by image signature and shape, then by level path. */
  readonly arrays = new Map<string, Map<string, ArrayInfo>>();
  /** By image signature: whether the first and last level of one such image contradict their metadata. */
  readonly suspectKinds = new Map<string, Promise<boolean>>();
  /** The images that have a shape, whether read or presumed. */
  readonly images = new Set<Pyramid>();
  /** Each hears of an image when it joins `images`, and again when its metadata, shape or usable levels change. */
  readonly imageListeners = new Set<(pyramid: Pyramid) => void>();
  readonly #said = new Set<string>();
  /** Set while a plate's overview is in use. */
  indexed: Pick<PlateScene, "stitchedField" | "samples"> | undefined;
  /** Called when a field differs from what the overview recorded of it. */
  onStale: (changed: string) => void = () => {};

  constructor(
    readonly id: string,
    readonly dataset: Dataset,
    readonly events: SceneEvents,
    readonly asStored: AsStored = {},
  ) {}

  announce(pyramid: Pyramid): void {
    if (pyramid.shape.length === 0) return;
    this.images.add(pyramid);
    for (const listener of this.imageListeners) listener(pyramid);
  }

  /** For what is true of one field, and so of thousands. */
  reportOnce(problem: Problem): void {
    if (this.#said.has(problem.code)) return;
    this.#said.add(problem.code);
    this.events.report(problem);
  }
}
