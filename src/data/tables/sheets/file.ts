// From a file's bytes to its lines, by what it holds rather than by its name.
import { decompress, isGzip, isWebPage } from "../../../base/bytes";
import { lateModule } from "../../../base/late-code";
import { formatBytes } from "../../../base/limits";
import { ProblemError } from "../../../base/problem";
import { TABLE_LIMITS } from "../../../model/table";
import { codePageOf } from "../code-page";
import { detectDelimiter, type Line, splitLines, textOfFile, unreadable } from "../delimited";
import { findGrids } from "./grids";
import { HEADER_WITHIN } from "./header";
import { headerScore } from "./key-names";
import { findSheet } from "./layout";
import { choicesOf, type SheetLog, Unanswered } from "./log";
import { reportMixedPercents } from "./percents";
import { readPlainList } from "./plain-list";
import type { Sheet } from "./sheet";
import { tabSpaced } from "./spaced";
import type { IsPlate } from "./titles";

const loadWorkbook = lateModule(() => import("./workbook"));
const loadMembers = lateModule(() => import("../../codecs/deflate-members"));
const loadParquet = lateModule(() => import("./parquet-sheet"));

const SAVE_AS = "Save it as .xlsx or CSV.";
const EVERY_WORKSHEET = "*";
const SAMPLE_CHARACTERS = 256 * 1024;

/** By their first bytes. */
const OTHER_FORMATS: [string, string][] = [
  ["\xd0\xcf\x11\xe0", `is an old Excel workbook (.xls), or one with a password. ${SAVE_AS}`],
  ["ARROW1", "is an Arrow or Feather file. Save it as Parquet or CSV."],
  ["SQLite format", "is an SQLite database. Export its table as Parquet or CSV."],
  ["\x89HDF", "is an HDF5 file. Export its table as Parquet or CSV."],
  ["BZh9", "is packed with bzip2. Unpack it, or pack it with gzip."],
  ["\xfd7zXZ", "is packed with xz. Unpack it, or pack it with gzip."],
  ["\x28\xb5\x2f\xfd", "is packed with Zstandard. Unpack it, or pack it with gzip."],
];

const startsWith = (bytes: Uint8Array, start: string) => [...start].every((byte, i) => bytes[i] === byte.charCodeAt(0));

async function unpack(bytes: Uint8Array, name: string): Promise<Uint8Array> {
  // Browsers stop at the end of the first member, and bgzip and cat write several.
  const unpacked = await decompress(bytes, "gzip", TABLE_LIMITS.textBytes).catch(async () =>
    (await loadMembers()).inflateMembers(bytes, TABLE_LIMITS.textBytes).catch(() => {
      throw unreadable(name, "is a gzip file that is damaged or cut short. Copy it again.");
    }),
  );
  if (unpacked) return unpacked;
  const message = `${name} unpacks to more than the limit of ${formatBytes(TABLE_LIMITS.textBytes)}.`;
  throw new ProblemError("limit_exceeded", name, message);
}

/** No code page has control characters in its text. In UTF-16, any byte may be half of a letter. */
function isBinary(bytes: Uint8Array): boolean {
  const head = bytes.subarray(0, 4096);
  if (startsWith(head, "\xff\xfe") || startsWith(head, "\xfe\xff") || head.subarray(0, 2).includes(0)) return false;
  const controls = head.filter((byte) => byte < 9 || (byte > 13 && byte < 26) || (byte > 27 && byte < 32));
  return controls.length > Math.max(1, head.length / 50);
}

