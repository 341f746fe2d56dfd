import { ProblemError } from "../model/problem";

const FORMAT = /^(zarr[23]?|n5|auto)$/;
const STORE_SCHEMES = ["http", "https", "s3", "gs", "ref"];
const CONVERT = "Convert it to OME-Zarr, for example with bioformats2raw";

const refusal = (code: string, source: string, why: string) => new ProblemError(code, source, `"${source}" ${why}`);

/** `url` with `path` added before its query. */
function append(url: string, path: string): string {
  return path ? url.replace(/\/*(\?|$)/, (_, mark) => `/${path.replace(/^\/+/, "")}${mark}`) : url;
}

function storeUrl(text: string, source: string): string {
  const url = text.replace(/^(zarr[23]?|n5):\/\//i, "").replace(/^s3\+(?=https?:)/i, "");
  const scheme = /^([\w+-]+):\/\//.exec(url)?.[1]?.toLowerCase();
  if (scheme === "ome-tiff" || /^[^?]*\.(tiff?|btf|tf[28])(\?|$)/i.test(url))
    throw refusal(
      "unsupported_format",
      source,
      `is a TIFF or OME-TIFF file, which Zarrscope does not read. ${CONVERT}.`,
    );
  if (scheme && /ngauth|middleauth/.test(scheme)) {
    const why =
      "needs Neuroglancer's login server, which Zarrscope cannot use. Give a public or signed https:// address.";
    throw refusal("unsupported_source", source, why);
  }
  if (scheme && !STORE_SCHEMES.includes(scheme))
    throw refusal(
      "invalid_url",
      source,
      `uses ${scheme}:, which is not supported. Give the address of Zarr or N5 data.`,
    );
  return url;
}

/** The address that Zarrscope has for a source written as Neuroglancer or vizarr write it. Throws if there is none. */
export function plainSource(source: string): string {
  if (source.includes("#!")) {
    const why =
      "is a link to Neuroglancer rather than to data. Paste it on the start page, or give one layer's source.";
    throw refusal("invalid_url", source, why);
  }
  // The only option, the dimension separator, is in the array's own metadata.
  const [store, ...steps] = source
    .trim()
    .replace(/#.*/, "")
    .split(/\||%7C(?=[\w-]+(?::|%3A))/i);
  let url = storeUrl(store!, source);
  let zipped = false;
  for (const step of steps) {
    const [, name = "", path = ""] = /^(.*?)(?:(?::|%3A)(.*))?$/is.exec(step)!;
    if (name === "zip" && (zipped || !/\.(zip|ozx)(\?|$)/i.test(url))) {
      const why = "is a zip inside a zip, or one not named .zip or .ozx, which cannot be read. Unpack or rename it.";
      throw refusal("unsupported_source", source, why);
    }
    if (name !== "zip" && !FORMAT.test(name)) {
      const why = `goes through Neuroglancer's "${name}:", which Zarrscope does not have. Give the address of plain or zipped Zarr or N5 data.`;
      throw refusal("unsupported_source", source, why);
    }
    zipped ||= name === "zip";
    url = append(url, path);
  }
  return url;
}
