import { type JsonObject, listOf, objectOf, textOf } from "../../../../base/json";
import { byDimension, chain, type Field, type Part, type Route } from "../../../../model/mapping";
import {
  type BothWays,
  bothWays,
  type End,
  indicesOf,
  parseIdentity,
  parseMapAxis,
  parseMatrix,
  parseProjectAxis,
} from "./linear";

/** Reads what a transformation keeps at a `path`. */
export interface ParameterSource {
  numbers(path: string): Promise<number[]>;
  field(path: string, transform: JsonObject, inputs: number): Promise<Field>;
}

const swapped = ({ forward, backward }: BothWays): BothWays => ({ forward: backward, backward: forward });
const outputsOf = ({ forward, backward }: BothWays) => forward.mapping?.outputs ?? backward.mapping?.inputs;
const inputsOf = (ways: BothWays) => outputsOf(swapped(ways));

export function inSequence(steps: BothWays[]): BothWays {
  return {
    forward: chain(steps.map(({ forward }) => forward)),
    backward: chain(steps.map(({ backward }) => backward).reverse()),
  };
}

/** Reads one transformation in any spelling. If it is unusable, rejects with a clause that says why. */
export async function parseTransform(
  stated: unknown,
  input: End,
  output: End,
  source: ParameterSource,
): Promise<BothWays> {
  const ways = await parseByType(objectOf(stated), input, output, source);
  const [inputs, outputs] = [inputsOf(ways), outputsOf(ways)];
  if (inputs === undefined || outputs === undefined) throw new Error(ways.forward.reason);
  if (inputs !== (input.rank ?? inputs) || outputs !== (output.rank ?? outputs)) {
    throw new Error(
      `it maps ${inputs} axes to ${outputs}, but stands between ${input.rank ?? inputs} and ${output.rank ?? outputs}`,
    );
  }
  return ways;
}

async function parseByType(transform: JsonObject, from: End, output: End, source: ParameterSource): Promise<BothWays> {
  const type = textOf(transform.type) ?? "";
  const rank = from.rank ?? output.rank!;
  const input = { ...from, rank };
  const path = textOf(transform.path);
  switch (type) {
    case "identity":
      return parseIdentity(rank);
    case "scale":
    case "translation":
    case "rotation":
    case "affine": {
      const inArray = transform[type] === undefined && path !== undefined;
      return parseMatrix(type, inArray ? await source.numbers(path) : listOf(transform[type]), rank, output);
    }
    case "mapAxis":
      return parseMapAxis(transform, input, output);
    case "projectAxis":
      return parseProjectAxis(transform, input, output);
    case "sequence":
      return parseSequence(listOf(transform.transformations), input, output, source);
    case "byDimension":
      return parseByDimension(listOf(transform.transformations).map(objectOf), input, output, source);
    case "inverseOf":
      return swapped(await parseTransform(transform.transformation, output, input, source));
    case "bijection": {
      const there = await parseTransform(transform.forward, input, output, source);
      const back = await parseTransform(transform.inverse, { ...output, rank: outputsOf(there) }, input, source);
      return {
        forward: there.forward.mapping ? there.forward : back.backward,
        backward: back.forward.mapping ? back.forward : there.backward,
      };
    }
    case "displacements":
    case "coordinates":
      if (path === undefined) throw new Error("it has no path to its field");
      return {
        forward: { mapping: await source.field(path, transform, rank) },
        backward: { reason: `the field of ${type} "${path}" cannot be inverted, and no inverse is stored` },
      };
    default:
      throw new Error(type ? `the type "${type}" is not supported` : "it has no type");
  }
}

async function parseSequence(stated: unknown[], input: End & { rank: number }, output: End, source: ParameterSource) {
  if (stated.length === 0) return parseIdentity(input.rank);
  const steps: BothWays[] = [];
  for (const [i, step] of stated.entries()) {
    const from = i === 0 ? input : { rank: outputsOf(steps[i - 1]!) };
    steps.push(await parseTransform(step, from, i === stated.length - 1 ? output : {}, source));
  }
  return inSequence(steps);
}

const eachOnce = (axes: number[], rank: number) =>
  axes.length === rank && new Set(axes).size === rank && Math.max(...axes) === rank - 1;

async function parseByDimension(
  stated: JsonObject[],
  input: End & { rank: number },
  output: End,
  source: ParameterSource,
) {
  const parts: (BothWays & Omit<Part, "mapping">)[] = [];
  const narrowed = ({ axes }: End, indices: number[]) => ({
    rank: indices.length,
    axes: axes && indices.map((i) => axes[i]!),
  });
  for (const entry of stated) {
    const inputAxes = indicesOf(entry.inputAxes ?? entry.input_axes ?? entry.input, input);
    const outputAxes = indicesOf(entry.outputAxes ?? entry.output_axes ?? entry.output, output);
    if (inputAxes.length === 0 || outputAxes.length === 0) throw new Error("one of its parts lists no axes");
    // In the drafts a part is the transformation itself.
    const inner = entry.type === undefined ? entry.transformation : entry;
    parts.push({
      inputAxes,
      outputAxes,
      ...(await parseTransform(inner, narrowed(input, inputAxes), narrowed(output, outputAxes), source)),
    });
  }
  const given = parts.flatMap(({ outputAxes }) => outputAxes);
  if (given.length === 0 || !eachOnce(given, output.rank ?? given.length))
    throw new Error("its parts must give each output axis once");
  const join = (routes: (Route & Omit<Part, "mapping">)[], inputs: number, outputs: number): Route => {
    const reason = routes.find((route) => !route.mapping)?.reason;
    return reason === undefined ? { mapping: byDimension(inputs, outputs, routes as Part[]) } : { reason };
  };
  const forward = join(
    parts.map(({ forward, inputAxes, outputAxes }) => ({ ...forward, inputAxes, outputAxes })),
    input.rank,
    given.length,
  );
  if (
    eachOnce(
      parts.flatMap(({ inputAxes }) => inputAxes),
      input.rank,
    )
  ) {
    const reversed = parts.map(({ backward, inputAxes, outputAxes }) => ({
      ...backward,
      inputAxes: outputAxes,
      outputAxes: inputAxes,
    }));
    return { forward, backward: join(reversed, given.length, input.rank) };
  }
  if (forward.mapping?.kind === "affine") return bothWays(forward.mapping, "byDimension");
  return {
    forward,
    backward: { reason: "its byDimension transformation does not use each axis once, so it cannot be inverted" },
  };
}
