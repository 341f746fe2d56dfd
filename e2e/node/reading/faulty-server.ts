import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { bytesOf, type Files } from "./builders";

export type Fault = number | "reset" | "cut" | "stall" | "stall-body" | "page";

export interface Seen {
  key: string;
  method: string;
  query: string;
  headers: IncomingHttpHeaders;
  at: number;
  sent: number;
}

export interface Behaviour {
  absent?: 403 | "page";
  ignoreRanges?: boolean;
  hideContentRange?: boolean;
  /** "gzipped" and "longer" state a wrong length. */
  head?: number | "reset" | "gzipped" | "longer";
  /** A reset stands for a preflight that fails. By default they are ignored. */
  suffixRanges?: "answer" | "reset" | "ignore";
  headers?: (file: Uint8Array) => Record<string, string>;
  retryAfter?: string;
  fault?: (request: Seen, count: number) => Fault | undefined;
}

const PAGE = "<!DOCTYPE html>\n<html><body>Welcome to the portal of our institute.</body></html>";

/** Serves `files` on the loopback interface until the test ends. */
export async function serve(files: Files, behaviour: Behaviour = {}) {
  const seen: Seen[] = [];
  const server = createServer((request, response) => {
    const url = new URL(request.url!, "http://127.0.0.1");
    const key = decodeURIComponent(url.pathname.slice(1));
    const entry = {
      key,
      method: request.method!,
      query: url.search,
      headers: request.headers,
      at: performance.now(),
      sent: 0,
    };
    seen.push(entry);
    const fault = behaviour.fault?.(entry, seen.filter((other) => other.key === key).length);
    if (fault === "reset") return request.socket.destroy();
    if (fault === "stall") return;
    if (typeof fault === "number")
      return response.writeHead(fault, behaviour.retryAfter ? { "retry-after": behaviour.retryAfter } : {}).end();
    const head = request.method === "HEAD" ? behaviour.head : undefined;
    const [, first, last] =
      /^bytes=(\d*)-(\d*)$/.exec(behaviour.ignoreRanges ? "" : (request.headers.range ?? "")) ?? [];
    const suffix = first === "" ? (behaviour.suffixRanges ?? "ignore") : undefined;
    if (head === "reset" || suffix === "reset") return request.socket.destroy();
    if (typeof head === "number") return response.writeHead(head).end();
    const present = Object.hasOwn(files, key) && fault !== "page";
    if (!present && behaviour.absent !== "page" && fault !== "page")
      return response.writeHead(behaviour.absent ?? 404).end();

    let body = bytesOf(present ? files[key] : PAGE);
    response.setHeader("content-type", present ? "application/octet-stream" : "text/html");
    response.setHeaders(new Headers(behaviour.headers?.(body)));
    const range = first !== undefined && suffix !== "ignore";
    if (range) {
      const start = suffix ? Math.max(0, body.length - Number(last)) : Number(first);
      const end = suffix || !last ? body.length - 1 : Math.min(Number(last), body.length - 1);
      if (start > end) return response.writeHead(416).end();
      if (!behaviour.hideContentRange) response.setHeader("content-range", `bytes ${start}-${end}/${body.length}`);
      body = body.subarray(start, end + 1);
    }
    const length = body.length + ({ gzipped: -(body.length >> 1), longer: 23 }[head] ?? 0);
    response.writeHead(range ? 206 : 200, { "content-length": length });
    if (request.method === "HEAD") return response.end();
    entry.sent = body.length;
    if (!fault || fault === "page") return response.end(body);
    response.write(body.subarray(0, body.length >> 1), () => fault === "cut" && request.socket.destroy());
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, seen };
}
