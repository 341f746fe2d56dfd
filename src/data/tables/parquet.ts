import { type AsyncBuffer, parquetMetadata, parquetRead, parquetSchema } from "hyparquet";
import { lateWebAssembly } from "../../base/late-code";
import { LIMITS } from "../../base/limits";
import { isCancellation, messageOf, ProblemError } from "../../base/problem";
import { checkLimit } from "../../model/table";
import { columnOfValues } from "../../model/table-column";
import type { Store } from "../stores/store";
import { addColumn, type Frame, invalidTable } from "./frame";

const TAIL_BYTES = 64 * 1024;
/** hyparquet reads these itself; the others cost another download. */
const BUILT_IN = ["UNCOMPRESSED", "SNAPPY"];

const loadCompressors = lateWebAssembly("compressed Parquet", () => import("hyparquet-compressors"));

const bufferOf = (bytes: Uint8Array) => new Uint8Array(bytes).buffer;

type Ranges = Pick<Store, "getRange" | "getSuffix">;

async function readFooter(store: Ranges, key: string): Promise<ArrayBuffer> {
  const tail = await store.getSuffix(key, TAIL_BYTES);
  if (!tail) throw invalidTable(key, "is missing");
  if (tail.length < 12 || String.fromCharCode(...tail.subarray(-4)) !== "PAR1")
    throw invalidTable(key, "is not Parquet");
  const length = new DataView(bufferOf(tail.subarray(-8))).getUint32(0, true) + 8;
  if (length > LIMITS.metadataBytes) throw invalidTable(key, "has a footer that is too large");
  return bufferOf(length <= tail.length ? tail : ((await store.getSuffix(key, length)) ?? tail));
}

/** Reads the footer, and later each column by its own byte ranges. */
export async function openParquet(store: Ranges, key: string): Promise<Frame> {
  const explain = (error: unknown): never => {
    if (error instanceof ProblemError || isCancellation(error)) throw error;
    throw invalidTable(key, `cannot be read as Parquet (${messageOf(error)})`);
  };
  const metadata = await readFooter(store, key).then(parquetMetadata).catch(explain);
  const frame: Frame = { rowCount: Number(metadata.num_rows), columns: new Map() };
  checkLimit(frame.rowCount, "rows", "rows", key);
  const file: AsyncBuffer = {
    // Stores do not tell a file's size, and with the footer in hand nothing is found by it.
    byteLength: Number.MAX_SAFE_INTEGER,
    async slice(offset, end = offset) {
      checkLimit(end - offset, "textBytes", "bytes in one column chunk", key);
      const bytes = await store.getRange(key, { offset, length: end - offset });
      if (bytes?.length !== end - offset) throw invalidTable(key, "is cut short");
      return bufferOf(bytes);
    },
  };
  const builtIn = metadata.row_groups.every((group) =>
    group.columns.every((chunk) => BUILT_IN.includes(chunk.meta_data?.codec ?? "")),
  );
  const load = async (name: string) => {
    const options = builtIn ? {} : { compressors: (await loadCompressors()).compressors };
    let values: unknown[] = [];
    const onComplete = (rows: unknown[][]) => {
      values = rows.map((row) => row[0]);
    };
    await parquetRead({ file, metadata, columns: [name], onComplete, ...options });
    return columnOfValues(values);
  };
  const { children } = parquetSchema(metadata);
  checkLimit(children.length, "columns", "columns", key);
  for (const { element } of children) addColumn(frame, element.name, { load: () => load(element.name).catch(explain) });
  return frame;
}
