import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, type CDPSession, chromium, type Page } from "@playwright/test";
import type { Rect } from "../../src/model/geometry";
import { launchOptions } from "../support/chromium";
import { type Served, serve } from "../support/server";

export interface Setup {
  data: string;
  http1: boolean;
  shots: string | undefined;
  pixelRatio?: number;
}

export type Figures = Record<string, number>;

/** What a frame shows, against the last frame of its run. */
export interface Seen {
  at: number;
  /** The share of pixels that have colour. */
  coloured: number;
  /** How many pixels have colour in each of the regions that were asked for. */
  colouredIn: number[];
  /** The mean difference from the last frame, in grey levels. */
  distance: number;
}

export const GIVE_UP_MS = 120_000;

export const serveData = ({ data, http1 }: Setup) => serve(data, { h2: !http1, latencyMs: 30, mbps: 200 });

/** A cold browser, a viewer's site and the data server. It watches only the screen and the wire. */
export class Rig {
  readonly frames: { jpeg: string; at: number }[] = [];

  private constructor(
    readonly browser: Browser,
    readonly page: Page,
    readonly cdp: CDPSession,
    readonly app: Served,
    readonly data: Served,
  ) {}

  static async use<T>(site: string, setup: Setup, run: (rig: Rig) => Promise<T>): Promise<T> {
    const [app, data, browser] = [await serve(site), await serveData(setup), await chromium.launch(launchOptions())];
    try {
      const page = await browser.newPage({
        viewport: { width: 1280, height: 800 },
        deviceScaleFactor: setup.pixelRatio ?? 1,
      });
      // The TypeScript loader names the functions that are sent to the page with a helper of its own.
      await page.addInitScript("globalThis.__name = (value) => value");
      return await run(new Rig(browser, page, await page.context().newCDPSession(page), app, data));
    } finally {
      await browser.close();
      app.close();
      data.close();
    }
  }

  async record(): Promise<void> {
    this.cdp.on("Page.screencastFrame", ({ data: jpeg, metadata, sessionId }) => {
      if (jpeg !== this.frames.at(-1)?.jpeg) this.frames.push({ jpeg, at: metadata.timestamp! * 1000 });
      this.cdp.send("Page.screencastFrameAck", { sessionId }).catch(() => {});
    });
    await this.cdp.send("Performance.enable");
    await this.cdp.send("Page.startScreencast", { format: "jpeg", quality: 80, maxWidth: 640, maxHeight: 400 });
  }

  /** Waits until neither screen nor wire has changed for `quietMs`. False if that never happens. */
  async settle(quietMs: number): Promise<boolean> {
    const started = Date.now();
    const { log, pending } = this.data;
    const quiet = () =>
      log.length > 0 &&
      pending() === 0 &&
      Date.now() - Math.max(started, log.at(-1)!.at, this.frames.at(-1)?.at ?? 0) > quietMs;
    while (Date.now() - started < GIVE_UP_MS) {
      await sleep(100);
      // A page that is busy in script or on the GPU looks quiet too, so wait for it to draw.
      if (quiet()) await this.page.evaluate("new Promise(requestAnimationFrame)").then(() => sleep(300));
      if (quiet()) return true;
    }
    return false;
  }

  /** Compares each run of frames with its own last. Closes the viewer's page, so as not to compete with it. */
  async compare(runs: Rig["frames"][], regions: Rect[] = []): Promise<Seen[][]> {
    await this.page.close();
    const page = await this.browser.newPage();
    await page.evaluate("globalThis.__name = (value) => value");
    const seen: Seen[][] = [];
    for (const frames of runs) seen.push(await page.evaluate(compareFrames, { frames, regions }));
    return seen;
  }
}

/** `regions` are in shares of the frame. */
async function compareFrames({ frames, regions }: { frames: Rig["frames"]; regions: Rect[] }): Promise<Seen[]> {
  const decode = async (jpeg: string) => {
    const bitmap = await createImageBitmap(await (await fetch(`data:image/jpeg;base64,${jpeg}`)).blob());
    const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d", { willReadFrequently: true })!;
    context.drawImage(bitmap, 0, 0);
    return context.getImageData(0, 0, bitmap.width, bitmap.height);
  };
  const seen: Seen[] = [];
  const last = frames.length > 0 ? (await decode(frames.at(-1)!.jpeg)).data : [];
  for (const { jpeg, at } of frames) {
    const { data: pixels, width, height } = await decode(jpeg);
    const hasColour = new Uint8Array(width * height);
    let [coloured, distance] = [0, 0];
    for (let i = 0; i < pixels.length; i += 4) {
      const [r, g, b] = [pixels[i]!, pixels[i + 1]!, pixels[i + 2]!];
      if (Math.max(r, g, b) - Math.min(r, g, b) > 24) hasColour[i / 4] = 1;
      coloured += hasColour[i / 4]!;
      distance += Math.abs(r - (last[i] ?? 0)) + Math.abs(g - (last[i + 1] ?? 0)) + Math.abs(b - (last[i + 2] ?? 0));
    }
    const colouredIn = regions.map(({ x0, y0, x1, y1 }) => {
      let count = 0;
      for (let y = Math.ceil(y0 * height); y < Math.floor(y1 * height); y++)
        for (let x = Math.ceil(x0 * width); x < Math.floor(x1 * width); x++) count += hasColour[y * width + x] ?? 0;
      return count;
    });
    seen.push({
      at,
      colouredIn,
      coloured: coloured / (pixels.length / 4),
      distance: distance / (pixels.length * 0.75),
    });
  }
  return seen;
}

/** When the final picture appeared. */
export const completedAt = (seen: Seen[]) =>
  seen[seen.findLastIndex(({ distance }) => distance > 0.5) + 1]?.at ?? Infinity;
