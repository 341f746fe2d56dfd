import { LOCAL } from "../../data/stores/source";
import type { ImportResult } from "../../data/tables/worker/service";
import type { LayerTables } from "./layer-tables";
import { platesIn } from "./screen-tables";
import { isNamesake, type Namesake, sourceFor } from "./sheet-names";

async function haveSameBytes(a: Blob, b: Blob): Promise<boolean> {
  if (a.size !== b.size) return false;
  // A file that has been saved anew since it was dropped can no longer be read.
  const buffers = await Promise.all([a.arrayBuffer(), b.arrayBuffer()]).catch(() => []);
  const [first, second] = buffers.map((buffer) => new Uint8Array(buffer));
  return first?.every((byte, at) => byte === second![at]) ?? false;
}

/** What is to stand for a file that is dropped on a screen, going by the plates that it and its namesakes describe. */
export async function sourceOnScreen({ catalog, loads, state }: LayerTables, file: File): Promise<string> {
  const links = state.tables.sheets.filter(({ source }) => isNamesake(source, file.name));
  if (links.length === 0) return LOCAL + file.name;
  const platesOf = (result: ImportResult | undefined) =>
    result && "table" in result ? platesIn(catalog, loads, result.table.id) : [];
  const namesakes = links.map(async (link): Promise<Namesake> => {
    const { source } = link;
    const held = catalog.files.get(source);
    if (!held) return { source, isMissing: true, isSpent: false, plates: [] };
    // Its number may be part of its own name, and then it is another file.
    if (held.name !== file.name) return { source, isMissing: false, isSpent: false, plates: [] };
    const result = await catalog.sheet(link);
    const plates = await platesOf(result);
    const isOfNoPlate = !result || (!("question" in result) && plates.length === 0);
    return { source, isMissing: false, isSpent: isOfNoPlate || (await haveSameBytes(held, file)), plates };
  });
  // Such files raise the same questions, but which plate one of them is says nothing of the next.
  const answers = Object.entries(links.at(-1)!.answers ?? {}).filter(([key]) => !/plate/i.test(key));
  const plates = await platesOf(await catalog.sheets.tryOut(file, Object.fromEntries(answers)));
  return sourceFor(file.name, plates, await Promise.all(namesakes));
}
