// The coordinate systems of 0.6, and the graph that transformations make of them.
import { listOf, objectOf } from "../../../base/json";
import { joinPath } from "../../../base/path";
import { checkAxes, checkImageAxes } from "./axes";
import type { AxisRule, Description } from "./description";
import { checkUnique, FILLED_LIST, LIST, NAME, NUMBERS, OBJECT, type Place, show, TEXT } from "./place";
import { checkTransform } from "./transforms";

type Systems = Map<string, { place: Place; axes: AxisRule[] | undefined }>;

interface End {
  name: string;
  /** Empty for a system of this document. */
  path: string;
  rank: number | undefined;
}

const SYSTEMS = "the coordinate systems, each with a name and axes";
const LABEL_LINK = /^(identity|scale|translation)(,(identity|scale|translation))*$/;

function checkSystems(list: Place<unknown[]> | undefined, found: Description): Systems {
  const systems: Systems = new Map();
  const names = (list?.items(OBJECT, "a coordinate system with a name and axes") ?? []).map((place) => {
    const name = place.must("name", NAME, "the name by which transformations refer to the system");
    const entries = place.must("axes", FILLED_LIST, "the system's axes");
    const axes = entries && checkAxes(entries, found.version);
    if (name) systems.set(name.value, { place, axes });
    if (name) found.systems.set(name.value, axes?.length);
    return name;
  });
  checkUnique(names, "coordinate system name");
  return systems;
}

function checkEnd(step: Place, side: "input" | "output", systems: Systems, found: Description): End | undefined {
  const end = step.must(side, OBJECT, `the ${side} coordinate system, as {"name": …}`);
  const name = end?.must("name", NAME, "the name of a coordinate system");
  if (!end || !name) return undefined;
  const stated = end.at("path").value === null ? undefined : end.may("path", TEXT, "the node that declares the system");
  const path = joinPath(stated?.value ?? "");
  if (stated && path) {
    found.members.push({ path: stated.value, location: stated.location, system: name.value });
    return { name: name.value, path, rank: found.rankElsewhere(stated.value, name.value) };
  }
  if (systems.has(name.value)) return { name: name.value, path, rank: systems.get(name.value)!.axes?.length };
  const message = `No coordinate system is called ${show(name.value)}. Declare it under coordinateSystems, or correct the name.`;
  return name.error("system_not_found", message);
}

function checkEdges(list: Place<unknown[]> | undefined, systems: Systems, found: Description) {
  return (list?.items(OBJECT, "a transformation") ?? []).map((step) => {
    const [input, output] = [checkEnd(step, "input", systems, found), checkEnd(step, "output", systems, found)];
    checkTransform(step, input?.rank, output?.rank, found);
    return { step, input, output };
  });
}

function checkConnected(holder: Place, systems: Systems, edges: ReturnType<typeof checkEdges>, first?: string): void {
  // An end that could not be read may be the missing link.
  if (edges.some(({ input, output }) => !input || !output)) return;
  // Another node's systems count as one: its own check sees that they are connected.
  const keyOf = ({ name, path }: End) => (path ? `path ${path}` : `name ${name}`);
  const neighbours = new Map<string, string[]>([...systems.keys()].map((name) => [`name ${name}`, []]));
  const link = (from: string, to: string) => (neighbours.get(from) ?? neighbours.set(from, []).get(from)!).push(to);
  for (const { input, output } of edges) {
    link(keyOf(input!), keyOf(output!));
    link(keyOf(output!), keyOf(input!));
  }
  const start = first === undefined ? neighbours.keys().next().value : `name ${first}`;
  const reached = new Set(start ? [start] : []);
  for (const key of reached) for (const next of neighbours.get(key) ?? []) reached.add(next);
  for (const key of neighbours.keys()) {
    if (reached.has(key)) continue;
    const place =
      (key.startsWith("name") && systems.get(key.slice(5))?.place) || holder.at("coordinateTransformations");
    const message = `All coordinate systems must be connected, but nothing leads from ${show(key.slice(5))} to ${show(start!.slice(5))}. Add a transformation that links them.`;
    place.error("graph_disconnected", message);
  }
}

