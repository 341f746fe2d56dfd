import { type Report, warning } from "../../base/problem";
import type { Question } from "../../model/table";

const WESTERN = "windows-1252";
const CODE_PAGES = {
  [WESTERN]: "Western",
  "windows-1250": "Central European",
  "windows-1251": "Cyrillic",
  "windows-1253": "Greek",
  "windows-1254": "Turkish",
  macintosh: "Mac",
  shift_jis: "Japanese",
  gbk: "Simplified Chinese",
  big5: "Traditional Chinese",
  "euc-kr": "Korean",
  "utf-8": "UTF-8 with damaged characters",
};

function isUnicode(bytes: Uint8Array): boolean {
  if (bytes.subarray(0, 4096).includes(0)) return true;
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/**
 * The code page of a file that is neither UTF-8 nor UTF-16, which nothing in it declares. Western text has lone
 * accented letters; other scripts have runs of high bytes, and then only the user can tell.
 */
export function codePageOf(
  bytes: Uint8Array,
  name: string,
  answer: string | undefined,
  report: Report,
): string | Question | undefined {
  if (isUnicode(bytes)) return undefined;
  if (answer !== undefined && Object.hasOwn(CODE_PAGES, answer)) return answer;
  const run = bytes.findIndex((byte, i) => byte > 127 && bytes[i + 1]! > 127);
  const at = run < 0 ? bytes.findIndex((byte) => byte > 127) : run;
  const start = Math.max(at - 40, bytes.lastIndexOf(10, at) + 1);
  const sample = (page: string) => new TextDecoder(page).decode(bytes.subarray(start, at + 30)).split(/[\r\n]/)[0];
  if (run < 0) {
    const message = `${name} is not UTF-8, so it is read as Western text: "${sample(WESTERN)}". If that is wrong, save it as UTF-8.`;
    report(warning("csv_code_page_assumed", name, message));
    return WESTERN;
  }
  const choices = Object.entries(CODE_PAGES).map(([value, script]) => ({
    value,
    label: `${script}: ${sample(value)}`,
  }));
  return { key: "encoding", message: `${name} is not UTF-8. Which of these reads correctly?`, choices };
}
