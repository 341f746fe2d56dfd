// "a+b" or "a%2Bb" after "source=" names one file if the link's author encoded the address, and another if not.

import { openSource } from "../../data/formats/open";
import type { HttpOptions } from "../../data/stores/http-options";
import { parseSourceUrl, storeOf } from "../../data/stores/source";
import { decodeValue, sourceInLink } from "../../engine/state/link";
import { FolderError } from "../../model/folder";
import { sourcesOf } from "./vizarr";

/** Undefined where the link leaves no doubt. */
function otherPath(written: string): string | undefined {
  if (/^[\w+%-]+%3A|%3F/i.test(written)) return undefined;
  const first = sourceInLink(written);
  const other = first === written ? decodeValue(written) : written;
  return parseSourceUrl(other).href === parseSourceUrl(first).href ? undefined : other;
}

const opens = (source: string, http: HttpOptions) =>
  openSource(storeOf(source, http), { locate: true }).then(
    () => true,
    (error) => error instanceof FolderError,
  );

/** `address` with the sources that `failed` read the other way, and encoded beyond doubt. Undefined unless they open. */
export async function otherReading(address: string, failed: boolean[], http: HttpOptions): Promise<string | undefined> {
  const url = new URL(address);
  const changed: number[] = [];
  let index = -1;
  url.search = url.search.replace(/(?<=[?&]source=)[^&?]+/g, (written) => {
    index++;
    const other = failed[index] ? otherPath(written) : undefined;
    if (other === undefined) return written;
    changed.push(index);
    return encodeURIComponent(other);
  });
  const sources = sourcesOf(url);
  const answers = await Promise.all(changed.map((at) => opens(sources[at] ?? "", http)));
  return answers.length > 0 && !answers.includes(false) ? url.href : undefined;
}
