import { SaxesParser } from "saxes";

export interface XmlElement {
  /** Without its namespace. */
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: XmlElement[];
}

/** These make up most of a large document, and say nothing that is checked or shown. */
const SKIPPED = ["StructuredAnnotations", "ROI"];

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

/** The names of the document's images, in its order. */
export const imageNamesOf = (ome: XmlElement) =>
  childrenOf(ome, "Image").map(({ attributes }) => attributes.Name || undefined);
