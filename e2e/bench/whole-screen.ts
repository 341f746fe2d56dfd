// Zarrscope alone, on a synthetic screen of 500 plates of 384 wells and 9 fields.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { completedAt, type Figures, Rig, type Setup } from "./rig";
import { memory } from "./screen-scale";

export const INDEXED = "screen/indexed/plates.csv";
export const UNINDEXED = "screen/unindexed/plates.csv";
/** One of the screen's own plates, with its overview. */
export const ONE_PLATE = "screen/indexed/P001.zarr";

const QUIET_MS = 2500;
const TOUR_CELLS = 20;
const FOCUSED = "P123";

/** Does nothing for what is up to date. */
export function indexScreen(data: string): void {
  execFileSync(process.execPath, ["dist/lib/node/cli.js", "index", join(data, INDEXED)], { stdio: "inherit" });
}

async function open({ page, app, data }: Rig, path: string, layer: object = {}, controls = false): Promise<void> {
  const view = JSON.stringify({ layers: [{ source: `${data.url}/${path}`, ...layer }] });
  const query = new URLSearchParams({ view, ...(!controls && { controls: "false" }) });
  await page.goto(`${app.url}/?${query}`, { waitUntil: "commit" });
  await page.waitForFunction(() => window.viewer);
}

/** A run in which the viewer reports a fault has not shown what it was meant to. */
function idle({ page }: Rig): Promise<void> {
  return page.evaluate(async () => {
    await window.viewer.idle();
    const problem = window.viewer.problems().find(({ code }) => code !== "overview_missing");
    if (problem) throw new Error(problem.message);
  });
}

/** How many plates were asked for anything, and how many for pixels. */
function platesRead(log: Rig["data"]["log"]): Figures {
  const count = (pattern: RegExp) => new Set(log.flatMap(({ path }) => pattern.exec(path)?.[1] ?? [])).size;
  return { platesRead: count(/\/(P\d+)\.zarr/), platesWithPixels: count(/\/(P\d+)\.zarr.*(\/\d+){3}$/) };
}

const shoot = ({ page }: Rig, { shots }: Setup, name: string) =>
  shots && page.screenshot({ path: join(shots, `screen-${name}.png`), timeout: 0 });

export interface WholeView {
  name: string;
  path: string;
  pixelRatio?: number;
  heatMap?: boolean;
}

/** From the link to the final picture, as the screen shows it. */
export function measureWhole(site: string, setup: Setup, { name, path, pixelRatio = 1, heatMap }: WholeView) {
  return Rig.use(site, { ...setup, pixelRatio }, async (rig): Promise<Figures> => {
    const sheet = `${rig.data.url}/screen/values.csv`;
    const tables = { sheets: [{ source: sheet }], heatMap: { table: sheet, column: "value" } };
    await rig.record();
    const started = Date.now();
    await open(rig, path, heatMap ? { tables } : {});
    await idle(rig);
    const idleMs = Date.now() - started;
    const settled = await rig.settle(QUIET_MS);
    await rig.cdp.send("Page.stopScreencast");
    await idle(rig);
    const log = [...rig.data.log];
    await shoot(rig, setup, name);
    const seen = (await rig.compare([rig.frames]))[0]!;
    return {
      completeMs: settled ? completedAt(seen) - started : Infinity,
      idleMs,
      allRequests: log.length,
      megabytes: log.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6,
      ...platesRead(log),
      covered: seen.at(-1)!.coloured,
    };
  });
}

/** Goes from the whole screen to one plate, and counts only what that adds. */
export function measureFocus(site: string, setup: Setup, path: string): Promise<Figures> {
  return Rig.use(site, setup, async (rig) => {
    await open(rig, path);
    await idle(rig);
    const before = rig.data.log.length;
    const started = Date.now();
    await rig.page.evaluate((plate) => window.viewer.focus(plate), FOCUSED);
    await idle(rig);
    const idleMs = Date.now() - started;
    const log = rig.data.log.slice(before);
    await shoot(rig, setup, "focused");
    const names = new Set(log.flatMap((request) => /\/(P\d+)\.zarr/.exec(request.path)?.[1] ?? []));
    console.log(`With ${FOCUSED} in view, these were read: ${[...names].sort().join(", ")}`);
    return {
      idleMs,
      allRequests: log.length,
      megabytes: log.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6,
      ...platesRead(log),
    };
  });
}

/** With the controls: to a field of each of some plates, on to its own pixels, and back to the whole screen. */
export function measureCellTour(site: string, setup: Setup): Promise<Figures> {
  return Rig.use(site, setup, async (rig) => {
    const { page } = rig;
    let failedRequests = 0;
    page.on("requestfailed", (request) => {
      if (!request.failure()?.errorText.includes("ABORTED")) failedRequests++;
    });
    let most = { tab: 0, graphics: 0 };
    const weigh = async () => {
      await idle(rig);
      const now = await memory(rig);
      if (now.tab + now.graphics > most.tab + most.graphics) most = now;
    };
    await open(rig, INDEXED, {}, true);
    await weigh();
    const started = Date.now();
    for (let i = 0; i < TOUR_CELLS; i++) {
      const plate = `P${String(1 + ((i * 123) % 500)).padStart(3, "0")}`;
      const field = `${plate}/${"ABCDEFGHIJKLMNOP"[(i * 7) % 16]}/${1 + ((i * 11) % 24)}/${i % 9}`;
      await page.evaluate((target) => window.viewer.focus(target), field);
      await weigh();
      // The fields have a micrometre to a pixel.
      await page.evaluate(() => {
        const { camera } = window.viewer.getState();
        window.viewer.setState({ camera: { center: camera!.center, scale: 0.5 } });
      });
      await weigh();
    }
    const cellMs = (Date.now() - started) / TOUR_CELLS;
    await shoot(rig, setup, "cell");
    await page.evaluate(() => window.viewer.focus(""));
    await weigh();
    const finest = rig.data.log.flatMap(
      ({ path }) => /\/(P\d+)\.zarr\/\w\/\d+\/\d\/0\/\d\/0\/0$/.exec(path)?.[1] ?? [],
    );
    return {
      totalMb: most.tab + most.graphics,
      tabMb: most.tab,
      graphicsMb: most.graphics,
      cellMs,
      platesAtFullResolution: new Set(finest).size,
      requests: rig.data.log.length,
      failedRequests,
    };
  });
}
