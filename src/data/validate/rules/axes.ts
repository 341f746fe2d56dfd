import { canonicalUnit } from "../../../model/units";
import type { AxisRule, Version } from "./description";
import { BOOLEAN, checkUnique, counted, NAME, OBJECT, type Place, shape, show, TEXT } from "./place";

const PREFIX =
  "(yocto|zepto|atto|femto|pico|nano|micro|milli|centi|deci|hecto|kilo|mega|giga|tera|peta|exa|zetta|yotta)?";
const UNITS = {
  space: { pattern: new RegExp(`^(${PREFIX}meter|angstrom|foot|inch|mile|parsec|yard)$`), example: "micrometer" },
  time: { pattern: new RegExp(`^(${PREFIX}second|minute|hour|day)$`), example: "second" },
};
const TYPES = ["space", "time", "channel"];
const TYPES_FROM_06 = [...TYPES, "array", "coordinate", "displacement"];
const LETTER = shape<string>('one of "t", "c", "z", "y" and "x"', (v) => typeof v === "string" && /^[tczyx]$/.test(v));

const ANATOMICAL = shape<string>('"anatomical"', (v) => v === "anatomical");
const OPPOSITES =
  "left right,anterior posterior,inferior superior,dorsal ventral,dorsal palmar,dorsal plantar,rostral caudal,cranial caudal,proximal distal,superficial deep,apical basal,apex base";
const DIRECTIONS = OPPOSITES.split(",")
  .map((pair) => pair.split(" "))
  .flatMap((ends) => [ends.join("-to-"), ends.toReversed().join("-to-")]);
const DIRECTION = shape<string>('a direction such as "left-to-right"', (v) => DIRECTIONS.includes(v as string));

export const axesOfLetters = (letters: string[]): AxisRule[] =>
  letters.map((name) => ({ name, type: name === "t" ? "time" : name === "c" ? "channel" : "space" }));

/** The axes of 0.3. */
export function checkLetterAxes(list: Place<unknown[]>): AxisRule[] | undefined {
  const letters = list.items(LETTER, "the axis's letter");
  checkUnique(letters, "axis name");
  if (letters.length < list.value.length) return undefined;
  const axes = axesOfLetters(letters.map(({ value }) => value));
  checkImageAxes(list, axes, 3);
  return axes;
}

export function checkAxes(list: Place<unknown[]>, version: Version): AxisRule[] | undefined {
  const entries = list.items(OBJECT, "the axis's name, type and unit");
  const names = entries.map((axis) => axis.must("name", NAME, `the axis's name, such as "x"`));
  checkUnique(names, "axis name");
  const axes = entries.map((axis, i) => ({ name: names[i]?.value, type: checkTypeAndUnit(axis, version) }));
  return entries.length === list.value.length ? axes : undefined;
}

function checkTypeAndUnit(axis: Place, version: Version): string | undefined {
  const type = axis.should("type", TEXT, `the kind of axis: "space", "time" or "channel"`);
  const known = version >= 6 ? TYPES_FROM_06 : TYPES;
  if (type && !known.includes(type.value)) {
    type.warn(
      "axis_type_custom",
      `Readers may not know the axis type ${show(type.value)}. Prefer ${known.join(", ")}.`,
    );
  }
  if (version >= 6) {
    axis.may("discrete", BOOLEAN, "whether the axis has only whole steps");
    axis.may("longName", TEXT, "a longer name for the axis");
  }
  if (version >= 9) {
    const orientation = axis.may("orientation", OBJECT, "the axis's anatomical direction");
    orientation?.must("type", ANATOMICAL, `the kind of orientation, "anatomical"`);
    orientation?.must("value", DIRECTION, "the direction in which the axis runs");
  }
  if (type?.value !== "space" && type?.value !== "time") {
    axis.may("unit", TEXT, "the axis's unit");
    return type?.value;
  }
  const { pattern, example } = UNITS[type.value];
  const unit = axis.should("unit", TEXT, `the unit, such as "${example}"`, type.value === "time" ? "hint" : "should");
  if (unit && !pattern.test(unit.value)) {
    const meant = canonicalUnit(unit.value);
    const mend = pattern.test(meant) ? `Write "${meant}".` : `Use a full name, such as "${example}".`;
    unit.warn("axis_unit_unknown", `${show(unit.value)} is not one of the listed units of ${type.value}. ${mend}`);
  }
  return type.value;
}

/** The number, kinds and order of the axes that an image's arrays have. */
export function checkImageAxes(list: Place, axes: AxisRule[], version: Version): void {
  // The drafts of 0.9 allow any.
  if (version >= 9) return;
  if (axes.length < 2 || axes.length > 5) {
    const message = `An image must have 2 to 5 axes, and this has ${axes.length}. List one for each dimension, or split the data.`;
    list.error("axes_count", message);
  }
  // The 0.6 schema and examples let levels lead to plain array coordinates.
  if (version >= 6 && axes.every(({ type }) => type === "array")) return;
  const groups = axes.map(({ type }) => (type === "time" ? 0 : type === "space" ? 2 : 1));
  const [times, others, spaces] = [0, 1, 2].map((group) => groups.filter((each) => each === group).length);
  if (spaces! < 2 || spaces! > 3) {
    const message = `An image must have 2 or 3 axes of type space, and this has ${spaces}. Correct the axes' types.`;
    list.error("axes_types", message);
  }
  if (times! > 1 || others! > 1) {
    const found = times! > 1 ? counted(times!, "time axis", "time axes") : `${others} channel, custom or untyped axes`;
    list.error("axes_types", `An image may not have ${found}: one is the most. Correct the axes' types.`);
  }
  const names = axes.map(({ name }) => name ?? "?");
  if (groups.some((group, i) => group < (groups[i - 1] ?? 0))) {
    const message = `Axes must be in the order time, channel, space, not ${show(names.join(", "))}. Transpose the arrays, and list the axes to match.`;
    list.error("axes_order", message);
  }
  const spatial = names.filter((_, i) => groups[i] === 2).map((name) => name.toLowerCase());
  if (spatial.toSorted().join() === "x,y,z" && spatial.join() !== "z,y,x") {
    list.warn(
      "axes_order",
      `Spatial axes should be in the order z, y, x, not "${spatial.join(", ")}". Transpose the arrays.`,
    );
  }
}
