import type { LayerTables } from "./layer-tables";
import { sheetName } from "./sheet-imports";
import type { SheetLink } from "./state";

/** An undefined answer is taken back. */
export function answerSheet(
  tables: LayerTables,
  { source }: SheetLink,
  changes: Record<string, string | undefined>,
): void {
  const sheets = tables.state.tables.sheets.map((link): SheetLink => {
    if (link.source !== source) return link;
    const answers = Object.entries({ ...link.answers, ...changes }).filter(([, value]) => value !== undefined);
    return answers.length > 0 ? { source, answers: Object.fromEntries(answers) as Record<string, string> } : { source };
  });
  tables.edit({ sheets });
}

export function removeSheet(tables: LayerTables, source: string): void {
  const { sheets, open, heatMap } = tables.state.tables;
  tables.edit({
    sheets: sheets.filter((link) => link.source !== source),
    open: open === source ? null : open,
    heatMap: heatMap?.table === source ? null : heatMap,
  });
  tables.catalog.sheets.forgetRemoved();
  tables.catalog.sheets.forgetFile(source);
  tables.core.session.problems.clear(({ path }) => path === sheetName(source));
}
