// A static file server on loopback that can behave like a distant, or a faulty, object store.
import { execFileSync } from "node:child_process";
import { open, stat } from "node:fs/promises";
import http from "node:http";
import http2 from "node:http2";
import type { AddressInfo, Socket } from "node:net";
import { extname, join, normalize } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export interface Answer {
  status: number;
  /** Undefined removes a header that would be sent. */
  headers?: Record<string, string | undefined>;
  body?: Uint8Array;
  /** The connection drops halfway through the body. */
  cut?: boolean;
}

export interface ServeOptions {
  /** HTTP/2 with a self-signed certificate. */
  h2?: boolean;
  /** Every answer waits this long, and then its turn on one link of `mbps`. */
  latencyMs?: number;
  mbps?: number;
  /** May give another answer, or "reset" to drop the connection. It may also just wait. */
  alter?(
    path: string,
    answer: Answer,
    request: http.IncomingMessage,
  ): Answer | "reset" | undefined | Promise<Answer | "reset" | undefined>;
}

export interface Served {
  url: string;
  /** Answered requests, in order. */
  log: { method: string; path: string; status: number; bytes: number; at: number }[];
  pending(): number;
  close(): void;
}

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};
const CORS = {
  "access-control-allow-origin": "*",
  "access-control-allow-headers": "*",
  "access-control-expose-headers": "*",
};

function selfSigned() {
  const args = "req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout - -out -".split(" ");
  const pem = execFileSync("openssl", args, { stdio: ["ignore", "pipe", "ignore"] });
  return { key: pem, cert: pem };
}

async function read(root: string, path: string, range: string | undefined): Promise<Answer> {
  const file = join(root, normalize(path.endsWith("/") ? `${path}index.html` : path));
  const info = await stat(file).catch(() => undefined);
  if (!info?.isFile()) return { status: 404 };
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(range ?? "") ?? [];
  const start = first ? Number(first) : last ? Math.max(0, info.size - Number(last)) : 0;
  const end = first && last ? Math.min(Number(last) + 1, info.size) : info.size;
  const partial = Boolean(first || last);
  if (partial && start >= end) return { status: 416 };
  const body = Buffer.allocUnsafe(end - start);
  // A test may remove its stores while a prefetch is on its way.
  const handle = await open(file).catch(() => undefined);
  if (!handle) return { status: 404 };
  await handle.read(body, 0, body.length, start);
  await handle.close();
  const headers = { "content-type": TYPES[extname(file)] ?? "application/octet-stream", "accept-ranges": "bytes" };
  return partial
    ? { status: 206, headers: { ...headers, "content-range": `bytes ${start}-${end - 1}/${info.size}` }, body }
    : { status: 200, headers, body };
}

export async function serve(
  root: string,
  { h2 = false, latencyMs = 0, mbps = Infinity, alter }: ServeOptions = {},
): Promise<Served> {
  const log: Served["log"] = [];
  let [linkFreeAt, pending] = [0, 0];
  async function handle(request: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    pending++;
    const { method = "GET" } = request;
    const path = decodeURIComponent(request.url!.split("?")[0]!);
    const found = method === "OPTIONS" ? { status: 204 } : await read(root, path, request.headers.range);
    const answer = (await alter?.(path, found, request)) ?? found;
    const { status, headers, cut, body = new Uint8Array() }: Answer = answer === "reset" ? { status: 0 } : answer;
    const bytes = method === "HEAD" ? 0 : body.length;
    linkFreeAt = Math.max(linkFreeAt, performance.now() + latencyMs) + (bytes * 8) / (mbps * 1000);
    if (linkFreeAt - performance.now() > 1) await sleep(linkFreeAt - performance.now());
    log.push({ method, path, status, bytes, at: Date.now() });
    pending--;
    if (answer === "reset" || (response as unknown as http2.Http2ServerResponse).stream?.destroyed)
      return void response.destroy();
    const all = Object.entries({
      ...CORS,
      "cache-control": "no-store",
      "content-length": String(body.length),
      ...headers,
    });
    response.writeHead(status, Object.fromEntries(all.filter(([, value]) => value !== undefined)));
    if (cut && bytes) response.write(body.subarray(0, bytes >> 1), () => response.destroy());
    else response.end(bytes ? body : undefined);
  }
  const server = h2
    ? http2.createSecureServer({ ...selfSigned(), maxSessionMemory: 2000 }, handle as never)
    : http.createServer(handle);
  const sockets = new Set<Socket>();
  server.on("connection", (socket: Socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  await new Promise<void>((done) => server.listen(0, "127.0.0.1", done));
  return {
    url: `${h2 ? "https" : "http"}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    log,
    pending: () => pending,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
