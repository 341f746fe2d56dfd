// The same scenes in Firefox, in WebKit and in a Chromium stripped of newer APIs, each held to Chromium's screen.
// All run under the documented Content-Security-Policy.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PNG } from "pngjs";
import { crop, pixelsApart, savePng } from "../support/browsers/pixels";
import { missingFor, startBrowser } from "../support/browsers/programs";
import { openRig } from "../support/browsers/rig";
import { errorsOnOpening, scenesOf, showScene, writeStores } from "../support/browsers/scenes";
import { serve } from "../support/server";
import { test as base, expect, FIXTURES } from "../support/test";

const inChromium = (browser) => async (url) => {
  const page = await browser.newPage({ viewport: { width: 920, height: 560 } });
  await page.goto(url);
  return { pageAt: 0, screen: async () => PNG.sync.read(await page.screenshot()), close: () => page.close() };
};

const test = base.extend({
  /** The scenes, and what Chromium makes of each. */
  reference: [
    async ({ browser }, use) => {
      const folder = mkdtempSync(join(tmpdir(), "zarrscope-scenes-"));
      writeStores(folder);
      const hosts = [await serve(FIXTURES), await serve(folder)];
      const origins = hosts.map(({ url }) => url);
      const rig = await openRig(inChromium(browser), origins);
      const scenes = [];
      for (const scene of scenesOf(...origins)) {
        const facts = await rig.run(showScene, scene);
        const picture = crop(await rig.screen(), facts.box);
        expect(facts.errors, scene.name).toEqual([]);
        const black = { data: Buffer.alloc(picture.data.length) };
        expect(pixelsApart(picture, black), `pixels drawn in ${scene.name}`).toBeGreaterThan(10_000);
        scenes.push({ scene, facts, picture });
      }
      await rig.close();
      expect(rig.served.violations).toEqual([]);
      await use({ origins, scenes });
      for (const host of hosts) host.close();
      rmSync(folder, { recursive: true });
    },
    { scope: "worker", timeout: 600_000 },
  ],

  compare: async ({ reference }, use, testInfo) => {
    let rig: Awaited<ReturnType<typeof openRig>> | undefined;
    await use(async (start, { oldest = false } = {}) => {
      let dropped = "";
      rig = await openRig(start, reference.origins, { oldest, policy: (text) => text.replace(dropped, "") });
      for (const { scene, facts, picture } of reference.scenes) {
        expect(await rig.run(showScene, scene), scene.name).toEqual(facts);
        // The screen follows the page by a frame or two.
        const apart = () => rig.screen().then((screen) => pixelsApart(crop(screen, facts.box), picture), String);
        await expect
          .poll(apart, { message: `pixels unlike Chromium's in ${scene.name}`, intervals: [50], timeout: 60_000 })
          .toBe(0);
        const loaded = rig.served.log.map(({ path }) => path).join();
        if (scene.loads) expect(loaded, scene.name).toContain(`/${scene.loads}-`);
      }
      expect(rig.served.violations).toEqual([]);

      const [data] = reference.origins;
      for (const [words, advice] of [
        ["'wasm-unsafe-eval'", "'wasm-unsafe-eval' in script-src"],
        ["worker-src blob:", "blob: in worker-src"],
        [data, "that origin in connect-src"],
      ]) {
        dropped = words;
        const [first] = await rig.run(errorsOnOpening, `${data}/images/zstd`);
        expect.soft(first).toMatchObject({ code: "policy_blocked", message: expect.stringContaining(advice) });
      }
    });
    if (rig && testInfo.status !== testInfo.expectedStatus) {
      savePng(await rig.browser.screen(), testInfo.outputPath("screen.png"));
      console.log(rig.browser.output?.() ?? "");
    }
    await rig?.close();
  },
});

// One worker makes the reference once.
test.describe.configure({ mode: "default", timeout: 600_000 });

for (const name of ["Firefox", "WebKit"]) {
  test.describe(() => {
    const missing = missingFor(name);
    const required = Boolean(process.env.ZARRSCOPE_ALL_BROWSERS);
    test.beforeAll(() => {
      if (missing && required) throw new Error(`${missing} is not installed.`);
      if (missing)
        console.log(`Skipping the tests in ${name}: ${missing} is not installed. See docs/reference/testing.md.`);
      test.skip(Boolean(missing), `${missing} is not installed`);
    });
    test(`${name} shows what Chromium shows`, ({ compare }) => compare((url) => startBrowser(name, url)));
  });
}

test("nothing needs an API that the oldest browsers lack", ({ browser, compare }) =>
  compare(inChromium(browser), { oldest: true }));
