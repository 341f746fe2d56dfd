// Zarrscope alone, on plates far larger than any peer shows.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Figures, Rig, type Setup } from "./rig";

const TOUR_WELLS = 24;
/** How long the whole plate is left loading, at the start and at the end of the tour. */
const STREAMING_MS = 20_000;

/** Indexes a plate through a link in `indexed/`, so that the plate itself stays without an overview. */
export function indexPlate(data: string, name: string): Figures {
  const link = join(data, "indexed", name);
  mkdirSync(join(data, "indexed"), { recursive: true });
  if (!existsSync(link)) symlinkSync(resolve(data, name), link);
  const started = performance.now();
  const printed = execFileSync("sh", ["-c", '"$0" dist/lib/node/cli.js index "$1" 2>&1', process.execPath, link], {
    encoding: "utf8",
  });
  const [seconds, fields] = [(performance.now() - started) / 1000, Number(/Indexed (\d+) fields/.exec(printed)![1])];
  return { fields, seconds, msPerField: (seconds * 1000) / fields };
}

/** The proportional memory of the tab and of the graphics process, which holds its textures. Linux only. */
async function memory({ browser }: Rig): Promise<{ tab: number; graphics: number }> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const megabytes = (type: string) =>
    Math.max(
      ...processInfo
        .filter((process) => process.type === type)
        .map(
          ({ id }) => Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${id}/smaps_rollup`, "utf8"))![1]) * 1.024e-3,
        ),
    );
  return { tab: megabytes("renderer"), graphics: megabytes("GPU") };
}

/** Opens a plate with the controls, dives into a well while it loads, and with `tour` goes on for long. */
export function measureLargePlate(site: string, path: string, setup: Setup, tour: boolean): Promise<Figures> {
  return Rig.use(site, setup, async (rig) => {
    const { page } = rig;
    let failedRequests = 0;
    page.on("requestfailed", (request) => {
      if (!request.failure()?.errorText.includes("ABORTED")) failedRequests++;
    });
    const visit = (target: string) =>
      page.evaluate(async (well) => {
        const started = performance.now();
        await window.viewer.focus(well);
        await window.viewer.idle();
        return performance.now() - started;
      }, target);
    const started = Date.now();
    await page.goto(`${rig.app.url}/?source=${rig.data.url}/${path}`, { waitUntil: "commit" });
    await page.locator(".zs-rows").first().waitFor();
    const gridMs = Date.now() - started;
    await sleep(3000);
    const figures = { gridMs, intoWellMs: await visit("C/5") };
    if (!tour) return figures;

    let most = { tab: 0, graphics: 0 };
    const weigh = async () => {
      const now = await memory(rig);
      if (now.tab + now.graphics > most.tab + most.graphics) most = now;
    };
    const stream = async () => {
      await page.evaluate(() => window.viewer.focus(""));
      await Promise.race([page.evaluate(() => window.viewer.idle()).catch(() => {}), sleep(STREAMING_MS)]);
      await weigh();
    };
    await stream();
    for (let i = 0; i < TOUR_WELLS; i++) {
      const well = `${"ABCDEFGHIJKLMNOPQRSTUVWXYZ"[(i * 7) % 26]}/${1 + ((i * 11) % 48)}`;
      for (const target of [well, `${well}/12`]) await visit(target);
      await weigh();
    }
    await stream();
    const errors = await page.evaluate(
      () => window.viewer.problems().filter(({ severity }) => severity === "error").length,
    );
    return {
      ...figures,
      tabMb: most.tab,
      graphicsMb: most.graphics,
      requests: rig.data.log.length,
      failedRequests,
      errors,
    };
  });
}
