import { type Problem, warning } from "../../base/problem";
import { type ChannelSettings, drawnChannels, lutKey } from "../../model/rendering";
import type { ChannelStyle } from "../render/frame";
import type { LayerState } from "../state/view-state";

/** Turns channel settings into what the shader takes. The built-in tables load when one is first named. */
export class Palette {
  #library: typeof import("../../model/luts") | "loading" | "unavailable" | undefined;
  readonly #tables = new Map<string, Uint8Array | undefined>();

  constructor(private readonly onLoad: () => void) {}

  get busy(): boolean {
    return this.#library === "loading";
  }

  /** Undefined for an unknown name; "pending" until the built-in tables are there. */
  table(name: string, own: LayerState["luts"]): Uint8Array | "pending" | undefined {
    const ownName = Object.hasOwn(own, name) ? name : Object.keys(own).find((other) => lutKey(other) === lutKey(name));
    const key = ownName === undefined ? lutKey(name) : own[ownName]!;
    if (this.#tables.has(key)) return this.#tables.get(key);
    if (ownName !== undefined)
      this.#tables.set(
        key,
        Uint8Array.from(key.match(/../g)!, (byte) => Number.parseInt(byte, 16)),
      );
    else if (typeof this.#library === "object") this.#tables.set(key, this.#library.builtInLut(key));
    else return this.#load();
    return this.#tables.get(key);
  }

  /** For the channels that can be drawn now; `waiting` ones have no window yet. */
  styles(layer: LayerState, waiting: (channel: number) => boolean): Map<number, ChannelStyle> {
    const styles = new Map<number, ChannelStyle>();
    for (const index of drawnChannels(layer)) {
      const style = this.style(layer, layer.channels[index]!);
      if (style && !waiting(index)) styles.set(index, style);
    }
    return styles;
  }

  style({ colorModel, luts }: LayerState, channel: ChannelSettings): ChannelStyle | undefined {
    const grey = colorModel === "greyscale";
    const table = channel.lut && !grey ? this.table(channel.lut, luts) : undefined;
    return table === "pending"
      ? undefined
      : { ...channel, table, color: grey || channel.lut ? "#ffffff" : channel.color };
  }

  unknownTables(layers: LayerState[]): Problem[] {
    return layers.flatMap(({ channels, luts }) =>
      Object.values(channels).flatMap(({ lut, label }) => {
        if (!lut || this.table(lut, luts)) return [];
        return warning(
          "lut_unknown",
          lut,
          `There is no lookup table "${lut}", so ${label} is shown in grey. Choose another, or load its .lut file.`,
        );
      }),
    );
  }

  #load(): "pending" | undefined {
    if (this.#library === "unavailable") return undefined;
    if (!this.#library) {
      this.#library = "loading";
      import("../../model/luts")
        .catch(() => "unavailable" as const)
        .then((library) => {
          this.#library = library;
          this.onLoad();
        });
    }
    return "pending";
  }
}
