import { type JsonObject, listOf, objectOf } from "../../base/json";
import type { CodecStep } from "../../model/image";
import { TABLE_LIMITS } from "../../model/table";
import { decodeBlosc } from "../codecs/blosc";
import { checkCrc32c } from "../codecs/crc32c";
import { inflate } from "../codecs/deflate";
import { decodeLz4 } from "../codecs/lz4";
import { decodeZstd } from "../codecs/zstd";

export type StringType = { form: "vlen" } | { form: "bytes" | "utf32" | "utf32be"; width: number };

export function stringTypeOf(document: JsonObject): StringType | undefined {
  const type = document.data_type ?? document.dtype;
  const name = String(objectOf(type).name ?? type);
  if (name === "string" || name === "variable_length_bytes") return { form: "vlen" };
  if (name === "|O") return listOf(document.filters).some(isVlen) ? { form: "vlen" } : undefined;
  const width = Number(objectOf(objectOf(type).configuration).length_bytes);
  if (name === "fixed_length_utf32") return { form: "utf32", width };
  if (name === "null_terminated_bytes") return { form: "bytes", width };
  const [, order, kind, count] = /^([<>|])([US])(\d+)$/.exec(name) ?? [];
  if (kind === "S") return { form: "bytes", width: Number(count) };
  return kind ? { form: order === ">" ? "utf32be" : "utf32", width: Number(count) * 4 } : undefined;
}

const isVlen = (codec: unknown) => /^vlen-(utf8|bytes)$/.test(String(objectOf(codec).id ?? objectOf(codec).name));

function withoutVlen(codecs: unknown): unknown[] {
  return listOf(codecs).flatMap((codec) => {
    const configuration = objectOf(objectOf(codec).configuration);
    if (!configuration.codecs) return isVlen(codec) ? [] : [codec];
    return [{ ...objectOf(codec), configuration: { ...configuration, codecs: withoutVlen(configuration.codecs) } }];
  });
}

/** The metadata of a byte array with the same chunks, so that the one array parser finds keys, shards and codecs. */
export function asByteArray(document: JsonObject): JsonObject {
  return "data_type" in document
    ? { ...document, data_type: "uint8", fill_value: 0, codecs: withoutVlen(document.codecs) }
    : { ...document, dtype: "|u1", fill_value: 0, filters: withoutVlen(document.filters) };
}

async function unpack({ name }: CodecStep, bytes: Uint8Array): Promise<Uint8Array> {
  const limit = TABLE_LIMITS.textBytes;
  if (name === "blosc") return decodeBlosc(bytes, limit);
  if (name === "zstd") return decodeZstd(bytes, limit);
  if (name === "lz4") return decodeLz4(bytes, limit);
  if (name === "gzip" || name === "zlib") return inflate(bytes, limit);
  if (name === "crc32c") return checkCrc32c(bytes);
  throw new Error(`${name} cannot be applied to text`);
}

export async function decodeStrings(encoded: Uint8Array, steps: CodecStep[], type: StringType, count: number) {
  let bytes = encoded;
  for (const step of steps.toReversed()) bytes = await unpack(step, bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
  if (type.form === "vlen") {
    if (bytes.length < 4 + 4 * count || view.getUint32(0, true) !== count) throw new Error("it holds too few strings");
    let at = 4;
    return Array.from({ length: count }, () => {
      const start = at + 4;
      at = start + view.getUint32(at, true);
      if (at > bytes.length) throw new Error("a string is cut short");
      return utf8.decode(bytes.subarray(start, at));
    });
  }
  const { form, width } = type;
  if (bytes.length !== count * width) throw new Error(`it has ${bytes.length} bytes instead of ${count * width}`);
  return Array.from({ length: count }, (_, i) => {
    let text = "";
    if (form === "bytes") text = utf8.decode(bytes.subarray(i * width, (i + 1) * width));
    else
      for (let at = 0; at < width; at += 4)
        text += String.fromCodePoint(view.getUint32(i * width + at, form === "utf32"));
    return text.split("\0")[0]!;
  });
}
