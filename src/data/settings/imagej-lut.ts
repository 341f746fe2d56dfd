import { ProblemError } from "../../base/problem";
import { decodeText } from "../../base/text";

const RAW_SIZES = [768, 970];
const NIH_HEADER_BYTES = 32;
const LARGEST_FILE_BYTES = 64 * 1024;

/** Reads an ImageJ `.lut` in any of its three layouts into 256 × RGB. */
export function parseImageJLut(name: string, bytes: Uint8Array): Uint8Array {
  const refuse = (why: string) =>
    new ProblemError("lut_invalid", name, `"${name}" is not an ImageJ lookup table: ${why}.`);
  if (bytes.length > LARGEST_FILE_BYTES) throw refuse("it is far too large to be one");
  if (String.fromCharCode(...bytes.subarray(0, 4)) === "ICOL" && bytes.length >= NIH_HEADER_BYTES) {
    const count = bytes[6]! * 256 + bytes[7]!;
    if (count < 1 || count > 256 || bytes.length < NIH_HEADER_BYTES + 3 * count)
      throw refuse(`it should hold ${count} colours but does not`);
    return fromPlanes(bytes.subarray(NIH_HEADER_BYTES), count);
  }
  if (RAW_SIZES.includes(bytes.length)) return fromPlanes(bytes, 256);

  const rows = decodeText(bytes)
    .split(/\r\n?|\n/)
    .map((line) =>
      line
        .split(/[\s,;"]+/)
        .filter(Boolean)
        .map(Number),
    )
    // Headings and titles are not numbers.
    .filter((row) => row.length >= 3 && row.every(Number.isFinite));
  if (rows.length !== 256) throw refuse(`it has ${rows.length} rows of numbers instead of 256`);
  const bad = rows.findIndex(
    (row) => row.length > 4 || row.length !== rows[0]!.length || row.slice(-3).some((v) => v < 0 || v > 255),
  );
  if (bad >= 0) throw refuse(`colour ${bad + 1} is not red, green and blue from 0 to 255`);
  return Uint8Array.from(
    rows.flatMap((row) => row.slice(-3)),
    Math.round,
  );
}

/** `count` reds, then greens, then blues. A short table is stretched as ImageJ does it. */
function fromPlanes(planes: Uint8Array, count: number): Uint8Array {
  return Uint8Array.from({ length: 768 }, (_, i) => {
    const at = (Math.floor(i / 3) * count) / 256;
    const entry = (index: number) => planes[(i % 3) * count + Math.min(index, count - 1)]!;
    return entry(Math.floor(at)) * (1 - (at % 1)) + entry(Math.floor(at) + 1) * (at % 1);
  });
}
