// What the user types to go somewhere: "B7", "B2, C5", and in a screen "P3", "P3 B7" or "P1 B2, P3 C5".
import { joinPath } from "../../base/path";
import { findWell, type PlateInfo } from "../../model/plate";
import type { Screen } from "../../model/screen";

export type Places = { paths: string[] } | { fault: string };

export function wellsNamed(plate: PlateInfo, text: string, plateName = "This plate"): Places {
  const names = findWell(plate, text) ? [text] : text.split(/[\s,;]+/).filter(Boolean);
  const wrong = names.find((name) => !findWell(plate, name));
  if (wrong) return { fault: `${plateName} has no well ${wrong}.` };
  return { paths: names.map((name) => findWell(plate, name)!.path) };
}

/** The entry with the longest name that `text` begins with, and what follows it. */
function leadingEntry({ entries }: Screen, text: string) {
  const begins = (name: string, own: string) => own.startsWith(name) && /^($|[\s/:])/.test(own.slice(name.length));
  const exact = entries.filter(({ name }) => begins(name, text));
  const found = exact.length > 0 ? exact : entries.filter(({ name }) => begins(name.toLowerCase(), text.toLowerCase()));
  const [entry] = found.toSorted((a, b) => b.name.length - a.name.length);
  return entry && { name: entry.name, rest: text.slice(entry.name.length).replace(/^[\s/:]+/, "") };
}

/**
 * A well without a plate is in the plate named before it, or else in `current`. "P3" may be a plate and a well: the
 * plate wins, since the well can be had as "P1 P3".
 */
export async function placesNamed(screen: Screen, text: string, current: string): Promise<Places> {
  const parts = screen.entries.some(({ name }) => name === text.trim()) ? [text] : text.split(/[,;]/);
  const paths: string[] = [];
  let name = current;
  for (const part of parts.map((own) => own.trim()).filter(Boolean)) {
    const leading = leadingEntry(screen, part);
    name = leading?.name ?? name;
    if (leading?.rest === "") {
      if (parts.length > 1) return { fault: `Name wells to compare, as in "${name} B7".` };
      return { paths: [name] };
    }
    const plate = await screen.plate(name).catch(() => undefined);
    const wells = plate && wellsNamed(plate, leading?.rest ?? part, name);
    if (wells && "paths" in wells) paths.push(...wells.paths.map((path) => joinPath(name, path)));
    else if (leading) return wells ?? { fault: `${name} has no wells that can be read.` };
    else return { fault: `There is no "${part}" in the list${plate ? `, and no such well in ${name}` : ""}.` };
  }
  return { paths };
}
