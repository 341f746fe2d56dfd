import { isObject } from "../../base/json";
import type { DeepPartial, ViewPatch } from "./view-state";

/** Objects merge by key, `layers` by position, and all else replaces. What is not touched keeps its identity. */
export function merge<T>(base: T, patch: NoInfer<DeepPartial<T> | T> | undefined): T {
  if (patch === undefined) return base;
  if (!isObject(base) || !isObject(patch)) return patch as T;
  const merged: Record<string, unknown> = { ...base };
  for (const [key, value] of Object.entries(patch)) {
    if (value === undefined) continue;
    const old = Object.hasOwn(merged, key) ? merged[key] : undefined;
    if (key === "layers" && Array.isArray(old) && Array.isArray(value)) {
      merged[key] = Array.from(
        { length: Math.max(old.length, value.length) },
        (_, i) => merge(old[i], value[i] ?? undefined) ?? {},
      );
      // A range and a list of classes do not mix.
    } else merged[key] = key === "filter" && isObject(value) && "column" in value ? value : merge(old, value);
  }
  return merged as T;
}

/** A state as `getState` gives it replaces the current one, so that layers and options it lacks go away. */
export function isWhole(patch: ViewPatch): boolean {
  const { version, camera, plane, position, projection, layers } = patch;
  const present = [version, camera?.center, camera?.scale, plane, position, projection].every(
    (part) => part !== undefined,
  );
  return present && layers?.every((layer) => layer?.source !== undefined && layer.channels !== undefined) === true;
}
