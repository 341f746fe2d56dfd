import type { JsonObject } from "../../../base/json";
import { joinPath } from "../../../base/path";
import { isCancellation, toProblem } from "../../../base/problem";
import type { Overview } from "../../../model/dataset";
import { NgffReader } from "../../formats/ngff/reader";
import { ConsolidatedCopy } from "../../formats/zarr/consolidated";
import { type Documents, StoredDocuments } from "../../formats/zarr/documents";
import { Hierarchy } from "../../formats/zarr/hierarchy";
import { openOverview } from "../../overview/reader";
import type { Store } from "../../stores/store";
import type { ZarrNode } from "./nodes";
import type { Walk } from "./walk";

/** Holds consolidated metadata and a plate's overview to the real files, as the walk reads those. */
export class Copies {
  hasOverview = false;
  /** Until its copy of the metadata turns out to be stale. */
  overview: Overview | undefined;
  #consolidated: ConsolidatedCopy | undefined;
  #indexed: Documents | undefined;
  readonly #real = new Map<string, JsonObject>();
  readonly #texts = new WeakMap<JsonObject, string>();

  constructor(private readonly walk: Walk) {}

  async findConsolidated(root: ZarrNode): Promise<void> {
    const { nodes } = this.walk;
    let document = root.metadata.consolidated_metadata ? root.metadata : undefined;
    if (nodes.format === 2) {
      const file = await nodes.files(".zmetadata", true).catch((error) => this.walk.failed(error, ".zmetadata"));
      if (typeof file !== "object") return;
      if (file.flaw)
        this.walk.warn(
          "consolidated_invalid",
          "",
          "",
          `The file .zmetadata ${file.flaw}. Consolidate the store again.`,
        );
      document = file.json;
    }
    if (!document) return;
    this.#consolidated = new ConsolidatedCopy(
      document,
      async (key) => this.#real.get(key),
      (key) => this.#stale(`"${key}" has changed`),
    );
    if (nodes.format === 2) await this.compare(root);
  }

  async findOverview(store: Store): Promise<void> {
    const beside = store.beside?.(".overview");
    if (!beside) return;
    const plate = new NgffReader(store, new Hierarchy(new StoredDocuments(store), this.walk.nodes.format), () => {});
    try {
      const overview = await openOverview(beside, plate, false, { signal: this.walk.options.signal });
      this.hasOverview = overview !== undefined;
      this.overview = overview;
      if (overview?.copy instanceof NgffReader) this.#indexed = overview.copy.hierarchy.documents;
    } catch (error) {
      if (isCancellation(error)) throw error;
      this.hasOverview = true;
      const { code, message } = toProblem(error, "");
      this.walk.warn(code, "", "", message);
    }
  }

  async compare(node: ZarrNode): Promise<void> {
    if (!this.#consolidated && !this.#indexed) return;
    for (const [name, { json }] of node.files) {
      if (!json) continue;
      const key = joinPath(node.path, name);
      await this.#compareConsolidated(key, json);
      const indexed = node.path && (await this.#indexed?.read(key));
      if (!indexed || this.#textOf(indexed) === this.#textOf(json) || !this.#indexed) continue;
      this.#indexed = undefined;
      this.overview = undefined;
      const message = `The plate's overview is out of date: "${key}" has changed since it was made. Run "zarrscope index" on the plate again.`;
      this.walk.warn("overview_stale", "", "", message);
    }
  }

  async #compareConsolidated(key: string, json: JsonObject): Promise<void> {
    const copy = this.#consolidated;
    if (!copy || key === "zarr.json") return;
    this.#real.set(key, json);
    await copy.check(key);
    this.#real.delete(key);
    // Tools leave empty attributes out.
    if (Object.keys(json).length > 0 && !(await copy.read(key))) this.#stale(`"${key}" is not in it`);
  }

  #stale(reason: string): void {
    if (!this.#consolidated) return;
    this.#consolidated = undefined;
    const message = `The consolidated metadata is out of date: ${reason}. Readers that trust it see the old store. Consolidate it again.`;
    this.walk.warn("consolidated_stale", "", this.walk.nodes.format === 3 ? "consolidated_metadata" : "", message);
  }

  #textOf(json: JsonObject): string {
    if (!this.#texts.has(json)) this.#texts.set(json, JSON.stringify(json));
    return this.#texts.get(json)!;
  }
}
