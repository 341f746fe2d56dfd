import { SaxesParser } from "saxes";

/** The names of an OME-XML document's images, in its order. */
export function parseImageNames(xml: string): (string | undefined)[] {
  const names: (string | undefined)[] = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    if (/(^|:)Image$/.test(name)) names.push(attributes.Name || undefined);
  });
  parser.write(xml).close();
  return names;
}
