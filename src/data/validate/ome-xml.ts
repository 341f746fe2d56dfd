import { SaxesParser } from "saxes";
import { LIMITS } from "../../base/limits";
import { decodeText } from "../../base/text";
import { absentIfRefused } from "../stores/absence";
import type { Store } from "../stores/store";

export const XML_KEY = "OME/METADATA.ome.xml";

export interface XmlElement {
  /** Without its namespace. */
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: XmlElement[];
}

/** These make up most of a large document, and say nothing that is checked or shown. */
const SKIPPED = ["StructuredAnnotations", "ROI"];

export async function readOmeXml(store: Store, key: string, signal?: AbortSignal): Promise<string | undefined> {
  const bytes = await store.get(key, { signal, optional: true, maxBytes: LIMITS.metadataBytes }).catch(absentIfRefused);
  const text = bytes && decodeText(bytes);
  return text && /^\s*<(!doctype html|html)/i.test(text) ? undefined : text;
}

/** Throws if the text is not well-formed OME-XML. */
export function parseOmeXml(xml: string): XmlElement {
  const open: XmlElement[] = [{ name: "", attributes: {}, text: "", children: [] }];
  const parser = new SaxesParser();
  let skipping = 0;
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name: name.replace(/^.*:/, ""), attributes, text: "", children: [] };
    if (skipping > 0 || SKIPPED.includes(element.name)) return void skipping++;
    open.at(-1)!.children.push(element);
    open.push(element);
  });
  parser.on("text", (text) => {
    if (skipping === 0) open.at(-1)!.text += text.trim();
  });
  parser.on("closetag", () => void (skipping > 0 ? skipping-- : open.pop()));
  parser.write(xml).close();
  const [root] = open[0]!.children;
  if (root?.name !== "OME") throw new Error("its root element is not OME");
  return root;
}

export const childrenOf = (element: XmlElement | undefined, name: string) =>
  element?.children.filter((child) => child.name === name) ?? [];
