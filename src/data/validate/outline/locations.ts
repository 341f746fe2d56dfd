// From a finding's location to its place in a node's files.
import type { NodeDetails, RawFile } from "./entry";

/** The file that a location is in. Undefined if it has none, or the file cannot be laid out. */
export function fileOf({ files, kind }: NodeDetails, location: string | undefined): RawFile | undefined {
  const inArray = kind === "array" && location !== "_ARRAY_DIMENSIONS";
  const name = inArray ? ".zarray" : location === "zarr_format" ? ".zgroup" : ".zattrs";
  return location ? files.find((file) => file.json && (file.name === name || file.name === "zarr.json")) : undefined;
}

/** Zarr v3 keeps a group's attributes under a key, beside its own fields. */
export function locationIn(file: RawFile, { kind }: NodeDetails, location: string): string {
  const isAttribute = kind !== "array" && !/^(zarr_format|node_type|consolidated_metadata)/.test(location);
  return file.name === "zarr.json" && isAttribute ? `attributes.${location}` : location;
}
