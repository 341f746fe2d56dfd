import { once } from "node:events";
import { realpath, stat } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, dirname } from "node:path";
import send from "send";
import { messageOf } from "../../base/problem";
import { SERVED_HEADER } from "../../data/stores/served-header";
import { checkCaller, Refusal, resolveWithin, segmentsOf } from "./guard";
import { listingPage, namesIn } from "./listing";
import type { Target } from "./served";

const HEADERS = new Map([
  // Tomorrow the same port may serve other data.
  ["cache-control", "no-cache"],
  ["cross-origin-resource-policy", "same-origin"],
  ["referrer-policy", "no-referrer"],
  ["x-content-type-options", "nosniff"],
  ["x-frame-options", "DENY"],
]);

function answer(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { "content-type": `${type}; charset=utf-8` }).end(body);
}

function sendFile(request: IncomingMessage, response: ServerResponse, file: string): void {
  const options = { root: dirname(file), dotfiles: "allow", index: false, cacheControl: false } as const;
  send(request, `/${encodeURIComponent(basename(file))}`, options).pipe(response);
}

function sendListing(request: IncomingMessage, response: ServerResponse, title: string, names: string[]): void {
  response.setHeader("vary", "accept").setHeader("content-security-policy", "default-src 'none'");
  if (request.headers.accept?.includes("application/json"))
    answer(response, 200, "application/json", JSON.stringify(names));
  else answer(response, 200, "text/html", listingPage(title, names));
}

/** The innermost root that holds the path, and the rest of the path. */
function rootOf({ roots }: Target, names: string[]) {
  for (let depth = names.length; depth > 0; depth--) {
    const name = names.slice(0, depth).join("/");
    const root = roots.get(name);
    if (root !== undefined) return { name, root, segments: names.slice(depth) };
  }
  throw new Refusal(404, "There is no such file.");
}

async function serveData(request: IncomingMessage, response: ServerResponse, target: Target, path: string) {
  const { name, root, segments } = rootOf(target, segmentsOf(path).slice(1));
  if (target.serves) response.setHeader(SERVED_HEADER, target.serves);
  // A web page among the data must not run as the viewer's own.
  response.setHeader("content-security-policy", "sandbox; default-src 'none'");
  const title = [name, ...segments].join("/");
  if (target.bucket) {
    const key = [root, ...segments].filter(Boolean).join("/");
    if (!path.endsWith("/")) return target.bucket.sendObject(request, response, key);
    return sendListing(request, response, title, await target.bucket.namesIn(key, response));
  }
  const file = await resolveWithin(root, segments, target.links);
  const info = await stat(file);
  if (info.isFile()) return sendFile(request, response.setHeader("content-type", "application/octet-stream"), file);
  if (!info.isDirectory() || !path.endsWith("/"))
    throw new Refusal(404, 'There is no such file. A folder ends in "/".');
  const names = await namesIn(file, (entry) => resolveWithin(root, [...segments, entry], target.links));
  sendListing(request, response, title, names);
}

async function serve(request: IncomingMessage, response: ServerResponse, app: string, target: Target): Promise<void> {
  const path = request.url!.split("?")[0]!;
  checkCaller(request, path === "/");
  if (path.startsWith("/data/")) return serveData(request, response, target, path);
  if (path === "/config.json")
    return answer(response, 200, "application/json", JSON.stringify({ examples: target.examples }));
  const file = await resolveWithin(app, path === "/" ? ["index.html"] : segmentsOf(path));
  if (!(await stat(file)).isFile()) throw new Refusal(404, "There is no such file.");
  sendFile(request, response, file);
}

/** Serves the site in `appFolder` at /, and the target under /data/. */
export async function startServer(appFolder: string, target: Target, port: number) {
  const app = await realpath(appFolder);
  const server = createServer((request, response) => {
    for (const [name, value] of HEADERS) response.setHeader(name, value);
    serve(request, response, app, target).catch((error) => {
      if (response.headersSent) response.destroy();
      else answer(response, error instanceof Refusal ? error.status : 500, "text/plain", messageOf(error));
    });
  });
  await once(server.listen(port, "127.0.0.1"), "listening").catch((error) => {
    const why = error.code === "EADDRINUSE" ? "is in use" : `cannot be used (${messageOf(error)})`;
    throw new Error(`Port ${port} ${why}. Give another, or leave out --port to take a free one.`);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
