// The transformations that are one matrix. Each throws an Error whose message is a clause about the transformation.

import { isObject, type JsonObject, listOf, numberOf, textOf } from "../../../../base/json";
import { LIMITS } from "../../../../base/limits";
import type { Axis } from "../../../../model/image";
import {
  type Affine,
  affine,
  axisIndices,
  identity,
  invertAffine,
  type Route,
  scaleThenShift,
  selection,
} from "../../../../model/mapping";

export interface BothWays {
  forward: Route;
  backward: Route;
}

/** One end of a transformation. Inside a sequence, the axes' names and even their number can be unknown. */
export interface End {
  rank?: number | undefined;
  axes?: Axis[] | undefined;
}

export function bothWays(mapping: Affine, type: string): BothWays {
  const inverse = invertAffine(mapping);
  const why =
    mapping.inputs === mapping.outputs ? "flattens space" : `maps ${mapping.inputs} axes to ${mapping.outputs}`;
  return {
    forward: { mapping },
    backward: inverse
      ? { mapping: inverse }
      : { reason: `its ${type} transformation ${why}, so it cannot be inverted` },
  };
}

/** Axes given by position or, in the drafts, by name. */
export function indicesOf(stated: unknown, { rank = LIMITS.axes, axes }: End): number[] {
  if (listOf(stated).length > LIMITS.axes) throw new Error(`it lists more than ${LIMITS.axes} axes`);
  return listOf(stated).map((entry) => {
    const named = axes?.findIndex(({ name }) => name === entry) ?? -1;
    const index = named >= 0 ? named : numberOf(entry);
    if (index !== undefined && Number.isInteger(index) && index >= 0 && index < rank) return index;
    throw new Error(`it names the axis ${JSON.stringify(entry)}, which is not there`);
  });
}

function numbersOf(stated: unknown[]): number[] {
  const numbers = stated.flat().map(numberOf);
  if (numbers.length > 0 && numbers.every((number) => number !== undefined)) return numbers;
  throw new Error("its parameters are not all numbers");
}

/** The earliest draft writes a matrix flat, so the number of inputs has to say where its rows end. */
function rowsOf(stated: unknown[], columns: number): number[][] {
  const numbers = numbersOf(stated);
  const ragged = stated.some((row) => Array.isArray(row) && row.length !== columns);
  if (ragged || numbers.length % columns !== 0 || numbers.length / columns > LIMITS.axes + 1) {
    throw new Error(`its matrix must have rows of ${columns} numbers`);
  }
  return axisIndices(numbers.length / columns).map((row) => numbers.slice(row * columns, (row + 1) * columns));
}

/** `parameters` are what is stated under the type's name, or was read from its `path`. */
export function parseMatrix(type: string, parameters: unknown[], rank: number, output: End): BothWays {
  if (type === "scale" || type === "translation") {
    const numbers = numbersOf(parameters);
    if (numbers.length !== rank) throw new Error(`it has ${numbers.length} numbers for ${rank} axes`);
    const [ones, zeros] = [numbers.map(() => 1), numbers.map(() => 0)];
    return bothWays(type === "scale" ? scaleThenShift(numbers, zeros) : scaleThenShift(ones, numbers), type);
  }
  if (type === "rotation") return bothWays(affine(rowsOf(parameters, rank).map((row) => [...row, 0])), type);
  const rows = rowsOf(parameters, rank + 1);
  // Some writers keep the last row of a homogeneous matrix.
  const homogeneous =
    rows.length === (output.rank ?? rank) + 1 && rows.at(-1)!.every((value, i) => value === (i === rank ? 1 : 0));
  return bothWays(affine(homogeneous ? rows.slice(0, -1) : rows), type);
}

export function parseMapAxis({ mapAxis }: JsonObject, input: End & { rank: number }, output: End): BothWays {
  // The drafts map output names to input names.
  const stated = isObject(mapAxis) ? output.axes?.map(({ name }) => textOf(mapAxis[name])) : mapAxis;
  const sources = indicesOf(stated, input);
  if (sources.length === 0) throw new Error("it lists no axes");
  return bothWays(selection(input.rank, sources), "mapAxis");
}

export function parseProjectAxis(transform: JsonObject, input: End & { rank: number }, output: End): BothWays {
  const dropped = indicesOf(transform.droppedInputs ?? transform.dropped_inputs, input);
  const created = indicesOf(transform.createdOutputs ?? transform.created_outputs, output);
  const sources = axisIndices(input.rank).filter((axis) => !dropped.includes(axis));
  for (const axis of created.toSorted((a, b) => a - b)) sources.splice(axis, 0, -1);
  if (sources.length === 0) throw new Error("it drops every axis");
  const back = axisIndices(input.rank).map((axis) => sources.indexOf(axis));
  return {
    forward: { mapping: selection(input.rank, sources) },
    backward:
      dropped.length > 0
        ? { reason: "its projectAxis transformation drops an axis, so it cannot be inverted" }
        : { mapping: selection(sources.length, back) },
  };
}

export const parseIdentity = (rank: number) => bothWays(identity(rank), "identity");

/** Between systems that share axes by name. An axis that only one of them has is 0 there. */
export function matchByName(input: Axis[], output: Axis[]): BothWays {
  const onto = (from: Axis[], to: Axis[]) => ({
    mapping: selection(
      from.length,
      to.map(({ name }) => from.findIndex((axis) => axis.name === name)),
    ),
  });
  return { forward: onto(input, output), backward: onto(output, input) };
}
