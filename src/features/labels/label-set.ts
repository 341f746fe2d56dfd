import { LoadCache } from "../../base/cache";
import type { Job } from "../../base/job";
import { joinPath } from "../../base/path";
import { isCancellation, type Report, toProblem, warning } from "../../base/problem";
import { openSource } from "../../data/formats/open";
import { storeOf } from "../../data/stores/source";
import { SceneContext } from "../../engine/scene/context";
import { Pyramid } from "../../engine/scene/pyramid";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { Session } from "../../engine/session/session";
import { type Dataset, sharedLabelsOf } from "../../model/dataset";
import type { JoinableLabels } from "../tables";
import type { LabelFinder } from "./finder";

import { placeOnImage } from "./label-placement";
import type { LabelSource } from "./label-scene";

/** The labels of one set on one image. */
export interface FoundLabels extends JoinableLabels {
  set: LabelSet;
  image: Pyramid;
  pyramid: Pyramid;
  hasColors: boolean;
}

/** The label images of one name across a source, each read when its image comes into view. */
export class LabelSet implements LabelSource {
  /** By the path of the image. */
  readonly found = new Map<string, FoundLabels | null>();
  readonly #reading = new LoadCache<FoundLabels | null>();
  readonly #said = new Set<string>();
  readonly #id: string;
  /** By the path of the source's root, or of each entry of a screen. */
  readonly #contexts = new Map<string, Promise<SceneContext>>();

  constructor(
    readonly name: string,
    readonly url: string | null,
    private readonly layer: OpenLayer,
    private readonly session: Session,
    private readonly finder: LabelFinder,
  ) {
    this.#id = `${layer.content!.scene.context.id}:${JSON.stringify([name, url])}`;
  }

  labelsOf({ path }: Pyramid): Pyramid | null | undefined {
    const found = this.found.get(path);
    return found === null ? null : found?.pyramid;
  }

  job(image: Pyramid): Job {
    return { key: `${this.#id}@${image.path}`, run: async () => void (await this.read(image)) };
  }

  /** Records the outcome rather than rejecting. */
  read(image: Pyramid): Promise<FoundLabels | null> {
    return this.#reading.get(image.path, async () => {
      const found = await this.#read(image).catch((error) => {
        if (!isCancellation(error)) this.layer.source.report(toProblem(error, this.name));
        return null;
      });
      this.found.set(image.path, found);
      this.session.loader.onSceneChange("changed");
      return found;
    });
  }

  forgetFailures(): void {
    for (const [path, found] of this.found) {
      found?.pyramid.forgetFailures();
      if (!found) for (const map of [this.found, this.#reading]) map.delete(path);
    }
    for (const [root, context] of this.#contexts) context.catch(() => this.#contexts.delete(root));
  }

  /** What is true of one field's labels is true of thousands. */
  readonly #reportOnce: Report = (problem) => {
    if (this.#said.has(problem.message)) return;
    if (problem.code === "labels_realigned") this.#said.add(problem.message);
    this.layer.source.report(problem);
  };

  async #open(images: SceneContext): Promise<SceneContext> {
    const { source, content } = this.layer;
    const dataset = this.url
      ? await openSource(storeOf(this.url, source.http), { report: source.report })
      : images.dataset;
    return new SceneContext(this.#id, dataset, content!.scene.context.events, content!.scene.context.asStored);
  }

  /** Undefined where the set belongs to another image. */
  #pathOn(image: Pyramid, dataset: Dataset): string | undefined {
    const first = image.path === this.layer.content!.samples[0]!.path;
    if (this.url) return dataset.root.kind !== "image" ? image.path : first ? "" : undefined;
    const shared = sharedLabelsOf(this.layer.source.dataset!).get(this.name);
    return shared === undefined ? joinPath(image.path, "labels", this.name) : first ? shared : undefined;
  }

  async #read(image: Pyramid): Promise<FoundLabels | null> {
    const root = this.url ? "" : image.context.path;
    if (!this.#contexts.has(root)) this.#contexts.set(root, this.#open(image.context));
    const context = await this.#contexts.get(root)!;
    const { dataset } = context;
    const path = this.#pathOn(image, dataset);
    if (path === undefined) return null;
    const described = await dataset.storedLabels?.describe(path);
    const lone = path === "" && dataset.root.kind === "image" ? dataset.root.image : undefined;
    const contained =
      !dataset.storedLabels && (this.url || (await dataset.labels(image.path)).some((label) => label.path === path));
    if (!described && !lone && !contained) {
      const expected = this.finder.listedOn(this.layer, image.path).includes(this.name) || image.path === "";
      if (expected)
        this.layer.source.report(
          warning(
            "labels_not_found",
            path,
            `There is no label image at "${path}". Check its name, and that the store was copied whole.`,
          ),
        );
      return null;
    }
    const pyramid = new Pyramid(context, path, lone ?? (await dataset.image(path)));
    const { scene } = this.layer.content!;
    const placed = await placeOnImage(
      scene.sceneOf?.(image.path) ?? scene,
      image,
      pyramid,
      this.name,
      this.#reportOnce,
    );
    if (!placed) return null;
    return {
      set: this,
      image,
      pyramid: placed,
      store: dataset.storedTables?.store,
      region: this.url ? joinPath(image.path, "labels", this.name) : path,
      hasColors: false,
      hasProperties: false,
      ...described,
    };
  }
}
