import { cached } from "../../../base/cache";
import { Gate } from "../../../base/gate";
import { objectOf } from "../../../base/json";
import { joinPath } from "../../../base/path";
import type { Dataset } from "../../../model/dataset";
import { parsePlate } from "../../formats/ngff/plate";
import { NgffReader, omeOf } from "../../formats/ngff/reader";
import { readOmeXml, XML_KEY } from "../../formats/ome-xml/document";
import { parseOmeXml, type XmlElement } from "../../formats/ome-xml/parse";
import type { Documents } from "../../formats/zarr/documents";
import { Hierarchy } from "../../formats/zarr/hierarchy";
import type { Store } from "../../stores/store";
import type { Description } from "../rules/description";
import { storedFiles } from "../walk/files";
import { type Nodes, openNodes, resolvePath, type ZarrNode } from "../walk/nodes";
import { findSeries } from "../walk/series";
import { tableNames } from "../walk/tables";
import { Walk } from "../walk/walk";
import { acquisitionFacts } from "./acquisition";
import type { Entry, NodeDetails, Outline } from "./entry";
import { imageFacts, plateFacts } from "./facts";
import { addSummary, filled } from "./summaries";

const READS_AT_ONCE = 6;
const ignore = () => {};

/** The first that a document is decides what it is called. */
const KINDS: [string, Entry["kind"]][] = [
  ["plate", "plate"],
  ["well", "well"],
  ["scene", "scene"],
  ["label", "label"],
  ["image", "image"],
  ["labels", "labels"],
  ["bf2raw", "collection"],
];

/** A Zarr hierarchy as its files are, which also works where no reader can open it. */
class ZarrOutline implements Outline {
  readonly root: Entry = { path: "", kind: "group" };
  readonly #reader: NgffReader;
  #acquisitions: Promise<{ ome: XmlElement; images: string[] } | undefined> | undefined;

  constructor(
    private readonly store: Store,
    private readonly nodes: Nodes,
    private readonly dataset: Dataset | undefined,
    private readonly signal: AbortSignal | undefined,
  ) {
    const documents: Documents = {
      async read(key, options) {
        const file = await nodes.files(key, Boolean(options?.optional));
        return typeof file === "object" ? file.json : undefined;
      },
    };
    this.#reader = new NgffReader(store, new Hierarchy(documents, nodes.format), ignore);
  }

  describe(entry: Entry): Promise<NodeDetails> {
    const details: NodeDetails = { ...entry, facts: [], children: [], files: [] };
    return filled(details, () => this.#fill(details));
  }

  /** For its reading and parsing only. What it finds wrong is the validator's to tell. */
  #walk(): Walk {
    return new Walk(this.nodes, { signal: this.signal });
  }

  async #fill(details: NodeDetails): Promise<void> {
    const node = await this.nodes.read(details.path, details.kind === "array" ? "array" : "group");
    details.files = [...node.files].map(([name, { json, text }]) => ({ name, json, text }));
    if (node.kind === "absent") throw new Error("It is listed, but is not in the store.");
    if (node.kind === "broken") throw new Error(node.faults[0]?.message);
    const walk = this.#walk();
    const found = walk.describe(node, undefined);
    const stated = KINDS.find(([kind]) => found.kinds.has(kind))?.[1];
    if (node.kind === "array") details.kind = "array";
    else if (details.kind === "array" || stated)
      details.kind = details.kind === "label" && stated === "image" ? "label" : (stated ?? "group");

    const { facts } = details;
    facts.push(["Format", `${stated ? `OME-Zarr 0.${found.version}, ` : ""}Zarr v${this.nodes.format}`]);
    if (node.kind === "group") details.children = await this.#children(walk, node, found, details.kind);
    if (found.kinds.has("plate")) facts.push(...plateFacts(parsePlate(objectOf(omeOf(node.attributes).plate), ignore)));
    const images = details.children.filter(({ kind }) => kind === "image").length;
    if (images > 0 && details.kind !== "image")
      facts.push([details.kind === "well" ? "Fields" : "Images", String(images)]);
    if (found.systems.size > 0) facts.push(["Coordinate systems", [...found.systems.keys()].join(", ")]);
    if (details.kind === "image") await this.#addAcquisition(details);
    await addSummary(details, this.#reader, this.signal);
    if (node.kind === "array" && node.path === "") this.#addAxes(details);
  }

