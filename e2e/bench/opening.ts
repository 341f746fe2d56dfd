import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { serve } from "../support/server";
import { everyWellAt, wellsOnScreen } from "./every-well";
import { completedAt, type Figures, Rig, type Setup } from "./rig";
import { LINKS, type ViewerName, WORKLOADS } from "./workloads";

const QUIET_MS = 2500;
const PAN_STEPS = 30;

/** Drags in a small circle. */
export async function pan({ page, cdp }: Rig): Promise<Figures> {
  const script = async () =>
    (await cdp.send("Performance.getMetrics")).metrics.find(({ name }) => name === "ScriptDuration")!.value * 1000;
  await page.mouse.move(700, 400);
  await page.mouse.down();
  const [started, before] = [performance.now(), await script()];
  for (let i = 1; i <= PAN_STEPS; i++) {
    await page.mouse.move(660 + 40 * Math.cos(i / 5), 400 + 40 * Math.sin(i / 5));
    await page.evaluate(() => new Promise(requestAnimationFrame));
  }
  const figures = {
    panMs: (performance.now() - started) / PAN_STEPS,
    panScriptMs: ((await script()) - before) / PAN_STEPS,
  };
  await page.mouse.up();
  return figures;
}

/** The scripts that the page itself, and no worker, has loaded, with when they had arrived. */
function mainThreadScripts({ page }: Rig) {
  return page.evaluate(() =>
    (performance.getEntriesByType("resource") as PerformanceResourceTiming[])
      .filter(({ name }) => name.endsWith(".js") && !/worker|bundle/.test(name))
      .map(({ name, responseEnd }) => ({ path: new URL(name).pathname, at: performance.timeOrigin + responseEnd })),
  );
}

export async function measureOpening(
  viewer: ViewerName,
  site: string,
  name: string,
  setup: Setup,
  controls = false,
): Promise<Figures | undefined> {
  const workload = WORKLOADS[name]!;
  if (!LINKS[viewer](workload.path, workload)) return undefined;
  return Rig.use(site, setup, async (rig) => {
    const link = LINKS[viewer](`${rig.data.url}/${workload.path}`, workload)!;
    await rig.record();
    const started = Date.now();
    await rig.page.goto(rig.app.url + (controls ? link.replace("controls=false", "") : link), { waitUntil: "commit" });
    const settled = await rig.settle(QUIET_MS);
    await rig.cdp.send("Page.stopScreencast");
    const [log, scripts] = [[...rig.data.log], await mainThreadScripts(rig)];
    if (setup.shots) await rig.page.screenshot({ path: join(setup.shots, `${name}-${viewer}.png`), timeout: 0 });
    const byWell = viewer === "zarrscope" && !controls && name.startsWith("plate");
    const wells = byWell ? await wellsOnScreen(rig, join(setup.data, workload.path)) : undefined;
    const panned = await pan(rig);
    const seen = (await rig.compare([rig.frames], wells?.cells))[0]!;
    const covered = seen.at(-1)!.coloured;
    const shown = settled && covered > 0.02;
    const [first, complete] = shown
      ? [seen.find(({ coloured }) => coloured > covered / 20)!.at, completedAt(seen)]
      : [Infinity, Infinity];
    const used = log.filter(({ at }) => at <= complete);
    const gzipped = scripts
      .filter(({ at }) => at <= first)
      .map(({ path }) => gzipSync(readFileSync(join(site, path))).length);
    return {
      firstMs: first - started,
      completeMs: complete - started,
      ...(wells && { everyWellMs: everyWellAt(seen, wells.fields) - started }),
      requests: used.length,
      megabytes: used.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6,
      allRequests: log.length,
      images: new Set(
        log.flatMap(({ path, status }) => (status < 300 && /^(.*)\/\d+\/\d+\/\d+\/\d+$/.exec(path)?.[1]) || []),
      ).size,
      covered,
      ...panned,
      scriptKb: gzipped.reduce((sum, bytes) => sum + bytes, 0) / 1000,
    };
  });
}

/** A blank page that only downloads the needed chunks, knowing their names in advance. */
export async function measureFloor(site: string, name: string, setup: Setup): Promise<Figures | undefined> {
  const { path, needs } = WORKLOADS[name]!;
  if (!needs) return undefined;
  const files = readdirSync(join(setup.data, path), { recursive: true, encoding: "utf8" }).filter((file) =>
    needs.test(file),
  );
  return Rig.use(site, setup, async ({ page, data }) => {
    // Chromium keeps a page that came from no server away from loopback addresses.
    const blank = await serve(site, { alter: () => ({ status: 200, headers: { "content-type": "text/html" } }) });
    await page.goto(blank.url).finally(() => blank.close());
    const completeMs = await page.evaluate(
      async ({ base, queue }) => {
        const started = performance.now();
        const drain = async () => {
          while (queue.length > 0) await (await fetch(`${base}/${queue.pop()}`)).arrayBuffer();
        };
        await Promise.all(Array.from({ length: 100 }, drain));
        return performance.now() - started;
      },
      { base: `${data.url}/${path}`, queue: files },
    );
    return { completeMs, requests: files.length, megabytes: data.log.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6 };
  });
}
