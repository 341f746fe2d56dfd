import type { Ancestor, Dataset, LabelImage, Root } from "../../model/dataset";
import type { StagePosition } from "../../model/footprints";
import { isObject, listOf, objectOf, textOf } from "../../model/json";
import { LIMITS } from "../../model/limits";
import { escapes, joinPath } from "../../model/path";
import { type PlateInfo, wellName } from "../../model/plate";
import { messageOf, ProblemError, type Report, warning } from "../../model/problem";
import { decodeText } from "../../model/text";
import type { Store } from "../../stores/store";
import { openOverview } from "../overview/reader";
import { StoredDocuments } from "../zarr/documents";
import { detectHierarchy, Hierarchy } from "../zarr/hierarchy";
import { parsePlate, parseWell } from "./plate";
import { NgffReader } from "./reader";

export interface OpenOptions {
  report?: Report;
  signal?: AbortSignal;
  /** Opens the store of an overview that is kept elsewhere. */
  storeAt?: (url: string) => Store;
}

const XML_KEY = "OME/METADATA.ome.xml";
const ignore: Report = () => {};

export class NgffDataset extends NgffReader implements Dataset {
  readonly name: string;
  readonly root: Root;
  readonly store: Store;
  readonly #options: OpenOptions;
  #positions: Promise<Map<string, StagePosition>> | undefined;
  #above: ReturnType<typeof findAncestors> | undefined;

  constructor(store: Store, hierarchy: Hierarchy, root: Root, options: OpenOptions) {
    super(store, hierarchy, options.report ?? ignore);
    this.store = store;
    this.root = root;
    this.#options = options;
    this.name = folderName(store) ?? (root.kind === "plate" ? root.plate.name : undefined) ?? "Image";
  }

  overview(url?: string) {
    const store = url === undefined ? this.store.beside?.(".overview") : this.#options.storeAt?.(url);
    return store ? openOverview(store, this, url !== undefined, this.#options.signal) : Promise.resolve(undefined);
  }

  async ancestors(): Promise<Ancestor[]> {
    return (await this.#ancestors()).map(({ ancestor }) => ancestor);
  }

  async labels(image: string): Promise<LabelImage[]> {
    const listed = listOf((await this.optional(joinPath(image, "labels"))).labels);
    const names = listed.flatMap((name) => textOf(name) ?? []).filter((name) => !escapes(name));
    const labels = names.map(async (name) => {
      const path = joinPath(image, "labels", name);
      return { name: joinPath(name), path, description: objectOf((await this.optional(path, {}))["image-label"]) };
    });
    return Promise.all(labels);
  }

  stagePositions() {
    this.#positions ??= this.#readPositions().catch((error) => {
      const message = `Field positions could not be read from ${XML_KEY} (${messageOf(error)}), so fields are on a grid.`;
      this.#options.report?.(warning("ome_xml_invalid", XML_KEY, message));
      return new Map();
    });
    return this.#positions;
  }

  #ancestors() {
    this.#above ??= findAncestors(this);
    return this.#above;
  }

  async #readPositions(): Promise<Map<string, StagePosition>> {
    if (this.root.kind === "plate") return readPositions(this.store, this, this.root.plate);
    const [top] = await this.#ancestors();
    if (!top?.plate) return new Map();
    const prefix = `${top.ancestor.path}/`;
    const own = [...(await readPositions(top.store, top.reader, top.plate))].filter(([path]) =>
      path.startsWith(prefix),
    );
    return new Map(own.map(([path, position]) => [path.slice(prefix.length), position]));
  }
}

const folderName = (store: Store) => store.parent?.()?.name;

async function readPositions(store: Store, reader: NgffReader, plate: PlateInfo): Promise<Map<string, StagePosition>> {
  const bytes = await store.get(XML_KEY, { optional: true }).catch(() => undefined);
  const xml = bytes && decodeText(bytes);
  if (!xml?.includes("WellSample")) return new Map();
  const [{ parseStagePositions }, { series }] = await Promise.all([
    import("./stage-positions"),
    reader.optional("OME"),
  ]);
  return parseStagePositions(
    xml,
    plate,
    listOf(series).map((path) => joinPath(String(path))),
  );
}

