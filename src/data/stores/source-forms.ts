// Every way of writing a source, reduced to one address. Nothing here looks at an ending or respells a path.
import { unwrapAddress } from "../../base/address";
import { ProblemError } from "../../base/problem";
import { LOCAL_PATH } from "./local-path";

const FORMAT = /^(zarr[23]?|n5|auto)$/;
const FORMAT_PREFIX = /^(zarr[23]?|n5):\/\//i;
const STORE_SCHEMES = ["http", "https", "s3", "gs", "ref"];
/** A "|" is part of a name unless a step follows it. An encoded one may be anything, so its step has to be a known one. */
const BEFORE_STEP =
  /\|(?=[\w-]+:)|(?:\||%7C)(?=(?:zarr[23]?|n5|auto|zip|gzip|byte-range|icechunk|ocdbt)(?:$|:|%3A|\||%7C))/i;

const refusal = (code: string, source: string, why: string) => new ProblemError(code, source, `"${source}" ${why}`);

export function tiffRefusal(source: string): ProblemError {
  const advice = "Convert it to OME-Zarr, for example with bioformats2raw.";
  return refusal("unsupported_format", source, `is a TIFF or OME-TIFF file, which Zarrscope does not read. ${advice}`);
}

/** `url` with `path` added before its query. */
function append(url: string, path: string): string {
  return path ? url.replace(/\/*(\?|$)/, (_, mark) => `/${path.replace(/^\/+/, "")}${mark}`) : url;
}

function storeUrl(text: string, source: string): string {
  // A link that was decoded as a form has a space for the "+".
  const url = text.replace(FORMAT_PREFIX, "").replace(/^s3[+ ](?=https?:)/i, "");
  const scheme = /^([\w+-]{2,}):\/\//.exec(url)?.[1]?.toLowerCase();
  if (!scheme || STORE_SCHEMES.includes(scheme)) return url;
  if (scheme === "ome-tiff") throw tiffRefusal(source);
  if (/ngauth|middleauth/.test(scheme)) {
    const why =
      "needs Neuroglancer's login server, which Zarrscope cannot use. Give a public or signed https:// address.";
    throw refusal("unsupported_source", source, why);
  }
  if (LOCAL_PATH.test(url)) return url;
  throw refusal("invalid_url", source, `uses ${scheme}:, which is not supported. Give the address of Zarr or N5 data.`);
}

/** The address or path that a source stands for, which is its own plain form. Throws if there is none. */
export function plainSource(source: string): string {
  if (source.includes("#!")) {
    const why =
      "is a link to Neuroglancer rather than to data. Paste it on the start page, or give one layer's source.";
    throw refusal("invalid_url", source, why);
  }
  // The only option, the dimension separator, is in the array's own metadata.
  const [store = "", ...steps] = unwrapAddress(source)
    .replace(/[#?]dimension_separator=(\.|\/|%2F)$/i, "")
    .split(BEFORE_STEP);
  let url = storeUrl(store, source);
  let zipped = false;
  for (const step of steps) {
    const [, written = "", path = ""] = /^(.*?)(?:(?::|%3A)(.*))?$/is.exec(step)!;
    const name = written.toLowerCase();
    if (name === "zip" && zipped)
      throw refusal("unsupported_source", source, "is a zip inside a zip, which cannot be read. Unpack it.");
    if (name !== "zip" && !FORMAT.test(name)) {
      const why = `goes through Neuroglancer's "${name}:", which Zarrscope does not have. Give the address of plain or zipped Zarr or N5 data.`;
      throw refusal("unsupported_source", source, why);
    }
    zipped ||= name === "zip";
    url = append(url, path);
  }
  return url;
}
