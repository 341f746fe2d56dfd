import { isNumeral } from "./header";
import { counted, type SheetLog } from "./log";
import type { Sheet } from "./sheet";

/** 12% is read as 12, so a cell that has lost its percent format is 100 times smaller than its neighbours. */
export function reportMixedPercents(sheet: Sheet, log: SheetLog): void {
  const isPercent = (cell: string) => cell.endsWith("%") && isNumeral(cell);
  for (const name of sheet.names) {
    if (!sheet.sample(name).some(isPercent)) continue;
    const { values, codes } = sheet.column(name, false);
    const isBare = values.map((cell) => !cell.includes("%") && /[1-9]/.test(cell) && isNumeral(cell));
    const bare = codes.filter((code) => isBare[code]);
    if (bare.length === 0) continue;
    const example = `"${values[bare[0]!]}" on line ${sheet.lineNumber(codes.indexOf(bare[0]!))}`;
    const message = `"${name}" in ${log.name} has percentages, and ${counted(bare.length, "number")} without a percent sign (${example}). 12% is read as 12 and 0.12 as 0.12, so give all its cells one format.`;
    log.warn("csv_percent_mixed", message);
  }
}
