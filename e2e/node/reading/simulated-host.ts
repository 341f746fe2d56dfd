// A host behind a link of limited speed, in faked time. It stands in for `fetch`, so no test waits or races.
import { setImmediate as yieldToIo } from "node:timers/promises";
import { onTestFinished, vi } from "vitest";
import { crc32 } from "../../../src/base/crc";
import { bytesOf, type Files } from "./builders";
import type { Fault } from "./faulty-server";

const TICK_MS = 50;
let hosts = 0;

export interface Simulation {
  absent?: number | "reset";
  latencyMs?: number;
  mbps?: number;
  /** Bodies come one after another, instead of sharing the link evenly. */
  inTurn?: boolean;
  retryAfter?: string;
  fault?: (request: { key: string; underWay: number }, count: number) => Fault | undefined;
}

/** Runs faked time until `work` ends. */
export async function inFakeTime<T>(work: Promise<T>): Promise<T> {
  let ended = false;
  const end = () => {
    ended = true;
  };
  work.then(end, end);
  while (!ended) {
    await yieldToIo();
    if (!ended) await vi.advanceTimersToNextTimerAsync();
  }
  return work;
}

/** `files` may be changed while it serves. */
export function simulate(files: Files, simulation: Simulation = {}) {
  const { absent = 404, latencyMs = 20, mbps = Number.POSITIVE_INFINITY } = simulation;
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance", "Date"] });
  onTestFinished(() => {
    vi.useRealTimers();
    vi.unstubAllGlobals();
  });
  const seen = [];
  const counts = new Map();
  const flowing = new Set();
  let underWay = 0;
  let ticking = false;

  function tick() {
    let budget = (mbps * 125_000 * TICK_MS) / 1000;
    const share = simulation.inTurn ? budget : Math.ceil(budget / flowing.size);
    for (const flow of [...flowing]) if (budget > 0) budget -= flow(Math.min(share, budget));
    ticking = flowing.size > 0;
    if (ticking) setTimeout(tick, TICK_MS);
  }

  function bodyOf(bytes, fault, signal, finish) {
    const stop = fault ? bytes.length >> 1 : bytes.length;
    let sent = 0;
    return new ReadableStream({
      start(controller) {
        const flow = (most) => {
          const part = bytes.subarray(sent, Math.min(stop, sent + most));
          sent += part.length;
          if (part.length > 0) controller.enqueue(part);
          if (sent < stop) return part.length;
          flowing.delete(flow);
          if (fault === "stall-body") return part.length;
          if (fault) controller.error(new TypeError("terminated"));
          else controller.close();
          finish();
          return part.length;
        };
        signal.addEventListener("abort", () => {
          flowing.delete(flow);
          controller.error(signal.reason);
        });
        if (mbps === Number.POSITIVE_INFINITY) return void flow(mbps);
        flowing.add(flow);
        if (!ticking) setTimeout(tick, TICK_MS);
        ticking = true;
      },
    });
  }

  function answer(key, fault, { headers, signal }, finish) {
    const status = typeof fault === "number" ? fault : Object.hasOwn(files, key) ? undefined : absent;
    if (fault === "reset" || status !== undefined) finish();
    if (fault === "reset" || status === "reset") throw new TypeError("fetch failed");
    const retryAfter = fault && simulation.retryAfter ? { "retry-after": simulation.retryAfter } : {};
    if (status) return new Response(null, { status, headers: retryAfter });
    const whole = bytesOf(files[key]);
    const [, from, to] = /^bytes=(\d+)-(\d+)$/.exec(headers.get("range") ?? "") ?? [];
    const bytes = from ? whole.subarray(Number(from), Number(to) + 1) : whole;
    const range = { "content-range": `bytes ${from}-${Number(from) + bytes.length - 1}/${whole.length}` };
    const stated = from && { ...range, etag: `"${crc32(whole)}"` };
    return new Response(bodyOf(bytes, fault, signal, finish), {
      status: from ? 206 : 200,
      headers: { "content-length": String(bytes.length), ...stated },
    });
  }

  vi.stubGlobal("fetch", (url, init) => {
    const key = decodeURIComponent(new URL(url).pathname.slice(1));
    counts.set(key, (counts.get(key) ?? 0) + 1);
    const fault = simulation.fault?.({ key, underWay }, counts.get(key));
    const entry = { key, fault, at: performance.now(), underWay: ++underWay, ended: false, dropped: false };
    seen.push(entry);
    const finish = () => {
      if (!entry.ended) underWay--;
      entry.ended = true;
    };
    return new Promise((resolve, reject) => {
      const respond = async () => answer(key, fault, init, finish);
      const timer = fault === "stall" ? undefined : setTimeout(() => respond().then(resolve, reject), latencyMs);
      init.signal.addEventListener("abort", () => {
        entry.dropped = !entry.ended;
        finish();
        clearTimeout(timer);
        reject(init.signal.reason);
      });
    });
  });
  // What is learned of a link is kept by its origin.
  return { url: `http://host-${hosts++}.invalid`, seen };
}

/** As for a page on another site, to which an answer without CORS headers looks like a reset. */
export function onAnotherSite() {
  vi.stubGlobal("location", { origin: "https://viewer.invalid" });
  onTestFinished(() => void vi.unstubAllGlobals());
}