  /** A bare array that is shown as an image. */
  #addAxes({ facts }: NodeDetails): void {
    const root = this.dataset?.root;
    if (root?.kind !== "image" || !root.image.axesFrom) return;
    const { axes, assumptions = [] } = root.image;
    facts.push(...imageFacts({ axes, assumed: assumptions.map(({ message }) => message), channels: [], levels: [] }));
  }

  async #children(walk: Walk, node: ZarrNode, found: Description, kind: Entry["kind"]): Promise<Entry[]> {
    const children = new Map<string, Entry>();
    const add = (as: Entry["kind"], references: { path: string }[], from = node.path) => {
      for (const reference of references) {
        const path = resolvePath(from, reference.path);
        if (path && path !== node.path && !children.has(path)) children.set(path, { path, kind: as });
      }
    };
    const named = (names: string[]) => names.map((path) => ({ path }));
    add("array", [...found.pyramids.flatMap(({ levels }) => levels), ...found.parameters]);
    add("well", found.wells);
    add("label", found.labels);
    add("image", [...found.fields, ...found.members, ...found.vectorFields]);
    if (kind === "tables") add("table", named(tableNames(node)));
    if (found.kinds.has("bf2raw") && kind !== "plate") {
      const { images, listedIn } = await findSeries(walk, { node, found });
      add("image", images, listedIn);
    }
    const optional: Entry["kind"][] = kind === "image" ? ["labels", "tables"] : kind === "plate" ? ["tables"] : [];
    const present = await Promise.all(optional.map((name) => walk.read(joinPath(node.path, name), "maybe")));
    for (const [i, name] of optional.entries())
      if (!["absent", "unknown"].includes(present[i]!.kind)) add(name, named([name]));
    if (found.kinds.has("bf2raw") && (await walk.read(joinPath(node.path, "OME"), "maybe")).kind === "group")
      add("group", named(["OME"]));

    if (kind === "group" && found.kinds.size === 0) {
      // The reader has other ways to find images: consolidated metadata, and the layouts of other programs.
      const root = node.path === "" ? this.dataset?.root : undefined;
      if (this.dataset?.moved?.direction === "down" && root) add("image", named([this.dataset.moved.path]));
      else if (root?.kind === "collection") {
        add("label", named(root.labels ?? []));
        add("image", named(root.well.fields.map(({ name }) => name)));
      }
      if (children.size === 0) add("group", named(((await this.store.list?.(node.path)) ?? []).sort()));
    }
    return [...children.values()];
  }

  async #addAcquisition(details: NodeDetails): Promise<void> {
    // A faulty file is the validator's to report, and must not cost the rest of the facts.
    this.#acquisitions ??= this.#readAcquisitions().catch(() => undefined);
    const known = await this.#acquisitions;
    const facts = known ? acquisitionFacts(known.ome, known.images.indexOf(details.path)) : [];
    if (facts.length > 0) details.acquisition = facts;
  }

  async #readAcquisitions() {
    const xml = await readOmeXml(this.store, XML_KEY, this.signal);
    if (xml === undefined) return undefined;
    const walk = this.#walk();
    const node = await walk.read("", "group");
    const found = walk.describe(node, undefined);
    if (found.kinds.has("image")) return { ome: parseOmeXml(xml), images: [""] };
    const { images, listedIn } = await findSeries(walk, { node, found });
    return { ome: parseOmeXml(xml), images: images.map(({ path }) => resolvePath(listedIn, path) ?? "..") };
  }
}

/** Rejects if there is no Zarr node at the store's root. */
export async function zarrOutline(store: Store, dataset?: Dataset, signal?: AbortSignal): Promise<Outline> {
  // The tree and the reader ask once between them.
  const nodes = await openNodes(store, cached(storedFiles(store, new Gate(READS_AT_ONCE), signal)), signal);
  return new ZarrOutline(store, nodes, dataset, signal);
}
