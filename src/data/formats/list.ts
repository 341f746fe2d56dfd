import { bigDataViewer } from "./bdv/format";
import type { Format } from "./format";
import { hdf5, imaris } from "./hdf5/format";
import { n5 } from "./n5/format";

/**
 * Every format but OME-Zarr, which a source is taken for unless its name is one of these. Of several files in one
 * folder, that of the earliest format is opened, so one that refers to others comes before them.
 */
export const FORMATS: Format[] = [bigDataViewer, imaris, hdf5, n5];

export const formatNamed = (name: string) => FORMATS.find(({ ending }) => ending?.test(name));

/** Whether a name ends as that of a screen's list does. */
export const isListName = (name: string) => /\.(csv|tsv|txt)(\.gz)?$/i.test(name);

/** Whether a name ends as that of any source may: a listed format, OME-Zarr, a zip or a file of references. */
export const hasSourceEnding = (name: string) =>
  /\.(zarr|zip|ozx|json)$/i.test(name) || formatNamed(name) !== undefined;
