import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { bytesOf, type Files } from "./builders";

export type Fault = number | "reset" | "cut" | "stall" | "stall-body";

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
  refuseHead?: boolean;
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
    if (request.method === "HEAD" && behaviour.refuseHead) return response.writeHead(403).end();
    const present = Object.hasOwn(files, key);
    if (!present && behaviour.absent !== "page") return response.writeHead(behaviour.absent ?? 404).end();

    let body = bytesOf(present ? files[key] : PAGE);
    response.setHeader("content-type", present ? "application/octet-stream" : "text/html");
    const range = !behaviour.ignoreRanges && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "");
    if (range) {
      const [start, end] = [Number(range[1]), Math.min(Number(range[2]), body.length - 1)];
      if (start > end) return response.writeHead(416).end();
      if (!behaviour.hideContentRange) response.setHeader("content-range", `bytes ${start}-${end}/${body.length}`);
      body = body.subarray(start, end + 1);
    }
    response.writeHead(range ? 206 : 200, { "content-length": body.length });
    if (request.method === "HEAD") return response.end();
    entry.sent = body.length;
    if (!fault) return response.end(body);
    response.write(body.subarray(0, body.length >> 1), () => fault === "cut" && request.socket.destroy());
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, seen };
}
