import { defined, objectOf, textOf } from "../../../base/json";
import type { Axis } from "../../../model/image";
import { canonicalUnit } from "../../../model/units";

const TYPES: Record<string, string> = { t: "time", c: "channel", z: "space", y: "space", x: "space" };

/** Axes as objects or, before 0.4, as letters. A missing type follows from a conventional name. */
export function parseAxes(entries: unknown[]): Axis[] {
  const taken = new Set<string>();
  return entries.map((entry, index) => {
    const { name: stated, type, unit } = objectOf(entry);
    let name = textOf(entry) || textOf(stated) || `dim_${index}`;
    // Positions are kept by name.
    if (taken.has(name) || name === "__proto__") name = `${name}_${index}`;
    taken.add(name);
    const conventional = Object.hasOwn(TYPES, name.toLowerCase()) ? TYPES[name.toLowerCase()] : undefined;
    const unitName = textOf(unit) || undefined;
    return {
      name,
      ...defined({ type: textOf(type)?.toLowerCase() ?? conventional, unit: unitName && canonicalUnit(unitName) }),
    };
  });
}

/** The last `rank` of t, c, z, y, x, which is what files mean when they name no axes. */
export function conventionalAxes(rank: number): Axis[] {
  return parseAxes(Array.from({ length: rank }, (_, axis) => "tczyx"[axis + 5 - rank]));
}