interface Above {
  ancestor: Ancestor;
  store: Store;
  reader: NgffReader;
  plate?: PlateInfo;
}

/** Looks where a well and a plate would be, and believes only a node that lists the way back down. */
async function findAncestors({ store, root, hierarchy }: NgffDataset): Promise<Above[]> {
  const climb = async (from: Store, steps: number) => {
    let [at, path] = [from, ""];
    for (let step = 0; step < steps; step++) {
      const up = at.parent?.();
      if (!up || /\.zarr$/i.test(up.name)) return undefined;
      [at, path] = [up.store, joinPath(up.name, path)];
    }
    const reader = new NgffReader(at, new Hierarchy(new StoredDocuments(at), hierarchy.version), ignore);
    return { store: at, path, reader, ome: await reader.optional("") };
  };
  const found: Above[] = [];
  let [wellStore, inWell] = [store, ""];
  if (root.kind === "image") {
    const up = await climb(store, 1);
    if (!up || !parseWell(objectOf(up.ome.well), "", ignore).fields.some(({ name }) => name === up.path)) return [];
    found.push({
      ...up,
      ancestor: { kind: "well", name: folderName(up.store) ?? "Well", url: up.store.location, path: up.path },
    });
    [wellStore, inWell] = [up.store, up.path];
  } else if (root.kind !== "well") return [];

  const top = await climb(wellStore, 2);
  if (!top || listOf(objectOf(top.ome.plate).wells).length === 0) return found;
  const plate = parsePlate(objectOf(top.ome.plate), ignore);
  const entry = plate.wells.find((well) => well.path === top.path);
  if (!entry) return found;
  if (found[0]) found[0].ancestor.name = wellName(plate, entry);
  const name = folderName(top.store) ?? plate.name ?? "Plate";
  return [
    { ...top, plate, ancestor: { kind: "plate", name, url: top.store.location, path: joinPath(top.path, inWell) } },
    ...found,
  ];
}

/** The images of a bioformats2raw root: as listed, else 0, 1, … until one is missing. */
async function listSeries(reader: NgffReader): Promise<string[]> {
  const listed = listOf((await reader.optional("OME")).series).map((path) => joinPath(String(path)));
  if (listed.length > 0) return listed.filter((path) => !escapes(path)).slice(0, LIMITS.fieldsPerWell);
  const paths: string[] = [];
  while (paths.length < LIMITS.fieldsPerWell && (await reader.optional(String(paths.length), {})).multiscales) {
    paths.push(String(paths.length));
  }
  return paths;
}

async function readRoot(reader: NgffReader, store: Store, { report = ignore, signal }: OpenOptions): Promise<Root> {
  const ome = await reader.optional("", { signal, optional: true });
  if (isObject(ome.plate)) return { kind: "plate", plate: parsePlate(ome.plate, report) };
  if (isObject(ome.well)) return { kind: "well", well: await reader.well("", signal) };
  if (ome.multiscales || (await reader.hierarchy.array("", { signal, optional: true }).catch(() => undefined))) {
    return { kind: "image", image: await reader.image("", signal) };
  }
  const series = ome["bioformats2raw.layout"] ? await listSeries(reader) : [];
  if (series.length > 0) return { kind: "collection", well: { fields: series.map((name) => ({ name })) } };
  const message = `${store.location} is a Zarr group, but not an OME-Zarr image, well or plate. Open an image inside it, or the plate above it.`;
  throw new ProblemError("not_ome_zarr", store.location, message);
}

export async function openNgff(store: Store, options: OpenOptions = {}): Promise<NgffDataset> {
  const hierarchy = await detectHierarchy(store, new StoredDocuments(store), options.signal);
  const root = await readRoot(new NgffReader(store, hierarchy, options.report ?? ignore), store, options);
  return new NgffDataset(store, hierarchy, root, options);
}
