import { isObject, type JsonObject, listOf, objectOf } from "../../../base/json";
import type { Version } from "./description";
import { type Place, show, TEXT } from "./place";

/** Also of a draft or a dialect, such as "0.6.dev2". */
export function parseVersion(text: unknown): Version | undefined {
  const digit = typeof text === "string" ? /^0\.([1-6](?!\d)|9(?=\.?dev\d))/.exec(text)?.[1] : undefined;
  return digit ? (Number(digit) as Version) : undefined;
}

/** The version that a document states, or else the one it is shaped like. Undefined if nothing tells. */
export function versionOf(attributes: JsonObject): Version | undefined {
  if (isObject(attributes.ome)) {
    const { version, scene, multiscales } = attributes.ome;
    const newer = scene || objectOf(listOf(multiscales)[0]).coordinateSystems;
    return Math.max(5, parseVersion(version) ?? (newer ? 6 : 5)) as Version;
  }
  const multiscale = objectOf(listOf(attributes.multiscales)[0]);
  const blocks = [multiscale, attributes.plate, attributes.well, attributes["image-label"]];
  const stated = blocks.map((block) => parseVersion(objectOf(block).version)).find(Boolean);
  if (stated || !multiscale.datasets) return stated;
  if (typeof listOf(multiscale.axes)[0] === "string") return 3;
  return multiscale.axes || objectOf(listOf(multiscale.datasets)[0]).coordinateTransformations ? 4 : 2;
}

/** `holder` is `ome` from 0.5 on, and before that the multiscale, plate, well or label. */
export function checkVersion(holder: Place, version: Version, need: "must" | "should"): void {
  const stated = holder[need]("version", TEXT, `the OME-Zarr version, "0.${version}"`);
  if (!stated || stated.value === `0.${version}` || (version === 6 && stated.value === "0.6rc0")) return;
  if (version === 9 && parseVersion(stated.value) === 9) {
    const message = `${show(stated.value)} is a draft, and is checked as 0.6 with any axes. Few readers open it; convert the store to 0.6 to share it.`;
    stated.warn("version_draft", message);
  } else if (version === 6 && /^0\.6\.?(dev|rc)\d$/.test(stated.value)) {
    stated.warn("version_draft", `${show(stated.value)} is a draft, and is checked as 0.6. Convert the store to 0.6.`);
  } else {
    const message = `The version is ${show(stated.value)}, where "0.${version}" is expected. State one published version throughout the store.`;
    stated.error("version_invalid", message);
  }
}
