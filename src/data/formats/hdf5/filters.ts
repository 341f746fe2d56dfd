import { ProblemError } from "../../../base/problem";
import type { CodecStep } from "../../../model/image";
import type { CodecName } from "../../codecs/decode";
import type { Cursor } from "./cursor";

/** By registered number, the step that undoes each. */
const STEPS: Record<number, CodecName> = {
  1: "zlib",
  2: "shuffle",
  3: "fletcher32",
  6: "scale-offset",
  307: "bz2",
  32000: "lzf",
  32001: "blosc",
  32004: "hdf5-lz4",
  32015: "zstd",
};
const BLOSC_COMPRESSORS = ["blosclz", "lz4", "lz4hc", "snappy", "zlib", "zstd"];
const KNOWN: Record<number, string> = { 4: "SZIP", 5: "N-bit", 32008: "Bitshuffle", 32013: "ZFP", 32026: "Blosc2" };

export function parseFilters(message: Cursor, sampleBytes: number, path: string): CodecStep[] {
  const [old, count] = [message.uint(1) === 1, message.uint(1)];
  message.skip(old ? 6 : 0);
  return Array.from({ length: count }, () => {
    const id = message.uint(2);
    const nameBytes = old || id >= 256 ? message.uint(2) : 0;
    const length = message.skip(2).uint(2);
    const stated = message.text(nameBytes);
    const values = Array.from({ length }, () => message.uint(4));
    message.skip(old && length % 2 ? 4 : 0);
    const name = STEPS[id];
    if (!name) {
      const filter = `${KNOWN[id] ?? (stated.slice(0, 60) || "without a name")} (number ${id})`;
      const text = `Dataset "${path}" uses the HDF5 filter ${filter}, which is not supported. Write it again with gzip, for example with "h5repack -f GZIP=4".`;
      throw new ProblemError("unknown_codec", path, text);
    }
    if (name === "shuffle") return { name, configuration: { elementsize: values[0] ?? sampleBytes } };
    if (name === "blosc") return { name, configuration: { cname: BLOSC_COMPRESSORS[values[6] ?? 0] } };
    return { name, configuration: name === "scale-offset" ? { values } : {} };
  });
}
