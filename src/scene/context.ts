import type { AsStored } from "../model/as-stored";
import type { Dataset } from "../model/dataset";
import type { StagePosition } from "../model/footprints";
import type { ArrayInfo } from "../model/image";
import type { Report } from "../model/problem";
import type { Pyramid } from "./pyramid";
import type { ReadAhead } from "./read-ahead";

/** "confirmed" leaves the picture as it is; "changed" may alter it or unblock its loading. */
export type News = "confirmed" | "changed";

export interface SceneEvents {
  report: Report;
  onNews(news: News): void;
}

/** What the images of one source share. */
export class SceneContext {
  /** The unit of the scene's world: that of the first image. */
  unit: { name: string | undefined } | undefined;
  ahead: ReadAhead | undefined;
  positions: Map<string, StagePosition> | undefined;
  /** The first measured image of each signature. Its siblings are presumed to have its shape. */
  readonly exemplars = new Map<string, Pyramid>();
  /** What fields probably have before their own arrays are read: by image signature and shape, then by level. */
  readonly arrays = new Map<string, (ArrayInfo | undefined)[]>();
  /** Called when a field differs from what the overview recorded of it. */
  onStale: (path: string) => void = () => {};

  constructor(
    readonly id: string,
    readonly dataset: Dataset,
    readonly events: SceneEvents,
    readonly asStored: AsStored = {},
  ) {}
}
