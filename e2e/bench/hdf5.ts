// The slide as HDF5, which make_containers.py writes, beside the same slide as Zarr.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Figures, Rig, type Setup } from "./rig";
import { WORKLOADS } from "./workloads";

/**
 * One view of the slide in a page that has opened the same kind of source before, so that its code is loaded and
 * compiled. No data carries over: the address differs, and the server forbids caching.
 */
function measureWarm(site: string, file: string, view: string, setup: Setup): Promise<Figures> {
  if (!existsSync(join(setup.data, file))) throw new Error(`Run e2e/bench/make_containers.py to write ${file}.`);
  const { camera } = WORKLOADS[view]!;
  return Rig.use(site, setup, async ({ page, app, data }) => {
    const show = (source: string) =>
      page.evaluate(`(async () => {
        const started = performance.now();
        const opening = viewer.open(${JSON.stringify(source)});
        viewer.setState(${JSON.stringify({ camera })});
        await opening;
        await viewer.idle();
        if (viewer.problems().length > 0) throw new Error(viewer.problems()[0].message);
        return [performance.now() - started, Date.now()];
      })()`) as Promise<[elapsed: number, at: number]>;
    await page.goto(`${app.url}/?controls=false`);
    await page.waitForFunction("window.viewer");
    await show(`${data.url}/${file}?first`);
    await page.evaluate("viewer.open([])");
    while (data.pending() > 0) await page.waitForTimeout(100);
    const before = data.log.length;
    const [completeMs, end] = await show(`${data.url}/${file}`);
    const used = data.log.slice(before).filter(({ at }) => at <= end);
    return { completeMs, requests: used.length, megabytes: used.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6 };
  });
}

export function hdf5Suites(site: string, setup: Setup) {
  const rows = (view: string): [string, () => Promise<Figures>][] => [
    ["zarrscope", () => measureWarm(site, "slide.h5", view, setup)],
    ["zarr", () => measureWarm(site, "slide.zarr", view, setup)],
  ];
  return { "hdf5-far": { rows: rows("slide-far") }, "hdf5-near": { rows: rows("slide-near") } };
}
