// Which sheets of a screen give a column its values, plate by plate.
import { foldedName } from "../../data/tables/worker/well-column";

export interface PooledSheet {
  key: string;
  name: string;
  level: string;
  /** Its columns of values. */
  values: string[];
  plates: string[];
}

export interface Part<Sheet> {
  sheet: Sheet;
  /** Those of its plates that it is used for. */
  plates: string[];
}

/** Plates that two sheets have a column for. The sheets go by their names. */
export interface Overlap {
  column: string;
  plates: string[];
  used: string;
  unused: string;
}

/** Each plate goes to the first sheet that has it. Two sheets of one plate would be averaged by well. */
function shareOut<Sheet extends PooledSheet>(sheets: Sheet[]) {
  const owners = new Map<string, Sheet>();
  const parts: Part<Sheet>[] = [];
  const lost: { sheet: Sheet; to: Sheet; plates: string[] }[] = [];
  for (const sheet of sheets) {
    const byOwner = new Map<Sheet, string[]>();
    for (const plate of sheet.plates) {
      const owner = owners.get(plate) ?? sheet;
      owners.set(plate, owner);
      if (!byOwner.get(owner)?.push(plate)) byOwner.set(owner, [plate]);
    }
    for (const [to, plates] of byOwner) {
      if (to === sheet) parts.push({ sheet, plates });
      else lost.push({ sheet, to, plates });
    }
  }
  return { parts, lost };
}

/** A column of `chosen`, with the same column of the other sheets for the plates that it lacks. */
export function poolOfColumn<Sheet extends PooledSheet>(chosen: Sheet, sheets: Sheet[], column: string) {
  const folded = foldedName(column);
  const others = sheets.filter(
    ({ key, level, values }) =>
      key !== chosen.key && level === chosen.level && values.some((name) => foldedName(name) === folded),
  );
  const { parts, lost } = shareOut([chosen, ...others]);
  const overlaps = lost.map(
    ({ sheet, to, plates }): Overlap => ({ column, plates, used: to.name, unused: sheet.name }),
  );
  return { parts, overlaps };
}

/**
 * Every column of every sheet, with the columns that come from the same parts together. A sheet that has lost a plate
 * to an earlier one has its column in a further pool, so that it can still be chosen and searched.
 */
export function allPools<Sheet extends PooledSheet>(sheets: Sheet[]): { parts: Part<Sheet>[]; columns: string[] }[] {
  const holders = new Map<string, Map<Sheet, string>>();
  for (const sheet of sheets) {
    for (const name of sheet.values) {
      let id = `${sheet.level} ${foldedName(name)}`;
      // A sheet's own "a" and "A" are two columns.
      if (holders.get(id)?.has(sheet)) id += `\0${name}`;
      holders.set(id, (holders.get(id) ?? new Map()).set(sheet, name));
    }
  }
  const places = new Map(sheets.map((sheet, place) => [sheet, place]));
  const pools = new Map<string, { parts: Part<Sheet>[]; columns: string[] }>();
  for (const names of holders.values()) {
    for (let left = [...names.keys()]; left.length > 0; ) {
      const { parts, lost } = shareOut(left);
      if (parts.length === 0) break;
      const id = parts
        .map(({ sheet, plates }) => [places.get(sheet), plates.length < sheet.plates.length && plates])
        .join("\0");
      if (!pools.has(id)) pools.set(id, { parts, columns: [] });
      pools.get(id)!.columns.push(names.get(parts[0]!.sheet)!);
      left = [...new Set(lost.map(({ sheet }) => sheet))];
    }
  }
  return [...pools.values()].sort((a, b) => places.get(a.parts[0]!.sheet)! - places.get(b.parts[0]!.sheet)!);
}
