// Zarrscope alone, on plates far larger than any peer shows.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { completedAt, type Figures, Rig, type Setup } from "./rig";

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
export async function memory({ browser }: Rig): Promise<{ tab: number; graphics: number }> {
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

/** With the controls. Gives the time until its grid shows. */
async function openPlate({ page, app, data }: Rig, path: string): Promise<number> {
  const started = Date.now();
  await page.goto(`${app.url}/?source=${data.url}/${path}`, { waitUntil: "commit" });
  await page.locator(".zs-rows").first().waitFor();
  return Date.now() - started;
}

const visit = ({ page }: Rig, path: string) =>
  page.evaluate(async (target) => {
    await window.viewer.focus(target);
    await window.viewer.idle();
  }, path);

/** Dives into a well `afterMs` after the grid shows, while the plate is still loading. */
export function measureIntoWell(site: string, path: string, setup: Setup, afterMs: number): Promise<Figures> {
  return Rig.use(site, setup, async (rig) => {
    const gridMs = await openPlate(rig, path);
    await rig.record();
    await sleep(afterMs);
    const started = Date.now();
    await visit(rig, "C/5");
    const confirmedMs = Date.now() - started;
    await rig.settle(1000);
    const [seen] = await rig.compare([rig.frames]);
    return { gridMs, pictureMs: completedAt(seen!) - started, confirmedMs };
  });
}

export function measureTour(site: string, path: string, setup: Setup): Promise<Figures> {
  return Rig.use(site, setup, async (rig) => {
    const { page } = rig;
    let failedRequests = 0;
    page.on("requestfailed", (request) => {
      if (!request.failure()?.errorText.includes("ABORTED")) failedRequests++;
    });
    await openPlate(rig, path);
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
      for (const target of [well, `${well}/12`]) await visit(rig, target);
      await weigh();
    }
    await stream();
    const errors = await page.evaluate(
      () => window.viewer.problems().filter(({ severity }) => severity === "error").length,
    );
    return {
      tabMb: most.tab,
      graphicsMb: most.graphics,
      requests: rig.data.log.length,
      failedRequests,
      errors,
    };
  });
}
