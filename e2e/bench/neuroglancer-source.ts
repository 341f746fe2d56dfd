/** Neuroglancer's form of a source. In N5 it must be told that `c` is no axis of space. */
export function neuroglancerSource(source: string) {
  if (!source.endsWith(".n5")) return `${source}/|zarr2:`;
  return { url: `${source}/|n5:`, transform: { outputDimensions: { x: [1e-6, "m"], y: [1e-6, "m"], "c'": [1, ""] } } };
}
