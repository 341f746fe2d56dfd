import { type JsonObject, listOf, objectOf, textOf } from "../../../base/json";
import { type Report, warning } from "../../../base/problem";
import { canonicalUnit } from "../../../model/units";

/** With a suffix too, as in "0.6.dev2" and "0.5-dev-spatialdata". Of 0.9 there are only drafts. */
const KNOWN = /^0\.([1-6](?!\d)|9\.?dev[1-3]$)/;

function inferVersion(ome: JsonObject, multiscale: JsonObject): string {
  const [axis] = listOf(multiscale.axes);
  if (multiscale.coordinateSystems) return "0.6";
  return ome.ome ? "0.5" : axis === undefined ? "0.2" : typeof axis === "string" ? "0.3" : "0.4";
}

/** Images are read by their structure whatever they claim, so this only tells the user what was assumed. */
export function reportAssumptions(
  ome: JsonObject,
  multiscale: JsonObject,
  axes: unknown[],
  path: string,
  report: Report,
): void {
  const stated = [objectOf(ome.ome).version, multiscale.version, ome.version].flatMap(
    (version) => textOf(version) ?? [],
  );
  if (!stated.some((version) => KNOWN.test(version))) {
    const claim =
      stated.length === 0 ? "states no OME-Zarr version" : `states the unknown OME-Zarr version "${stated[0]}"`;
    const message = `The image ${claim}, so it is read as ${inferVersion(ome, multiscale)}, which its metadata resembles. Check its scale and axes.`;
    report(warning("version_inferred", path, message));
  }
  const units = new Set(axes.flatMap((axis) => textOf(objectOf(axis).unit) ?? []));
  const mapped = [...units]
    .filter((unit) => canonicalUnit(unit) !== unit)
    .map((unit) => `"${unit}" as "${canonicalUnit(unit)}"`);
  if (mapped.length > 0) {
    report(
      warning(
        "unit_abbreviated",
        path,
        `Units were read ${mapped.join(", ")}. Write the full names, which other readers need.`,
      ),
    );
  }
}
