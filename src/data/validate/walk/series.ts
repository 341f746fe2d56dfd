// The bioformats2raw layout.

import { LIMITS } from "../../../base/limits";
import { joinPath } from "../../../base/path";
import { messageOf } from "../../../base/problem";
import { omeOf } from "../../formats/ngff/reader";
import { readOmeXml, XML_KEY } from "../../formats/ome-xml/document";
import { childrenOf, parseOmeXml, type XmlElement } from "../../formats/ome-xml/parse";
import type { Reference } from "../rules/description";
import { counted } from "../rules/place";
import { ROLES, type Role } from "./roles";
import type { Group, Walk } from "./walk";

/** The images of a root, and the node whose metadata lists them. */
export async function findSeries(
  walk: Walk,
  { node, found }: Group,
): Promise<{ role: Role; listedIn: string; images: Reference[] }> {
  const ome = await walk.read(joinPath(node.path, "OME"), "maybe");
  if (ome.kind === "group" && "series" in omeOf(ome.attributes)) {
    const { faults, series } = walk.describe(ome, "series");
    walk.addFaults(ome.path, faults);
    // The paths start at the root, though the list is in the OME group.
    return {
      role: ROLES.series,
      listedIn: ome.path,
      images: series.map((image) => ({ ...image, path: `../${image.path}` })),
    };
  }
  const images: Reference[] = [];
  while (!found.kinds.has("plate") && images.length < LIMITS.fieldsPerWell) {
    const path = String(images.length);
    const { kind } = await walk.read(joinPath(node.path, path), "optional");
    if (kind === "absent" && images.length === 0) {
      const message = `A bioformats2raw root must hold images in the groups "0", "1" and so on, and there is no "0". Copy them there, or list them as series in the OME group.`;
      walk.error("bf2raw_no_images", node.path, "", message);
    }
    if (kind === "absent" || kind === "unknown") break;
    images.push({ path, location: "" });
  }
  return { role: ROLES.numbered, listedIn: node.path, images };
}

export async function checkOmeXml(walk: Walk, root: string, imageCount: number): Promise<void> {
  const { store, signal } = walk.options;
  if (!store) return;
  const key = joinPath(root, XML_KEY);
  let ome: XmlElement;
  const xml = await readOmeXml(store, key, signal).catch((error) => walk.failed(error, key) ?? null);
  if (xml === null) return;
  if (xml === undefined)
    return walk.warn(
      "ome_xml_missing",
      root,
      "",
      `A bioformats2raw root should have the file ${XML_KEY}. Copy it there.`,
    );
  try {
    ome = parseOmeXml(xml);
  } catch (error) {
    return walk.error(
      "ome_xml_invalid",
      key,
      "",
      `The file is not valid OME-XML (${messageOf(error)}). Convert the images again, or mend it.`,
    );
  }
  const images = childrenOf(ome, "Image");
  if (imageCount > 0 && images.length !== imageCount) {
    const message = `The file describes ${counted(images.length, "image")}, but the store has ${imageCount}. There must be one Image element for each, in the same order.`;
    walk.error("ome_xml_image_count_mismatch", key, "", message);
  }
  const parts = [...ome.children, ...images.flatMap((image) => childrenOf(image, "Pixels")[0]?.children ?? [])];
  const data = parts.find(({ name }) => ["BinData", "BinaryOnly", "TiffData"].includes(name));
  if (data)
    walk.error("ome_xml_invalid", key, "", `The file may not hold ${data.name}. Put MetadataOnly in its place.`);
}
