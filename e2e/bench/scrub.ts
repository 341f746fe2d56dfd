import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { completedAt, type Figures, Rig, type Setup } from "./rig";
import { LINKS, STACK, type ViewerName } from "./workloads";

const SINGLE_STEPS = 7;
const BURST = { steps: 40, everyMs: 100 };
const QUIET_MS = 700;

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;

/** Steps through a stack with the key that both viewers have for it: plane by plane, and then in one burst. */
export async function measureScrub(viewer: ViewerName, site: string, setup: Setup): Promise<Figures | undefined> {
  if (!LINKS[viewer]("", STACK)) return undefined;
  return Rig.use(site, setup, async (rig) => {
    const { page, frames, data } = rig;
    await rig.record();
    await page.goto(rig.app.url + LINKS[viewer](`${data.url}/${STACK.path}`, STACK), { waitUntil: "commit" });
    await rig.settle(2000);
    await page.mouse.click(640, 400);
    await rig.settle(QUIET_MS);
    const runs: { started: number; frames: Rig["frames"] }[] = [];
    for (const presses of [...Array<number>(SINGLE_STEPS).fill(1), BURST.steps]) {
      const [started, from] = [Date.now(), frames.length];
      for (let press = 0; press < presses; press++) {
        await sleep(started + press * BURST.everyMs - Date.now());
        await page.keyboard.press(".");
      }
      await rig.settle(QUIET_MS);
      runs.push({ started, frames: frames.slice(from) });
    }
    if (setup.shots) await page.screenshot({ path: join(setup.shots, `z-scrub-${viewer}.png`) });
    const seen = await rig.compare(runs.map((run) => run.frames));
    const times = seen.map((run, i) => completedAt(run) - runs[i]!.started);
    const burst = seen.at(-1)!;
    return {
      stepMs: median(times.slice(0, -1)),
      burstMs: times.at(-1)!,
      // Frames that have at least nine tenths of the final picture's colour, and so no hole.
      wholeFrames: burst.filter(({ coloured }) => coloured > 0.9 * burst.at(-1)!.coloured).length,
      megabytes: data.log.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6,
    };
  });
}
