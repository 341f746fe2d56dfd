import type { Format } from "../format";
import { isHdf5, SUPERBLOCK_OFFSETS } from "./signature";

const load = () => import("./reader");

export const hdf5: Format = {
  name: "HDF5",
  kind: "file",
  ending: /\.(h5|hdf5?|he5)$/i,
  signature: { matches: isHdf5, offsets: SUPERBLOCK_OFFSETS },
  load,
};

/** HDF5 that may refer to other HDF5 files beside it. */
export const imaris: Format = { name: "Imaris", kind: "file", ending: /\.ims$/i, load };
