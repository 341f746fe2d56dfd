import type { JsonObject } from "../../base/json";
import { joinPath } from "../../base/path";
import type { Axis, Level } from "../../model/image";
import type { RenderingDefinition } from "../../model/rendering";
import type { Footprint } from "../../model/well-layout";
import type { WritableStore } from "../stores/store";
import { multiscalesBlock, omeGroup, omeroBlock } from "../write/ome-metadata";
import { arrayDocument, type NewArray, writeDocument } from "../write/zarr-array";
import { OVERVIEW_KEY, OVERVIEW_VERSION, type OverviewIndex } from "./format";
import { writeIndexFile } from "./index-file";
import { DocumentPacker, Interner } from "./packed-documents";
import type { PlateCopy } from "./plate-source";

export interface MosaicImage {
  axes: Axis[];
  levels: (Level & { array: NewArray })[];
  rendering: RenderingDefinition | undefined;
}

/** The specification wants a colour and a window for every channel, or no block at all. */
export function renderingBlock({ rendering, axes }: MosaicImage): JsonObject {
  const channels = Object.values(rendering?.channels ?? {});
  const complete = channels.length > 0 && channels.every(({ color, window }) => color && window);
  return rendering && complete ? omeroBlock({ ...rendering, position: {} }, axes) : {};
}

/** Writes all of an overview but its chunks. */
export class OverviewWriter {
  readonly #own = new DocumentPacker();
  #rootBlock: JsonObject | undefined;

  constructor(private readonly out: WritableStore) {}

  /** Gives the mosaic's path. The first is the root, so that any OME-Zarr reader shows it. */
  async addMosaic(image: MosaicImage, acquisition: number | undefined): Promise<string> {
    const path = this.#rootBlock ? `acquisition-${acquisition}` : "";
    for (const level of image.levels) await this.#write(joinPath(path, level.path), arrayDocument(level.array));
    const block = { ...multiscalesBlock("plate overview", image.axes, image.levels, "mean"), ...renderingBlock(image) };
    if (this.#rootBlock) await this.#write(path, omeGroup(block));
    this.#rootBlock ??= block;
    return path;
  }

  async finish(
    copy: PlateCopy,
    { unit, footprints, survey }: { unit: string | undefined; footprints: Map<string, Footprint[]>; survey: string[] },
    mosaics: OverviewIndex["mosaics"],
    stampOf: (index: OverviewIndex) => Promise<string>,
  ): Promise<void> {
    const root = (more: JsonObject) =>
      omeGroup(this.#rootBlock ?? {}, { [OVERVIEW_KEY]: { version: OVERVIEW_VERSION, ...more } });
    this.#own.add("zarr.json", root({}));
    const layouts = new Interner<Footprint[]>();
    const wells = Object.fromEntries([...footprints].map(([path, own]) => [path, layouts.indexOf(own)]));
    const own = this.#own.finish();
    const index: OverviewIndex = {
      ...copy,
      unit,
      own,
      layouts: layouts.values,
      wells,
      survey,
      truePlaces: true,
      mosaics,
    };
    const stamp = await stampOf(index);
    await writeIndexFile(this.out, index);
    // Last, so that a folder left by a killed process is no overview.
    await writeDocument(this.out, "", root({ stamp }));
  }

  #write(path: string, document: JsonObject): Promise<void> {
    this.#own.add(joinPath(path, "zarr.json"), document);
    return writeDocument(this.out, path, document);
  }
}
