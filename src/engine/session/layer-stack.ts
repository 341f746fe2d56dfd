import { nameOfSource, type Source } from "../../data/stores/source";
import { type LayerPatch, openingOf, sameOpening } from "../state/view-state";
import type { Loader } from "../tiles/loader";
import { type LayerEnvironment, OpenLayer } from "./open-layer";
import { OpenSource, type SourceEnvironment } from "./open-source";

/** Closed sources with no address that Back can still return to. */
const KEPT_CLOSED = 4;

/** Opens and closes sources so that there is one `OpenLayer` for each layer of the state. */
export class LayerStack {
  layers: OpenLayer[] = [];
  /** Sources with no address, by the name that stands for them in the state. */
  readonly #unaddressed = new Map<string, Source>();
  #opened = 0;
  #named = 0;
  #namedSinceSync = 0;

  constructor(
    private readonly loader: Loader,
    private readonly environment: SourceEnvironment & Pick<LayerEnvironment, "positionFor" | "schema">,
  ) {}

  nameOf(source: Source): string {
    const name = nameOfSource(source, this.#named + 1);
    if (typeof source === "string" || source instanceof URL) return name;
    this.#named++;
    const closed = [...this.#unaddressed.keys()].filter(
      (known) => !this.layers.some((layer) => layer.source.name === known),
    );
    // Sources that are passed in together are named before any is open.
    for (const known of closed.slice(0, -KEPT_CLOSED - this.#namedSinceSync++)) this.#unaddressed.delete(known);
    this.#unaddressed.set(name, source);
    return name;
  }

  /** Whether any of the open sources is among `wanted`. */
  keepsAny(wanted: LayerPatch[]): boolean {
    return this.layers.some((layer) => wanted.some(({ source }) => source === layer.source.name));
  }

  /** Layers that fail `reusable` are opened anew. */
  sync(wanted: LayerPatch[], reusable: (layer: OpenLayer) => boolean = () => true): void {
    const before = this.layers;
    this.#namedSinceSync = 0;
    const spare = before.filter(reusable);
    const sources = spare.map(({ source }) => source);
    this.layers = wanted.map((edits) => {
      const index = spare.findIndex((layer) => layer.shows(edits));
      if (index >= 0) return spare.splice(index, 1)[0]!;
      const name = edits.source ?? "";
      const stale = before.some(
        ({ source }) => source.name === name && (source.revalidate || source.health.fileChanged),
      );
      const source =
        sources.find((open) => sameOpening(open.opening, edits)) ??
        new OpenSource(
          String(this.#opened++),
          openingOf(edits),
          this.#unaddressed.get(name) ?? name,
          this.environment,
          stale,
        );
      sources.push(source);
      return new OpenLayer(source, edits.acquisition, {
        ...this.environment,
        report: source.report,
        loader: this.loader,
      });
    });
    for (const layer of before) {
      if (!this.layers.includes(layer)) layer.close();
      if (!this.layers.some(({ source }) => source === layer.source)) layer.source.close();
    }
  }
}
