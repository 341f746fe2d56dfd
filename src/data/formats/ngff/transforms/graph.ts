import { forEachLimited } from "../../../../base/concurrency";
import { type JsonObject, listOf, objectOf } from "../../../../base/json";
import { LIMITS } from "../../../../base/limits";
import { escapes, joinPath, pathWithin, resolvePath } from "../../../../base/path";
import { isCancellation, messageOf, ProblemError, type Report, toProblem, warning } from "../../../../base/problem";
import type { Axis } from "../../../../model/image";
import { type CoordinateSystem, type Edge, routesAround, type Space } from "../../../../model/space";
import { parseAxes } from "../axes";
import type { NgffReader } from "../reader";
import { declaredSystems, nameOfEnd, PIXEL_SYSTEM, pathOfEnd, sceneOf, statesItsAxes } from "../systems";
import { levelTransform } from "./level-matrices";
import { type BothWays, matchByName } from "./linear";
import { Parameters } from "./parameters";
import { inSequence, type ParameterSource, parseTransform } from "./transform";

const PARALLEL_NODES = 16;
/** These may pass, so they fail the whole graph, which can be read again, and are not recorded in it. */
const PASSING = ["network_error", "http_error", "request_timeout"];
const passes = (error: unknown) =>
  isCancellation(error) || (error instanceof ProblemError && PASSING.includes(error.code));

/** A transformation, and the node that declares it. */
interface Declared {
  node: string;
  transform: JsonObject;
}

/** The graph around the node at `root`, with the images at `members` and every node that a transformation names. */
export async function readSpace(
  reader: NgffReader,
  root: string,
  members: string[],
  report: Report,
  signal?: AbortSignal,
): Promise<Space> {
  const graph = new GraphReader(reader, root, report, signal);
  await graph.addNodes([root, ...members]);
  await graph.addEdges();
  return graph.finish();
}

/** The graph of an image and one of its label images. What leads to its other labels is left unread. */
export async function readLabelSpace(
  reader: NgffReader,
  image: string,
  labels: string,
  report: Report,
): Promise<Space> {
  const graph = new GraphReader(reader, image, report, undefined, [image, labels]);
  await graph.addNodes([image, labels]);
  await graph.addEdges();
  return graph.finish();
}

const isLabels = (node: string) => /(^|\/)labels\//.test(node);

/** Whether one has all the other's axes and more: labels commonly lack their image's channels. */
function differByWholeAxes(a: Axis[], b: Axis[]): boolean {
  const common = a.filter(({ name }) => b.some((other) => other.name === name));
  return a.length !== b.length && common.length === Math.min(a.length, b.length);
}

/** A transformation between systems of unequal axes may count the axes of either. */
async function broadcast(transform: JsonObject, from: Axis[], to: Axis[], source: ParameterSource): Promise<BothWays> {
  const between = (a: Axis[], b: Axis[]) =>
    parseTransform(transform, { rank: a.length, axes: a }, { rank: b.length, axes: b }, source);
  const on = async (axes: Axis[]) =>
    inSequence([matchByName(from, axes), await between(axes, axes), matchByName(axes, to)]);
  const orElse = (next: () => Promise<BothWays>) => (error: unknown) =>
    passes(error) ? Promise.reject(error) : next().catch(() => Promise.reject(error));
  return between(from, to)
    .catch(orElse(() => on(from)))
    .catch(orElse(() => on(to)));
}

class GraphReader {
  readonly #systems = new Map<string, CoordinateSystem>();
  /** By image path. */
  readonly #intrinsic = new Map<string, CoordinateSystem>();
  readonly #edges: Edge[] = [];
  /** By node, in the order in which they were named. */
  readonly #declared = new Map<string, JsonObject[]>();
  /** The systems that belong to the whole, in the order in which one is taken as the default. */
  readonly #preferred: string[] = [];
  readonly #parameters: Parameters;

  constructor(
    private readonly reader: NgffReader,
    private readonly root: string,
    private readonly report: Report,
    private readonly signal: AbortSignal | undefined,
    /** The only nodes to read, if not all that are named. */
    private readonly only?: string[],
  ) {
    this.#parameters = new Parameters(reader, signal);
  }