function readText(bytes: Uint8Array, log: SheetLog): { text: string; delimiter: string } {
  const { name } = log;
  if (/(^|[/\\])~\$[^/\\]*\.xls\w?$/i.test(name))
    throw unreadable(
      name,
      'is no table, but the lock file of an open workbook. Use the file without "~$" in its name.',
    );
  if (isBinary(bytes))
    throw unreadable(name, `is no table: it is neither text, .xlsx nor Parquet. If it opens in Excel: ${SAVE_AS}`);
  const codePage = codePageOf(bytes, name, log.answers.encoding, (problem) => log.problems.push(problem));
  if (typeof codePage === "object") throw new Unanswered(codePage);
  const whole = textOfFile(bytes, name, codePage);
  // Excel's own hint. Its line stays, empty, so that line numbers hold.
  const hint = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(whole);
  const text = whole.slice(hint?.[0].length ?? 0);
  const sample = text.slice(0, SAMPLE_CHARACTERS).replace(/^#[ #].*\n/gm, "");
  const delimiter = hint?.[1] ?? detectDelimiter(sample);
  // R and NumPy part cells with spaces unless they are told otherwise. Then a comma can only be in a value.
  const bare = sample.split("\n", HEADER_WITHIN).map((line) => line.replace(/"[^"]*"|\d,\d/g, "x").trim());
  const isSpaced =
    !hint && !bare.some((line) => line.includes(delimiter)) && bare.filter((line) => line.includes(" ")).length > 1;
  if (!isSpaced || (delimiter === "\t" && sample.includes("\t"))) return { text, delimiter };
  const spaced = tabSpaced(text);
  log.leaveOutUneven(
    spaced.uneven,
    "fewer",
    "Nothing shows which cells are blank. Write NA in them, or save it as CSV.",
  );
  return { text: spaced.text, delimiter: "\t" };
}

async function readWorkbook(bytes: Uint8Array, log: SheetLog, isPlate: IsPlate | undefined): Promise<Line[]> {
  const all = (await loadWorkbook()).readWorkbook(bytes, log.name).filter(({ lines }) => lines.length > 0);
  if (all.length === 0) throw unreadable(log.name, "is a workbook with nothing in it.");
  const visible = all.filter(({ hidden }) => !hidden);
  const tables = visible.filter(({ lines }) => {
    const top = lines.slice(0, HEADER_WITHIN);
    const isHeader = ({ cells }: Line) => headerScore(cells) > 0 && cells.filter(Boolean).length > 1;
    // A page of notes often has a line "Plate", and the plate's name beside it.
    const places = ({ cells }: Line) => headerScore(cells) > 1 || !cells.some((cell) => /^plate/i.test(cell));
    return top.some((line) => isHeader(line) && places(line)) || findGrids(top).length > 0;
  });
  const ofPlates = tables.filter(({ name }) => isPlate?.(name));
  const choices = choicesOf(all.map(({ name }) => name));
  if (ofPlates.length > 1) choices.push({ value: EVERY_WORKSHEET, label: "Each for the plate of its name" });
  const likely = tables.length > 0 ? tables : visible;
  const only = likely.length === 1 ? likely[0]!.name : undefined;
  const evident = ofPlates.length > 1 && ofPlates.length === tables.length ? EVERY_WORKSHEET : only;
  const chosen = log.choose("worksheet", `Which sheet of ${log.name} is to be read?`, choices, evident);
  const pages = chosen === EVERY_WORKSHEET ? ofPlates : all.filter(({ name }) => name === chosen);
  for (const { name, lines } of pages) if (ofPlates.some((page) => page.name === name)) lines[0]!.plate = name;
  for (const page of chosen === EVERY_WORKSHEET ? tables : [])
    if (!pages.includes(page)) for (const line of page.lines) log.leaveOut("otherPlate", line);
  return pages.flatMap(({ lines }) => lines);
}

/** `delimiter` is empty for a file that is not text. */
export async function readSheetFile(
  packed: Uint8Array,
  log: SheetLog,
  isPlate: IsPlate | undefined,
): Promise<{ sheet: Sheet; delimiter: string }> {
  const { name } = log;
  const bytes = isGzip(packed) ? await unpack(packed, name) : packed;
  const [, refusal] = OTHER_FORMATS.find(([start]) => startsWith(bytes, start)) ?? [];
  if (refusal) throw unreadable(name, refusal);
  if (isWebPage(bytes) || startsWith(bytes, "<?xml"))
    throw unreadable(name, `is a web page or XML, not a table. Check its address. If it opens in Excel: ${SAVE_AS}`);
  if (startsWith(bytes, "PAR1\x15"))
    return { sheet: await (await loadParquet()).parquetSheet(bytes, log), delimiter: "" };
  const { text, delimiter } = startsWith(bytes, "PK\x03\x04")
    ? { text: undefined, delimiter: "" }
    : readText(bytes, log);
  const sheet =
    text === undefined
      ? findSheet(await readWorkbook(bytes, log, isPlate), "", log, isPlate)
      : (readPlainList(text, delimiter, log, isPlate) ??
        findSheet(splitLines(text, delimiter, name), delimiter, log, isPlate));
  reportMixedPercents(sheet, log);
  return { sheet, delimiter };
}
