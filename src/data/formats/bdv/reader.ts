import { joinPath } from "../../../base/path";
import { linkedKey } from "../conventions/container";
import { translated } from "../conventions/source";
import type { Found, SourceOptions } from "../format";
import { openBdv } from "./dataset";
import { parseSpimData } from "./xml";

/** A BigDataViewer description has its pixels beside it, most often under the same name. */
const BDV_ENDINGS = [".h5", ".n5"];
const BDV_DATA = /\.(h5|hdf5?|n5|zarr)$/i;

export function open(found: Found, options: SourceOptions) {
  const dataset = joinPath(found.inside, options.dataset ?? "");
  return openBdv(found, { ...options, dataset }, (container) => translated(container, "", options));
}

/** The containers beside a BigDataViewer description. No other kind of file is served on its word. */
export async function companions(xmlName: string, read: () => Promise<string>): Promise<string[]> {
  const alike = BDV_ENDINGS.map((ending) => xmlName.replace(/\.xml$/i, ending));
  try {
    const { path } = await parseSpimData(await read(), xmlName);
    const named = linkedKey("", path, xmlName).split("/", 1);
    return [...alike, ...named.filter((name) => BDV_DATA.test(name))];
  } catch {
    // The viewer says what is wrong with it.
    return alike;
  }
}
