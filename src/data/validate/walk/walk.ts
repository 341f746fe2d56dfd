import type { JsonObject } from "../../../base/json";
import { isCancellation, toProblem } from "../../../base/problem";
import type { Store } from "../../stores/store";
import type { Finding } from "../report";
import { type ArrayDescription, describeArray } from "../rules/array";
import { describeAttributes, type Kind } from "../rules/attributes";
import type { Description, Reference, Version } from "../rules/description";
import type { Fault } from "../rules/place";
import type { Level, Turn } from "./level";
import { type Expected, type Nodes, resolvePath, type ZarrNode } from "./nodes";
import type { Role } from "./roles";

export interface Group {
  node: ZarrNode;
  found: Description;
  /** Of the first pyramid's levels, once they have been read. */
  shapes?: (number[] | undefined)[];
}

interface WalkOptions {
  signal?: AbortSignal | undefined;
  /** For what is not Zarr metadata. Without it, only `nodes` are read. */
  store?: Store;
  sampler?:
    | { sample(walk: Walk, level: Level, version: Version, isLabel: boolean, turn: Turn): Promise<void> }
    | undefined;
  onNode?(node: ZarrNode): void | Promise<void>;
}

/** One pass over a hierarchy: reads each node once, and collects what is found. */
export class Walk {
  readonly problems: Finding[] = [];
  readonly advice: Finding[] = [];
  readonly checked = { groups: 0, arrays: 0, chunks: 0, decoded: 0 };
  complete = true;
  /** Of the root. */
  version: Version | undefined;
  fields = 0;
  readonly #groups = new Map<string, Promise<ZarrNode>>();
  readonly #visited = new Set<string>();
  readonly #descriptions = new WeakMap<JsonObject, Map<Kind | undefined, Description>>();
  readonly #arrays = new WeakMap<JsonObject, ArrayDescription>();

  constructor(
    readonly nodes: Nodes,
    readonly options: WalkOptions,
  ) {}

  /** False from the second time on, which ends cycles. */
  firstVisit(path: string): boolean {
    return !this.#visited.has(path) && Boolean(this.#visited.add(path));
  }

  error(code: string, path: string, location: string, message: string): undefined {
    this.problems.push({ severity: "error", code, path, ...(location && { location }), message });
  }

  warn(code: string, path: string, location: string, message: string): undefined {
    this.problems.push({ severity: "warning", code, path, ...(location && { location }), message });
  }

  advise(code: string, path: string, message: string): void {
    this.advice.push({ severity: "warning", code, path, message });
  }

  addFaults(path: string, faults: Fault[], errorCode?: string): void {
    for (const { level, code, location, message } of faults) {
      const severity = level === "must" ? "error" : "warning";
      const codes = errorCode && level === "must" ? { code: errorCode, rule: code } : { code };
      this.problems.push({ severity, ...codes, path, ...(location && { location }), message });
    }
  }

  /** A read that failed costs only itself. */
  failed(error: unknown, path: string): undefined {
    this.options.signal?.throwIfAborted();
    if (isCancellation(error)) throw error;
    this.complete = false;
    this.problems.push({ ...toProblem(error, path), path });
  }

  read(path: string, expected: Expected): Promise<ZarrNode> {
    const reading = this.#groups.get(path) ?? this.#read(path, expected);
    if (expected === "group" || expected === "optional") this.#groups.set(path, reading);
    return reading;
  }

  /** The node that `reference` names, if it is there and of the kind that its role needs. */
  async follow(from: string, reference: Reference, role: Role): Promise<ZarrNode | undefined> {
    const { location } = reference;
    const path = resolvePath(from, reference.path);
    if (path === undefined) {
      const message = `The ${role.noun} "${reference.path}" lies outside the store, and was not checked. Move it inside, or check the folder that holds both.`;
      return this[role.array || role.kind ? "error" : "warn"]("path_outside_store", from, location, message);
    }
    const wanted = role.array ? "array" : "group";
    const node = await this.read(path, wanted);
    if (node.kind === wanted) return node;
    const add = (code: string, message: string) =>
      void this.problems.push({
        severity: "error",
        code,
        path,
        ...(location && { location, listedIn: from }),
        message,
      });
    if (node.kind === "absent") {
      add(
        role.missing,
        `The ${role.noun} "${path}" is listed but is not in the store. Copy it there, or remove it from the list.`,
      );
    } else if (node.kind === "array" || node.kind === "group") {
      const [is, must] = role.array ? ["a group", "an array"] : ["an array", "a group"];
      add(
        role.wrongNode,
        `The ${role.noun} "${path}" is ${is}, and must be ${must}. Correct the path, or write the node again.`,
      );
    }
    return undefined;
  }

  describe({ attributes }: ZarrNode, kind: Kind | undefined): Description {
    const known = this.#descriptions.get(attributes) ?? new Map<Kind | undefined, Description>();
    if (!known.has(kind)) {
      known.set(kind, describeAttributes(attributes, { ...this.expectedVersion, kind }));
      this.#descriptions.set(attributes, known);
    }
    return known.get(kind)!;
  }

  /** From 0.5 a hierarchy has one version. Before, each document has its own. */
  get expectedVersion() {
    const { version } = this;
    return version && version >= 5 ? { version } : { fallback: version ?? (this.nodes.format === 3 ? 5 : 4) };
  }

  describeArray({ metadata }: ZarrNode): ArrayDescription {
    if (!this.#arrays.has(metadata)) this.#arrays.set(metadata, describeArray(metadata, this.nodes.format));
    return this.#arrays.get(metadata)!;
  }

  async #read(path: string, expected: Expected): Promise<ZarrNode> {
    this.options.signal?.throwIfAborted();
    const node = await this.nodes.read(path, expected).catch((error) => this.failed(error, path));
    if (!node) return { path, kind: "unknown", attributes: {}, metadata: {}, files: new Map(), faults: [] };
    this.addFaults(path, node.faults);
    if (node.kind === "group" || node.kind === "array") this.checked[`${node.kind}s`]++;
    await this.options.onNode?.(node);
    return node;
  }
}