  async addNodes(paths: string[]): Promise<void> {
    const fresh = [...new Set(paths)].filter((path) => !this.#declared.has(path));
    if (fresh.length === 0) return;
    for (const path of fresh) this.#declared.set(path, []);
    if (this.#declared.size > LIMITS.fieldsPerWell) throw this.#tooMany(LIMITS.fieldsPerWell, "images");
    await forEachLimited(fresh, PARALLEL_NODES, (path) =>
      this.#addNode(path).catch((error) => {
        if (path === this.root || passes(error)) throw error;
        this.report(toProblem(error, path));
      }),
    );
    await this.addNodes(this.#transforms(fresh).flatMap((declared) => this.#nodesAt(declared)));
  }

  async addEdges(): Promise<void> {
    const transforms = this.#transforms([...this.#declared.keys()]);
    if (transforms.length > LIMITS.transforms) throw this.#tooMany(LIMITS.transforms, "transformations");
    for (const { transform } of transforms)
      if (statesItsAxes(transform.output)) this.#share(objectOf(transform.output));
    for (const declared of transforms) await this.#addEdge(declared);
  }

  finish(): Space {
    const paths = [...this.#declared.keys()];
    const images = paths.flatMap((path) =>
      this.#intrinsic.has(path) ? { path, system: this.#intrinsic.get(path)!.name } : [],
    );
    const names = new Set([
      ...this.#preferred,
      ...images.map(({ system }) => system),
      ...[...this.#systems.keys()].sort(),
    ]);
    const graph = { systems: [...names].flatMap((name) => this.#systems.get(name) ?? []), edges: this.#edges };
    // Drawing asks, for a point of the system, where it is in the image; so search from the images, backwards.
    const reached = new Set(images.map(({ system }) => system));
    const leadsTo = new Map(graph.systems.map(({ name }) => [name, [] as string[]]));
    for (const { input, output, forward, backward } of graph.edges) {
      if (forward.mapping) leadsTo.get(output)!.push(input);
      if (backward.mapping) leadsTo.get(input)!.push(output);
    }
    for (const name of reached) for (const from of leadsTo.get(name)!) reached.add(from);
    const choices = graph.systems.filter(({ name }) => reached.has(name));
    return {
      ...graph,
      images,
      choices: choices.map(({ name }) => name),
      defaultSystem: (this.#best(choices, graph, images) ?? graph.systems[0])?.name ?? "",
    };
  }

  /** The declared default if it shows anything. Failing that, the hub of the scene: where most transformations end. */
  #best(choices: CoordinateSystem[], graph: Pick<Space, "systems" | "edges">, images: Space["images"]) {
    if (this.#preferred.includes(choices[0]?.name ?? "")) return choices[0];
    const arrivals = new Map<string, number>();
    for (const { output } of graph.edges) arrivals.set(output, (arrivals.get(output) ?? 0) + 1);
    const hubs = choices.toSorted((a, b) => (arrivals.get(b.name) ?? 0) - (arrivals.get(a.name) ?? 0)).slice(0, 16);
    const shown = hubs.map((hub) => {
      const routeTo = routesAround(graph, hub, false);
      return images.filter(({ system }) => routeTo(system).mapping).length;
    });
    return hubs[shown.indexOf(Math.max(...shown))];
  }

  #transforms(nodes: string[]): Declared[] {
    const all = nodes.flatMap((node) => this.#declared.get(node)!.map((transform) => ({ node, transform })));
    return all.filter((declared) => this.#nodesAt(declared).every((node) => this.only?.includes(node) ?? true));
  }

  #nodesAt({ node, transform }: Declared): string[] {
    return [transform.input, transform.output].map((end) => this.#locate(node, end)?.node ?? node);
  }

  #nameAt(node: string, name: string): string {
    return node === this.root ? name : `${pathWithin(this.root, node)}:${name}`;
  }

  #addSystem(name: string, axes: Axis[]): CoordinateSystem {
    if (this.#systems.size > LIMITS.transforms) throw this.#tooMany(LIMITS.transforms, "coordinate systems");
    this.#systems.set(name, { name, axes });
    return this.#systems.get(name)!;
  }

  async #addNode(path: string): Promise<void> {
    const ome = await this.reader.probe(path, { signal: this.signal });
    const multiscale = ome.multiscales ? this.reader.multiscaleOf(ome) : undefined;
    const scene = multiscale ? undefined : sceneOf(ome);
    const declared = declaredSystems(multiscale ?? scene ?? {});
    for (const { name, axes } of declared) this.#addSystem(this.#nameAt(path, name), parseAxes(axes));
    if (!multiscale && (scene || path === this.root)) {
      if (path === this.root) this.#preferred.push(...declared.map(({ name }) => name));
      this.#declared.set(path, listOf(scene?.coordinateTransformations).map(objectOf));
      return;
    }
    const image = await this.reader.image(path, this.signal);
    const { intrinsic = "physical", initial = intrinsic } = image.systems ?? {};
    const own = this.#addSystem(this.#nameAt(path, intrinsic), image.axes);
    this.#intrinsic.set(path, own);
    if (path === this.root) this.#preferred.push(initial, intrinsic);
    if (!image.systems) return;
    this.#declared.set(
      path,
      listOf(multiscale?.coordinateTransformations)
        .map(objectOf)
        .filter(({ output }) => output),
    );
    const target = intrinsic === PIXEL_SYSTEM && this.#systems.get(this.#nameAt(path, initial));
    if (!target) return;
    const { coordinateTransformations } = objectOf(listOf(multiscale?.datasets)[0]);
    const ways = await levelTransform(coordinateTransformations, target.axes, this.#parameters.at(path));
    this.#edges.push({ input: own.name, output: target.name, ...ways });
  }

  /** SpatialData's elements meet in systems of one name, each stating only the axes that it has. */
  #share(end: JsonObject): void {
    const name = nameOfEnd(end) ?? "global";
    const known = this.#systems.get(name)?.axes ?? [];
    const stated = parseAxes(listOf(end.axes));
    const [most, rest] = stated.length > known.length ? [stated, known] : [known, stated];
    this.#addSystem(name, [...rest.filter((axis) => !most.some((other) => other.name === axis.name)), ...most]);
    if (!this.#preferred.includes(name))
      this.#preferred[name === "global" && !this.#intrinsic.has(this.root) ? "unshift" : "push"](name);
  }

  /** The node that an end belongs to, and its system there; without a name, that is the image's intrinsic one. */
  #locate(node: string, end: unknown): { node: string; name?: string | undefined } | undefined {
    if (statesItsAxes(end)) return { node };
    const name = nameOfEnd(end);
    const path = pathOfEnd(end);
    if (path !== undefined) {
      const target = resolvePath(node, path);
      if (target === undefined || pathWithin(this.root, target) === undefined) return undefined;
      return { node: target, name: path === end ? undefined : name };
    }
    // In the drafts, a bare string that names no system is a path.
    const isPath = typeof end === "string" && !this.#systems.has(this.#nameAt(node, end)) && !this.#intrinsic.has(node);
    if (isPath) return escapes(end) ? undefined : { node: joinPath(node, end) };
    return { node, name };
  }

  #systemAt(node: string, end: unknown): CoordinateSystem | undefined {
    const place = this.#locate(node, end);
    if (!place) return undefined;
    const intrinsic = this.#intrinsic.get(place.node);
    return place.name === undefined ? intrinsic : this.#systems.get(this.#nameAt(place.node, place.name));
  }

  async #addEdge({ node, transform }: Declared): Promise<void> {
    const shared = statesItsAxes(transform.output);
    const input = this.#systemAt(node, transform.input);
    const output = shared
      ? this.#systems.get(nameOfEnd(transform.output) ?? "global")
      : this.#systemAt(node, transform.output);
    const tell = (text: string) =>
      this.report(warning("transform_unusable", node, `${text}. Correct it in the metadata.`));
    if (!input || !output) {
      const end = JSON.stringify((input ? transform.output : transform.input) ?? null);
      return tell(`A transformation is left out, because its end ${end} is not a coordinate system in this store`);
    }
    const endOf = (stated: unknown, { axes }: CoordinateSystem) => {
      const own = statesItsAxes(stated) ? parseAxes(listOf(objectOf(stated).axes)) : axes;
      return { rank: own.length, axes: own };
    };
    const [from, to] = [endOf(transform.input, input), endOf(transform.output, output)];
    let ways: BothWays;
    try {
      const parameters = this.#parameters.at(node);
      ways =
        this.#nodesAt({ node, transform }).some(isLabels) && differByWholeAxes(from.axes, to.axes)
          ? await broadcast(transform, from.axes, to.axes, parameters)
          : await parseTransform(transform, from, to, parameters);
      if (shared) ways = inSequence([matchByName(input.axes, from.axes), ways, matchByName(to.axes, output.axes)]);
    } catch (error) {
      if (passes(error)) throw error;
      const why = `transformation from "${input.name}" to "${output.name}" cannot be used: ${messageOf(error).replace(/\.$/, "")}`;
      tell(`The ${why}`);
      ways = { forward: { reason: `the ${why}` }, backward: { reason: `the ${why}` } };
    }
    this.#edges.push({ input: input.name, output: output.name, ...ways });
  }

  #tooMany(limit: number, what: string): ProblemError {
    return new ProblemError(
      "limit_exceeded",
      this.root,
      `The scene has more than ${limit} ${what}. Open one image of it, or split it.`,
    );
  }
}
