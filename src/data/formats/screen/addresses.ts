// What the text of an address shows, before anything is read.
import { listOf, objectOf } from "../../../base/json";
import { LOCAL_PATH } from "../../stores/local-path";
import { decodeName } from "../../stores/path-spelling";
import { hasSourceEnding, isListName } from "../list";

export const hasScheme = (address: string) => /^[a-z][\w+-]+:\/\//i.test(address);
export const isAbsolute = (address: string) => hasScheme(address) || LOCAL_PATH.test(address) || /^[/\\]/.test(address);

/** In a path, "?" is part of a name unless parameters follow it. */
export function splitQuery(address: string): [path: string, query: string] {
  const at = address.search(hasScheme(address) ? /[?#]/ : /\?[\w.~%-]+=/);
  return at < 0 ? [address, ""] : [address.slice(0, at), address.slice(at)];
}

/** The names along an address, as people read them. */
export function namesAlong(address: string): string[] {
  const [path] = splitQuery(address.replace(/\|(zarr[23]?|n5|auto|zip):?/gi, "/"));
  const names = path.split(/[/\\]/).filter((name) => name !== "" && name !== ".");
  if (/^(zarr\.json|\.z(attrs|group|array|metadata))$/.test(names.at(-1) ?? "")) names.pop();
  return hasScheme(address) ? names.slice(1).map(decodeName) : names;
}

export const namesList = (address: string) => isListName(namesAlong(address).at(-1) ?? "");

/** Whether an ending in the address shows data, or a list of data. A plain .txt or .csv may be any file. */
export const namesData = (address: string) => namesAlong(dataAddress(address)).some(hasSourceEnding);

function sourceInState(fragment: string): string | undefined {
  try {
    const { layers } = objectOf(JSON.parse(decodeName(fragment)));
    const { source } = objectOf(listOf(layers)[0]);
    const [first] = [source].flat();
    const url = typeof first === "string" ? first : objectOf(first).url;
    return typeof url === "string" ? url : undefined;
  } catch {
    return undefined;
  }
}

/** The data that a link to vizarr, the validator, Neuroglancer or Zarrscope shows. Any other address is its own. */
export function dataAddress(address: string): string {
  if (!/^https?:\/\/.*[?#]/is.test(address) || !URL.canParse(address)) return address;
  const { searchParams, hash } = new URL(address);
  const fragment = /^#(?:!|%21)(.*)/s.exec(hash)?.[1];
  const shown = fragment ? sourceInState(fragment) : (searchParams.get("source") ?? searchParams.get("image_url"));
  return shown && hasScheme(shown) ? shown : address;
}
