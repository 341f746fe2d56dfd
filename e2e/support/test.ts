// The base of the browser tests: the built site, servers for data, and the screen as pixels.
import { existsSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import { PNG } from "pngjs";
import { serve } from "./server";

export { expect };
export const FIXTURES = "e2e/fixtures/stores";
export const CORPUS = process.env.ZARRSCOPE_CORPUS;

export function decodePng(bytes) {
  const { width, height, data } = PNG.sync.read(Buffer.from(bytes));
  return { width, height, at: (x, y) => [...data.subarray((y * width + x) * 4, (y * width + x) * 4 + 3)] };
}

export const test = base.extend({
  /** The site's URL, under a sub-path so that nothing can rely on the root. */
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const server = await serve("dist");
      await use(`${server.url}/app/`);
      server.close();
    },
    { scope: "worker" },
  ],

  /** `host(folder, options)` serves a folder from another origin until the test ends. */
  // biome-ignore lint/correctness/noEmptyPattern: as above.
  host: async ({}, use) => {
    const servers = [];
    await use(async (folder = FIXTURES, options = {}) => servers[servers.push(await serve(folder, options)) - 1]);
    for (const server of servers) server.close();
  },

  corpus: async ({ host }, use, testInfo) => {
    const missing = !CORPUS || !existsSync(CORPUS);
    if (missing) console.log(`Skipping "${testInfo.title}": ZARRSCOPE_CORPUS names no folder.`);
    testInfo.skip(missing, "ZARRSCOPE_CORPUS names no folder");
    await use(await host(CORPUS));
  },

  /** Drives the page's viewer. Any uncaught error in the page fails the test. */
  app: async ({ page, site }, use) => {
    const errors = [];
    page.on("pageerror", (error) => errors.push(String(error.stack ?? error)));
    const call = (method, ...args) => page.evaluate(([name, values]) => window.viewer[name](...values), [method, args]);
    const idle = () => call("idle");
    await use({
      call,
      idle,
      async open(source, { view, controls = false, wait = true } = {}) {
        const query = new URLSearchParams([source].flat().map((url) => ["source", url]));
        if (!controls) query.set("controls", "false");
        if (view) query.set("view", JSON.stringify(view));
        await page.goto(`${site}?${query}`);
        await page.waitForFunction(() => window.viewer);
        if (wait) await idle();
      },
      async set(patch) {
        await call("setState", patch);
        await idle();
      },
      state: () => call("getState"),
      problems: () => call("problems"),
      pick: (x, y) => call("pick", x, y),
      /** What is on screen of the picture, without notices or anything else over it. */
      async screen() {
        const clip = await page.locator(".zs-picture").boundingBox();
        return decodePng(await page.screenshot({ clip, style: ".zs-notices, .zs-overlay { visibility: hidden }" }));
      },
    });
    expect(errors).toEqual([]);
  },
});
