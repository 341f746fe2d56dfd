export interface JsonLine {
  /** Of the value that starts on this line, or with `closing`, that ends on it. */
  location: string;
  closing?: true;
  depth: number;
  key: string | undefined;
  text: string;
}

/** A list or object of plain values that fits in this many characters takes one line. */
const SHORT = 60;

const isPlain = (value: unknown) => typeof value !== "object" || value === null;

/** JSON laid out as lines that know their place in the document. Those in `apart` get a line of their own. */
export function jsonLines(document: unknown, apart: Set<string>): JsonLine[] {
  const lines: JsonLine[] = [];
  function add(value: unknown, location: string, depth: number, key: string | undefined, comma: string): void {
    if (isPlain(value)) return void lines.push({ location, depth, key, text: JSON.stringify(value) + comma });
    const list = Array.isArray(value);
    const [open, close] = list ? "[]" : "{}";
    const entries = Object.entries(value as object);
    const inner = (name: string) => (location ? `${location}.${name}` : name);
    if (entries.length <= SHORT && entries.every(([name, part]) => isPlain(part) && !apart.has(inner(name)))) {
      const text = entries
        .map(([name, part]) => `${list ? "" : `${JSON.stringify(name)}: `}${JSON.stringify(part)}`)
        .join(", ");
      if (text.length <= SHORT) return void lines.push({ location, depth, key, text: open + text + close + comma });
    }
    lines.push({ location, depth, key, text: open! });
    for (const [i, [name, part]] of entries.entries()) {
      add(part, inner(name), depth + 1, list ? undefined : name, i < entries.length - 1 ? "," : "");
    }
    lines.push({ location, closing: true, depth, key: undefined, text: close + comma });
  }
  add(document, "", 0, undefined, "");
  return lines;
}

/** The line of the value at `location` or, if that is missing, of the nearest value around it. */
export function lineFinder(lines: JsonLine[]): (location: string) => number {
  const starts = new Map(lines.flatMap((line, i) => (line.closing ? [] : [[line.location, i] as const])));
  return (location) => {
    let at = location;
    while (!starts.has(at)) at = at.slice(0, Math.max(0, at.lastIndexOf(".")));
    return starts.get(at)!;
  };
}
