// What a picture is taken with: the built site and data on loopback, and one page in Chromium.
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser } from "@playwright/test";
import { type ServeOptions, serve } from "../support/server";

export class NoCorpus extends Error {}

export async function openStudio(browser: Browser) {
  const page = await browser.newPage({ viewport: { width: 1000, height: 640 }, colorScheme: "dark" });
  page.setDefaultTimeout(15_000);
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-pictures-"));
  const servers: { close(): unknown }[] = [];
  const keep = <Server extends { close(): unknown }>(server: Server) => {
    servers.push(server);
    return server;
  };
  const host = async (root: string, options?: ServeOptions) => keep(await serve(root, options)).url;
  const dist = await host("dist");
  const call = (method: string, ...args: unknown[]) =>
    page.evaluate(([name, values]) => window.viewer[name](...values), [method, args] as const);
  const idle = () => call("idle");

  async function open(source: string | string[], view?: object): Promise<void> {
    const query = new URLSearchParams([source].flat().map((url) => ["source", url]));
    if (view) query.set("view", JSON.stringify(view));
    await page.goto(`${dist}/app/?${query}`);
    await page.waitForFunction(() => window.viewer);
    await idle();
  }

  return {
    page,
    folder,
    dist,
    sample: `${dist}/app/sample.zarr`,
    keep,
    host,
    call,
    idle,
    open,
    button: (name: string | RegExp) => page.getByRole("button", { name, exact: true }).first(),
    async corpus(path: string): Promise<string> {
      const root = process.env.ZARRSCOPE_CORPUS;
      if (!root || !existsSync(join(root, path))) throw new NoCorpus(`ZARRSCOPE_CORPUS names no folder with ${path}`);
      return `${await host(root)}/${path}`;
    },
    /** Folds sections of the side panel, so that those below come into sight. */
    async fold(...titles: string[]): Promise<void> {
      for (const name of titles) await page.getByRole("button", { name, exact: true, expanded: true }).first().click();
    },
    /** The window's coordinates of a point that is given as shares of the picture's width and height. */
    async at(across: number, down: number): Promise<[number, number]> {
      const { x, y, width, height } = await page.locator(".zs-picture").boundingBox();
      return [x + across * width, y + down * height];
    },
    /** Histograms and captions follow the picture, and no call waits for them. */
    async settle(): Promise<void> {
      await page.evaluate(() => window.viewer?.idle?.());
      await page.waitForTimeout(1000);
    },
    async close(): Promise<void> {
      await page.close();
      for (const server of servers) server.close();
      rmSync(folder, { recursive: true });
    },
  };
}

export type Studio = Awaited<ReturnType<typeof openStudio>>;
