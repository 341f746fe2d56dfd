import type { Problem, Report } from "../../base/problem";
import type { AsStored } from "../../model/as-stored";
import type { Dataset } from "../../model/dataset";
import type { StagePosition } from "../../model/footprints";
import type { ImageInfo } from "../../model/image";
import type { PlateScene } from "./plate-scene";
import { ImageKind } from "./presumption";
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
  /** The images that have a shape, whether read or presumed. */
  readonly images = new Set<Pyramid>();
  /** Each hears of an image when it joins `images`, and again when its metadata, shape or usable levels change. */
  readonly imageListeners = new Set<(pyramid: Pyramid) => void>();
  readonly #kinds = new Map<string, ImageKind>();
  readonly #said = new Set<string>();
  #screen: { context: SceneContext; ownAcquisition: SceneContext["ownAcquisition"] } | undefined;
  /** Set while a plate's overview is in use. */
  indexed: Pick<PlateScene, "stitchedField" | "samples" | "setOverviewAside"> | undefined;

  constructor(
    readonly id: string,
    readonly dataset: Dataset,
    readonly events: SceneEvents,
    readonly asStored: AsStored = {},
    /** Of the dataset's root: an entry's name in its screen, else "". */
    readonly path = "",
  ) {}

  /** That of the whole source, which for an entry of a screen is the screen's. */
  get whole(): SceneContext {
    return this.#screen?.context ?? this;
  }

  /** The id that its own images have for an acquisition of the whole source. */
  ownAcquisition(id: number | undefined): number | undefined {
    return this.#screen ? this.#screen.ownAcquisition(id) : id;
  }

  /** From now on the screen hears of its images too, and first of those that are known. */
  joinScreen(context: SceneContext, ownAcquisition: SceneContext["ownAcquisition"]): void {
    this.#screen = { context, ownAcquisition };
    // In a fixed order, so that channels have the same numbers whichever request was answered first.
    const byPath = new Intl.Collator("en", { numeric: true }).compare;
    for (const pyramid of [...this.images].sort((a, b) => byPath(a.path, b.path))) context.announce(pyramid);
  }

  kindOf({ signature }: ImageInfo): ImageKind {
    const kind = this.#kinds.get(signature) ?? new ImageKind();
    this.#kinds.set(signature, kind);
    return kind;
  }

  announce(pyramid: Pyramid): void {
    if (pyramid.shape.length === 0) return;
    this.images.add(pyramid);
    for (const listener of this.imageListeners) listener(pyramid);
    this.#screen?.context.announce(pyramid);
  }

  /** For what is true of one field, and so of thousands. */
  reportOnce(problem: Problem): void {
    if (this.#said.has(problem.code)) return;
    this.#said.add(problem.code);
    this.events.report(problem);
  }
}