/** A sequence's steps, or the transformation itself. */
function stepsOf({ value }: Place) {
  const step = objectOf(value);
  return step.type === "sequence" ? listOf(step.transformations).map(objectOf) : [step];
}

function checkLevel(dataset: Place, systems: Systems, found: Description) {
  const list = dataset.must("coordinateTransformations", FILLED_LIST, "the transformation from the level's pixels");
  if (list && list.value.length > 1) {
    list.error(
      "transform_order",
      "A level must have exactly one transformation. Put a scale and a translation in a sequence.",
    );
  }
  const [step] = list?.items(OBJECT, "a transformation") ?? [];
  if (!step) return undefined;
  const input = step.must("input", OBJECT, `the level's array, as {"path": …}`);
  const path = input?.must("path", TEXT, "the path of the level's array");
  const own = dataset.at("path").value;
  if (path && typeof own === "string" && joinPath(path.value) !== joinPath(own)) {
    path.error(
      "level_input_mismatch",
      `The input must be the level's own path, ${show(own)}, not ${show(path.value)}. Make them agree.`,
    );
  }
  if (path && input?.at("name").value)
    input.at("name").warn("key_unwanted", "A level's input should have no name. Remove it.");
  const output = checkEnd(step, "output", systems, found);
  if (output?.path) step.at("output").warn("key_unwanted", "A level's output should have no path. Remove it.");
  checkTransform(step, output?.rank, output?.rank, found);

  const steps = stepsOf(step);
  const types = steps.map(({ type }) => type).join();
  if (!(step.at("type").value === "sequence" ? ["scale,translation"] : ["identity", "scale"]).includes(types)) {
    const message = `A level's transformation must be an identity, a scale, or a sequence of a scale and a translation, not ${show(types)}. Move anything else to the multiscale's own transformations.`;
    step.error("transform_order", message);
  }
  const scale = types === "identity" ? Array<number>(output?.rank ?? 0).fill(1) : steps[0]?.scale;
  return { step, system: output?.name, scale: NUMBERS.is(scale) ? scale : undefined };
}

export function checkImageSystems(multiscale: Place, datasets: Place[], found: Description) {
  const systems = checkSystems(multiscale.must("coordinateSystems", FILLED_LIST, SYSTEMS), found);
  const levels = datasets.map((dataset) => checkLevel(dataset, systems, found));
  const intrinsic = levels.find((level) => level?.system)?.system;
  for (const level of levels) {
    if (!level?.system || level.system === intrinsic) continue;
    const message = `All levels must lead to one coordinate system, but this leads to ${show(level.system)} and the first to ${show(intrinsic)}. Use one name.`;
    level.step.at("output").error("level_output_mismatch", message);
  }
  const own = intrinsic === undefined ? undefined : systems.get(intrinsic);
  if (own?.axes) checkImageAxes(own.place.at("axes"), own.axes, found.version);

  const list = multiscale.may("coordinateTransformations", FILLED_LIST, "transformations to other coordinate systems");
  const edges = checkEdges(list, systems, found);
  for (const { step, input, output } of edges) {
    if (!input || !output || !own) continue;
    if (![input, output].some(({ name, path }) => !path && name === intrinsic)) {
      const message = `One end must be ${show(intrinsic)}, the system that the levels lead to. Link from there, or move the transformation to a scene.`;
      step.error("transform_ends", message);
    }
    const types = stepsOf(step).map(({ type }) => type);
    if ((input.path || output.path) && !LABEL_LINK.test(types.join())) {
      step.error(
        "transform_ends",
        "A link to a label image may only be an identity, a scale or a translation. Use one of those.",
      );
    }
  }
  if (own) checkConnected(multiscale, systems, edges, intrinsic);
  return { axes: own?.axes, scales: levels.map((level) => level?.scale) };
}

export function checkScene(ome: Place, found: Description): void {
  const scene = ome.must("scene", OBJECT, "the transformations between the scene's images");
  if (!scene) return;
  const systems = checkSystems(scene.may("coordinateSystems", LIST, SYSTEMS), found);
  const list = scene.must("coordinateTransformations", FILLED_LIST, "the transformations between the scene's images");
  if (list) checkConnected(scene, systems, checkEdges(list, systems, found));
}
