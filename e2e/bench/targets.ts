import type { Figures } from "./rig";

export interface Row {
  workload: string;
  viewer: string;
  figures: Figures;
}

/** Each target that the measured rows can speak to. A ratio is Zarrscope's figure over the reference's. */
export function checkTargets(rows: Row[]) {
  const of = (workload: string, viewer: string, figure: string) =>
    rows.find((row) => row.workload === workload && row.viewer === viewer)?.figures[figure] ?? Number.NaN;
  const ours = (workload: string, figure: string) => of(workload, "zarrscope", figure);
  const ratio = (workload: string, figure: string, references: string[], most: number, theirFigure = figure) => ({
    target: `${workload}: ${figure} over ${references.join(" or ")}${theirFigure === figure ? "" : ` ${theirFigure}`}`,
    measured: ours(workload, figure) / Math.min(...references.map((viewer) => of(workload, viewer, theirFigure))),
    most,
  });
  const limit = (workload: string, figure: string, most: number) => ({
    target: `${workload}: ${figure}`,
    measured: ours(workload, figure),
    most,
  });
  const slides = ["slide-far", "slide-near"];
  return [
    ...slides.flatMap((slide) => [
      ratio(slide, "completeMs", ["vizarr", "neuroglancer"], 0.7),
      ratio(slide, "megabytes", ["floor"], 1.3),
    ]),
    ...[...slides, "plate-384x1"].flatMap((name) => [
      ratio(name, "panScriptMs", ["vizarr"], 0.25),
      ratio(name, "panMs", ["vizarr"], 0.5),
    ]),
    limit("slide-far", "scriptKb", 350),
    limit("with-controls", "scriptKb", 350),
    ratio("plate-384x1", "firstMs", ["vizarr"], 0.15),
    ratio("plate-384x1", "completeMs", ["vizarr"], 0.5),
    ratio("well-72", "completeMs", ["vizarr"], 0.2),
    ratio("well-72", "megabytes", ["vizarr"], 0.02),
    ...["plate-23x72", "plate-384x9"].flatMap((name) => [
      ratio(name, "completeMs", ["floor"], 2),
      ratio(name, "everyWellMs", ["vizarr"], 1, "completeMs"),
    ]),
    ratio("plate-384x9", "panScriptMs", ["vizarr"], 0.1),
    ratio("indexed-384x9", "completeMs", ["vizarr"], 0.15),
    limit("indexed-384x9", "allRequests", 60),
    ...rows
      .filter(({ workload }) => workload === "large-plate")
      .flatMap(({ viewer, figures }) => [
        { target: `${viewer}: tabMb`, measured: figures.tabMb!, most: 1500 },
        { target: `${viewer}: failedRequests`, measured: figures.failedRequests!, most: 0 },
      ]),
    // Under 100, at either density.
    limit("screen", "allRequests", 99),
    { target: "screen at twice the density: allRequests", measured: of("screen", "dense", "allRequests"), most: 99 },
    ratio("screen", "completeMs", ["plate"], 2),
    {
      target: "screen: completeMs that a heat map adds",
      measured: of("screen", "heat-map", "completeMs") - ours("screen", "completeMs"),
      most: 2000,
    },
    // The tab with the graphics process, which holds its textures.
    limit("screen-tour", "totalMb", 1500),
    limit("screen-tour", "failedRequests", 0),
    limit("million-labels", "recolourMs", 500),
    limit("million-labels", "longestBlockMs", 100),
    limit("million-labels", "panRatio", 2),
    ...["far", "near"].flatMap((view) => [
      ratio(`n5-${view}`, "completeMs", ["neuroglancer"], 0.7),
      ratio(`hdf5-${view}`, "completeMs", ["zarr"], 2),
      ratio(`hdf5-${view}`, "megabytes", ["zarr"], 1.5),
    ]),
    ratio("z-scrub", "stepMs", ["neuroglancer"], 1),
    ratio("z-scrub", "burstMs", ["neuroglancer"], 1),
  ]
    .filter(({ measured }) => !Number.isNaN(measured))
    .map(({ target, measured, most }) => ({
      target,
      measured: Number(measured.toPrecision(3)),
      most,
      met: measured <= most,
    }));
}
