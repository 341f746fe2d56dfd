// Opens the same stores in several viewers, side by side. docs/reference/performance.md gives the method.

import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { hdf5Suites } from "./hdf5";
import { measureLabels } from "./labels";
import { measureFloor, measureOpening } from "./opening";
import type { Figures } from "./rig";
import { indexPlate, measureIntoWell, measureTour } from "./screen-scale";
import { measureScrub, median } from "./scrub";
import { checkTargets, type Row } from "./targets";
import {
  INDEXED,
  indexScreen,
  measureCellTour,
  measureFocus,
  measureWhole,
  ONE_PLATE,
  UNINDEXED,
} from "./whole-screen";
import { type ViewerName, WORKLOADS } from "./workloads";

const text = { type: "string" } as const;
const { values } = parseArgs({
  options: {
    data: text,
    zarrscope: { ...text, default: "dist/app" },
    vizarr: text,
    neuroglancer: text,
    only: text,
    runs: { ...text, default: "3" },
    http1: { type: "boolean", default: false },
    shots: text,
    json: text,
  },
});
const { data, zarrscope } = values;
if (!data || !existsSync(join(data, "slide.zarr")))
  throw new Error("Give --data, a folder that e2e/bench/make_data.py has filled.");
if (!existsSync(join(zarrscope, "index.html")))
  throw new Error(`${zarrscope} holds no site. Run "npm run build" first.`);
const setup = { data, http1: values.http1, shots: values.shots };
const sites = (["zarrscope", "vizarr", "neuroglancer"] as ViewerName[]).flatMap((viewer) =>
  values[viewer] ? [[viewer, values[viewer]] as const] : [],
);

type Measure = () => Promise<Figures | undefined> | Figures;
const LARGE = ["plate-24x25.zarr", "plate-384x25.zarr", "plate-1536x25.zarr"];
const LARGEST = [LARGE[2]!, `indexed/${LARGE[2]}`];

/** By workload and then by row; those marked `once` take too long to repeat. */
const SUITES: Record<string, { rows: [viewer: string, measure: Measure][]; once?: boolean }> = {
  ...Object.fromEntries(
    Object.keys(WORKLOADS).map((name) => {
      const viewers = sites.map(([viewer, site]): [string, Measure] => [
        viewer,
        () => measureOpening(viewer, site, name, setup),
      ]);
      return [name, { rows: [...viewers, ["floor", () => measureFloor(zarrscope, name, setup)]] }];
    }),
  ),
  ...hdf5Suites(zarrscope, setup),
  "with-controls": { rows: [["zarrscope", () => measureOpening("zarrscope", zarrscope, "plate-384x1", setup, true)]] },
  "z-scrub": { rows: sites.map(([viewer, site]) => [viewer, () => measureScrub(viewer, site, setup)]) },
  "million-labels": { rows: [["zarrscope", () => measureLabels(zarrscope, setup)]] },
  indexing: { once: true, rows: LARGE.map((name) => [name, () => indexPlate(data, name)]) },
  "into-well": {
    rows: [LARGE[0]!, ...LARGEST].flatMap((path) =>
      [3, 7].map((seconds): [string, Measure] => [
        `${path} after ${seconds} s`,
        () => measureIntoWell(zarrscope, path, setup, seconds * 1000),
      ]),
    ),
  },
  "large-plate": { once: true, rows: LARGEST.map((path) => [path, () => measureTour(zarrscope, path, setup)]) },
  screen: {
    rows: [
      { name: "plate", path: ONE_PLATE },
      { name: "zarrscope", path: INDEXED },
      { name: "dense", path: INDEXED, pixelRatio: 2 },
      { name: "heat-map", path: INDEXED, heatMap: true },
    ].map((view) => [view.name, () => measureWhole(zarrscope, setup, view)]),
  },
  "screen-tour": { once: true, rows: [["zarrscope", () => measureCellTour(zarrscope, setup)]] },
  "screen-unindexed": {
    once: true,
    rows: [
      ["whole", () => measureWhole(zarrscope, setup, { name: "unindexed", path: UNINDEXED })],
      ["one plate", () => measureFocus(zarrscope, setup, UNINDEXED)],
    ],
  },
};

const names = values.only?.split(",") ?? Object.keys(SUITES);
const unknown = names.find((name) => !SUITES[name]);
if (unknown) throw new Error(`There is no workload "${unknown}"; there are ${Object.keys(SUITES).join(", ")}.`);
const largest = names.includes("indexing") ? undefined : LARGE[2];
const needsOverview = { "indexed-384x9": "plate-384x9.zarr", "into-well": largest, "large-plate": largest };
for (const [name, plate] of Object.entries(needsOverview)) {
  if (plate && names.includes(name) && !existsSync(join(data, "indexed", `${plate}.overview`))) indexPlate(data, plate);
}
if (names.some((name) => name.startsWith("screen")) && !existsSync(join(data, INDEXED)))
  throw new Error(`${data} holds no screen. Run e2e/bench/make_data.py on it again.`);
if (names.includes("screen") || names.includes("screen-tour")) indexScreen(data);

const rows: Row[] = [];
for (const workload of names) {
  const suite = SUITES[workload]!;
  const results = suite.rows.map(() => [] as Figures[]);
  // Viewers take turns, so that a slow minute on the machine falls on all alike.
  for (let run = 0; run < (suite.once ? 1 : Number(values.runs)); run++) {
    for (const [i, [, measure]] of suite.rows.entries())
      results[i]!.push(...[await measure()].filter((figures) => figures !== undefined));
  }
  const own = suite.rows.flatMap(([viewer], i) => {
    const medians = Object.keys(results[i]![0] ?? {}).map((key) => [
      key,
      Number(median(results[i]!.map((figures) => figures[key]!)).toPrecision(3)),
    ]);
    return medians.length > 0 ? [{ workload, viewer, figures: Object.fromEntries(medians) }] : [];
  });
  console.log(workload);
  console.table(Object.fromEntries(own.map(({ viewer, figures }) => [viewer, figures])));
  rows.push(...own);
}
const targets = checkTargets(rows);
console.table(targets);
if (values.json) writeFileSync(values.json, JSON.stringify({ rows, targets }, null, 1));
process.exit(targets.every(({ met }) => met) ? 0 : 1);
