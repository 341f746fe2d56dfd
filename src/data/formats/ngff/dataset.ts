import { cached, LoadCache } from "../../../base/cache";
import { isObject, listOf, objectOf, textOf } from "../../../base/json";
import { escapes, joinPath } from "../../../base/path";
import { messageOf, ProblemError, type Report, warning } from "../../../base/problem";
import type { Ancestor, Dataset, LabelImage, MetadataDocuments, Root, StoredTables } from "../../../model/dataset";
import type { StagePosition } from "../../../model/footprints";
import { type PlateInfo, wellName } from "../../../model/plate";
import type { Space } from "../../../model/space";
import { openOverview } from "../../overview/reader";
import { absentIfRefused } from "../../stores/absence";
import { folderName, type Store } from "../../stores/store";
import { subStore } from "../../stores/sub-store";
import { isTable, listedTables } from "../../tables/table-lists";
import { readOmeXml, XML_KEY } from "../ome-xml/document";
import { StoredDocuments } from "../zarr/documents";
import { detectHierarchy, Hierarchy } from "../zarr/hierarchy";
import { storedLabelsOf } from "./labels";
import { parsePlate, parseWell } from "./plate";
import { type ImageChoices, NgffReader } from "./reader";

export interface OpenOptions extends ImageChoices {
  /** Given a level, a plate's row or a stray "/0", open the image or plate above it. */
  locate?: boolean;
  report?: Report;
  signal?: AbortSignal;
  /** Opens the store of an overview that is kept elsewhere. */
  storeAt?: (url: string) => Store;
  /** Hears that chunks will need the WebAssembly decoder, well before the first is asked for. */
  expectWebAssembly?: () => void;
}

const ignore: Report = () => {};

export class NgffDataset extends NgffReader implements Dataset {
  readonly name: string;
  readonly root: Root;
  readonly store: Store;
  readonly moved: Dataset["moved"];
  readonly storedLabels = storedLabelsOf(this);
  readonly #spaces = new LoadCache<Space>();
  readonly #options: OpenOptions;
  #positions: Promise<Map<string, StagePosition>> | undefined;
  readonly #ancestors = cached(() => findAncestors(this));

  constructor(store: Store, hierarchy: Hierarchy, root: Root, options: OpenOptions, moved?: Dataset["moved"]) {
    super(store, hierarchy, options.report ?? ignore, options);
    this.moved = moved;
    this.store = store;
    this.root = root;
    this.#options = options;
    this.name =
      folderName((moved?.direction === "down" && store.parent?.()?.store) || store) ??
      (root.kind === "plate" ? root.plate.name : undefined) ??
      "Image";
  }

  get storedTables(): StoredTables {
    const attributes = (path: string) => this.hierarchy.attributes(path, { optional: true }).catch(absentIfRefused);
    return {
      store: this.store,
      hasGroup: async (path) => (await attributes(path)) !== undefined,
      isTable: async (path) => isTable(await attributes(path)),
      listedIn: async (group) => listedTables(await attributes(group)),
    };
  }

  get documents(): MetadataDocuments {
    const { documents, version } = this.hierarchy;
    return {
      store: this.store,
      version,
      loaded: documents instanceof StoredDocuments ? documents.loaded : new Map(),
      firstLevelAsWritten: async () => {
        const [level] = listOf(objectOf(listOf((await this.optional("")).multiscales)[0]).datasets);
        const steps = listOf(objectOf(level).coordinateTransformations).map(objectOf);
        const part = (type: string) => listOf(steps.find((step) => step.type === type)?.[type]);
        return { scale: part("scale"), translation: part("translation") };
      },
    };
  }

