// What the user is told of an import: the first rows, how many matched, and what was left out.
import { unreadable } from "../delimited";
import type { Grouping } from "../places";
import { where } from "./codes";
import type { Join } from "./join";
import { looksLikeWell } from "./key-names";
import { counted, type SheetLog } from "./log";
import { REASONS, type Reason, type SheetMatch } from "./reading";
import type { Placed } from "./wells";

const PREVIEW_ROWS = 6;
const MOST_LISTED = 20;

export function fillPreview({ sheet, log, rows }: Join, placed?: Placed, places?: Grouping): void {
  log.reading.preview = [...rows.subarray(0, PREVIEW_ROWS)].map((row) => ({
    line: sheet.lineNumber(row),
    cells: log.reading.columns.map((name) => (sheet.has(name) ? sheet.cell(name, row) : "…")),
    place: placed && (places!.paths[places!.codes[placed.rows.indexOf(row)]!] ?? "—"),
  }));
}

/** Counts the rows that have a place, and lists the lines that have none on any plate. */
export function reportMatch(join: Join, { rows, reasons }: Placed, finest: Grouping): SheetMatch {
  const { sheet, keys, log } = join;
  const found = new Uint8Array(sheet.length);
  let matched = 0;
  for (let i = 0; i < rows.length; i++) {
    if (finest.codes[i]! < 0) continue;
    found[rows[i]!] = 1;
    matched++;
  }
  const plate = join.options.entries && keys.plate;
  const names = [plate, ...join.wellKeys, keys.field, keys.object].filter((name) => name !== undefined);
  const unmatched: SheetMatch["unmatched"] = [];
  let first: Reason | undefined;
  const missed = where(join.rows, (row) => !found[row]);
  for (const row of missed) {
    first ??= reasons.get(row);
    join.leaveOut(reasons.get(row)!, row);
    if (unmatched.length < MOST_LISTED)
      unmatched.push({ line: sheet.lineNumber(row), key: names.map((name) => sheet.cell(name, row)).join(" ") });
  }
  const fault =
    first === "unreadPlate" || first === "unreadWell"
      ? "could not be looked up"
      : first === "background"
        ? "is object 0, the background of a label image"
        : "is not in the open data";
  const example = unmatched[0] && `"${unmatched[0].key}" on line ${unmatched[0].line} ${fault}.`;
  if (matched === 0) {
    const [group] = log.reading.leftOut.slice(-1);
    const why = group && `${counted(group.count, "line")} ${REASONS[group.reason]}, from line ${group.lines[0]!.line}.`;
    throw unreadable(log.name, `has no row that matches: ${example ?? why}`);
  }
  if (matched < rows.length) {
    const [part, all] = [matched, rows.length].map((count) => count.toLocaleString("en"));
    log.warn("csv_rows_unmatched", `${part} of ${all} rows of ${log.name} match. ${example ?? ""}`.trim());
  }
  return { matched, unmatched, own: { matched: join.rows.length - missed.length, count: join.rows.length } };
}

/** Titles, comments and what the user chose to leave are only counted. Lines that may have been rows are a doubt. */
export function reportLeftOut(log: SheetLog): void {
  const isChosen = log.reading.choices.some(({ key }) => key === "plate" || key === "map") || !log.reading.keys.plate;
  const doubts = log.reading.leftOut.filter(({ reason, lines }) => {
    if (reason === "title") return lines.some(({ text }) => text.includes(", ") && looksLikeWell(text.split(", ")[0]!));
    return ["note", "margin", "noPlate", "severalPlates"].includes(reason) || (reason === "otherPlate" && !isChosen);
  });
  if (doubts.length === 0) return;
  const parts = doubts.map(({ reason, count, lines: [first] }) => {
    return `${counted(count, "line")} ${REASONS[reason]} (line ${first!.line}: "${first!.text.slice(0, 60)}")`;
  });
  log.warn("csv_lines_left_out", `Left out of ${log.name}: ${parts.join("; ")}.`);
}
