import { isObject, type JsonObject, nestsDeeper, objectOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { membersOf, respellMultiscale } from "../../formats/ngff/draft-nodes";
import { Description, type Version } from "./description";
import { checkImageLabel, checkLabelList } from "./labels";
import { checkMultiscales } from "./multiscales";
import { checkOmero } from "./omero";
import { LIST, OBJECT, Place, shape, show, TEXT } from "./place";
import { checkPlate, checkWell } from "./plate";
import { checkScene } from "./systems";
import { checkVersion, versionOf } from "./version";

const LAYOUT = shape<3>("the number 3", (v) => v === 3);

/** By kind of document: the key that marks it, and its rules. */
const KINDS = {
  plate: ["plate", checkPlate],
  well: ["well", checkWell],
  scene: ["scene", checkScene],
  label: ["image-label", checkImageLabel],
  image: ["multiscales", checkMultiscales],
  labels: ["labels", checkLabelList],
  bf2raw: ["bioformats2raw.layout", (ome) => ome.must("bioformats2raw.layout", LAYOUT, "the layout's version, 3")],
  series: ["series", checkSeries],
} satisfies Record<string, [string, (ome: Place, found: Description) => unknown]>;

export type Kind = keyof typeof KINDS;
export const KIND_NAMES = Object.keys(KINDS) as Kind[];

export interface Expectation {
  /** The version to hold the document to, whatever it states. */
  version?: Version | undefined;
  /** For a document that shows no version. */
  fallback?: Version | undefined;
  /** What it must be. Whatever else it holds is checked too. */
  kind?: Kind | undefined;
  rankElsewhere?: Description["rankElsewhere"];
}

function checkSeries(ome: Place, found: Description): void {
  const paths = ome.must("series", LIST, "the paths of the images")?.items(TEXT, "an image's path") ?? [];
  for (const { value, location } of paths) found.series.push({ path: value, location });
}

/** Where the metadata is. If that is the wrong place for the version, it is still checked. */
function findBlock(root: Place, version: Version, kind: Kind | undefined): Place {
  if (version >= 5) {
    const ome = root.must("ome", OBJECT, "all OME-Zarr metadata inside it, as is required from 0.5 on");
    // Converters such as omero-cli-zarr leave the version out of a 0.5 labels group.
    if (ome) checkVersion(ome, version, kind === "labels" && version === 5 ? "should" : "must");
    return ome ?? root;
  }
  if (!isObject(root.at("ome").value) || KIND_NAMES.some((kind) => root.has(KINDS[kind][0]))) return root;
  root.at("ome").error("version_invalid", `In 0.${version} the metadata is not wrapped in ome. Unwrap it, or use 0.5.`);
  return root.at("ome");
}

/** The typed nodes of RFC-8 have no settled rules, so only the arrays and images that they name are followed. */
function describeDraftNode(node: JsonObject, found: Description): Description {
  const message = `${show(node.version)} is a draft whose nodes have no settled rules, so only the arrays are checked. Convert the store to 0.6 to share it.`;
  new Place(node.version, "ome.version", found.faults).warn("version_draft", message);
  if (node.type !== "multiscale") {
    for (const path of membersOf(node).names.keys()) found.parts.push({ path, location: "ome.nodes" });
    found.kinds.add("collection");
    return found;
  }
  const respelled = new Description(found.version);
  checkMultiscales(new Place(respellMultiscale(node), "ome", []), respelled);
  found.kinds.add("image");
  for (const { axes, levels } of respelled.pyramids) {
    const located = levels.map((level, i) => ({ ...level, location: `ome.nodes.${i}.path` }));
    found.pyramids.push({ location: "ome", axes, levels: located });
  }
  return found;
}

/** Checks a group's attributes, with no I/O. */
export function describeAttributes(attributes: unknown, expected: Expectation = {}): Description {
  const version = expected.version ?? versionOf(objectOf(attributes)) ?? expected.fallback ?? 4;
  const found = new Description(version, expected.rankElsewhere);
  const root = new Place(attributes, "", found.faults);
  if (nestsDeeper(attributes, LIMITS.metadataDepth)) {
    root.error("limit_exceeded", `The attributes nest more than ${LIMITS.metadataDepth} levels deep. Flatten them.`);
    return found;
  }
  if (!isObject(attributes)) {
    root.error("value_invalid", `Attributes must be an object, not ${show(attributes)}. Give the parsed JSON.`);
    return found;
  }
  const node = objectOf(attributes.ome);
  if (version >= 9 && Array.isArray(node.nodes) && !node.multiscales) return describeDraftNode(node, found);
  const ome = findBlock(root, version, expected.kind);
  // Other programs use these plain words for attributes of their own, which before 0.5 share the object.
  const marks = (kind: Kind) =>
    ome.has(KINDS[kind][0]) && (found.kinds.size === 0 || !["labels", "series"].includes(kind));
  for (const kind of KIND_NAMES) {
    if (kind !== expected.kind && !(marks(kind) && (kind !== "scene" || version >= 5))) continue;
    found.kinds.add(kind);
    KINDS[kind][1](ome, found);
  }
  if (found.kinds.has("scene") && version < 6) {
    ome
      .at("scene")
      .error("version_invalid", `Scenes came with 0.6, and this is 0.${version}. Convert the store to 0.6.`);
  }
  checkOmero(ome, found);
  if (found.kinds.size === 0 && !ome.has("omero")) {
    const message =
      "There is no OME-Zarr metadata here: no multiscales, plate, well, scene, labels or bioformats2raw.layout. Check the image or plate itself, or add its metadata.";
    ome.error("not_ome_zarr", message);
  }
  return found;
}