  overview(url?: string) {
    const store = url === undefined ? this.store.beside?.(".overview") : this.#options.storeAt?.(url);
    return store ? openOverview(store, this, url !== undefined, this.#options) : Promise.resolve(undefined);
  }

  space(path = ""): Promise<Space> {
    if (path === "" && this.root.kind === "collection" && this.root.space) return Promise.resolve(this.root.space);
    const { report = ignore, signal } = this.#options;
    return this.#spaces.get(path, async () =>
      (await import("./transforms/graph")).readSpace(this, path, [], report, signal),
    );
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

async function readPositions(store: Store, reader: NgffReader, plate: PlateInfo): Promise<Map<string, StagePosition>> {
  const xml = await readOmeXml(store, XML_KEY);
  if (!xml?.includes("WellSample")) return new Map();
  const [{ parseStagePositions }, { series }] = await Promise.all([
    import("../ome-xml/stage-positions"),
    reader.optional("OME"),
  ]);
  return parseStagePositions(
    xml,
    plate,
    listOf(series).map((path) => joinPath(textOf(path) ?? "")),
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

async function readRoot(
  store: Store,
  documents: StoredDocuments,
  hierarchy: Hierarchy,
  options: OpenOptions,
): Promise<Root> {
  const { report = ignore, signal } = options;
  const reader = new NgffReader(store, hierarchy, report, options);
  // Detection has asked for the root's documents, and what it did not find is not asked for again.
  const asked = hierarchy.version === 3 || documents.loaded.has(".zattrs");
  const ome = asked ? await reader.probe("", { signal }) : {};
  if (isObject(ome.plate)) return { kind: "plate", plate: parsePlate(ome.plate, report) };
  if (isObject(ome.well)) return { kind: "well", well: await reader.well("", signal) };
  const isGroup = ome["bioformats2raw.layout"] || documents.loaded.has(".zgroup");
  if (ome.multiscales || (!isGroup && (await hierarchy.array("", { signal, optional: true }).catch(absentIfRefused)))) {
    return { kind: "image", image: await reader.image("", signal) };
  }
  const root = await (await import("./collections")).readCollection({ store, documents, reader, ome, report, signal });
  if (root) return root;
  const message = `${store.location} is a Zarr group, but not an OME-Zarr image, well or plate, and no images could be found in it. Open an image inside it, or the plate above it.`;
  throw new ProblemError("not_ome_zarr", store.location, message);
}

async function openAt(store: Store, options: OpenOptions, moved?: Dataset["moved"]): Promise<NgffDataset> {
  const documents = new StoredDocuments(store, options.report);
  const hierarchy = await detectHierarchy(store, documents, options.signal);
  const top = documents.loaded.get("zarr.json");
  if (hierarchy.version === 3 ? top?.consolidated_metadata : !documents.loaded.has(".zarray")) {
    documents.seekCopy(hierarchy.version === 3 ? top : undefined, options.signal);
  }
  const root = await readRoot(store, documents, hierarchy, options);
  const only =
    root.kind === "collection" &&
    !root.space &&
    !root.labels?.length &&
    root.well.fields.length === 1 &&
    root.well.fields[0]!.name;
  if (!only) return new NgffDataset(store, hierarchy, root, options, moved);
  const inner = subStore(store, only);
  const below = new Hierarchy(documents.within(only, inner), hierarchy.version);
  const image = await new NgffReader(inner, below, options.report ?? ignore, options).image("", options.signal);
  return new NgffDataset(inner, below, { kind: "image", image }, options, {
    direction: "down",
    path: only,
    location: inner.location,
  });
}

const NOTHING_TO_SHOW = ["not_found", "not_zarr", "not_ome_zarr", "access_denied", "cors_refused"];

export async function openNgff(store: Store, options: OpenOptions = {}): Promise<NgffDataset> {
  if (!options.locate) return openAt(store, options);
  const openOwner = async (found: boolean) => {
    const owner = store.parent?.() && (await (await import("./locate")).findOwner(store, found, options.signal));
    if (!owner) return undefined;
    const dataset = await openAt(owner.store, options, {
      direction: "up",
      path: owner.path,
      location: owner.store.location,
    });
    const message = `The address ends in "${owner.path}", which is not an image of its own, so the ${dataset.root.kind} above it is shown: ${dataset.store.location}`;
    options.report?.(warning("opened_parent", "", message));
    return dataset;
  };
  let dataset: NgffDataset;
  try {
    dataset = await openAt(store, options);
  } catch (error) {
    const owner = error instanceof ProblemError && NOTHING_TO_SHOW.includes(error.code) && (await openOwner(false));
    if (owner) return owner;
    throw error;
  }
  return (dataset.root.kind === "image" && dataset.root.image.axesFrom && (await openOwner(true))) || dataset;
}
