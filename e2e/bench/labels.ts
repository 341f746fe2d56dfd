// A million labels with a table of 50 columns.
import { join } from "node:path";
import { pan } from "./opening";
import { type Figures, Rig, type Setup } from "./rig";
import { median } from "./scrub";

const COLUMNS = ["feature_3", "feature_20", "feature_41"];

/** Sets the labels and waits for the picture. Gives how long that took, and the longest gap between two tasks. */
function change({ page }: Rig, cells: object) {
  return page.evaluate(async (settings) => {
    let [last, longest] = [performance.now(), 0];
    const tick = () => {
      longest = Math.max(longest, performance.now() - last);
      last = performance.now();
    };
    const [started, timer] = [last, setInterval(tick)];
    window.viewer.setState({ layers: [{ labels: { cells: settings } }] });
    await window.viewer.idle();
    tick();
    clearInterval(timer);
    const [problem] = window.viewer.problems();
    if (problem) throw new Error(problem.message);
    return { ms: last - started, longest };
  }, cells);
}

export function measureLabels(site: string, setup: Setup): Promise<Figures> {
  return Rig.use(site, setup, async (rig) => {
    const { page, cdp } = rig;
    await cdp.send("Performance.enable");
    await page.goto(`${rig.app.url}/?controls=false&source=${rig.data.url}/labels.zarr`);
    await page.waitForFunction(() => window.viewer);
    // Labels then fill the window, which is the most that they can cost.
    await page.evaluate(() => window.viewer.setState({ camera: { center: [4000, 4000], scale: 2 } }));
    await change(rig, {});
    const without = await pan(rig);
    const first = await change(rig, { visible: true, colorBy: COLUMNS[0] });
    const fresh = [];
    for (const colorBy of COLUMNS.slice(1)) fresh.push(await change(rig, { colorBy }));
    const loaded = [];
    for (const colorBy of COLUMNS) loaded.push(await change(rig, { colorBy }));
    const coloured = await pan(rig);
    if (setup.shots) await page.screenshot({ path: join(setup.shots, "million-labels.png") });
    return {
      firstColourMs: first.ms,
      newColumnMs: median(fresh.map(({ ms }) => ms)),
      recolourMs: Math.max(...loaded.map(({ ms }) => ms)),
      longestBlockMs: Math.max(...[...fresh, ...loaded].map(({ longest }) => longest)),
      panMs: coloured.panMs!,
      panRatio: coloured.panMs! / without.panMs!,
    };
  });
}
