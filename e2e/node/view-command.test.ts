import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, test } from "vitest";

const CLI = resolve("dist/lib/node/cli.js");
const folder = mkdtempSync(join(tmpdir(), "zarrscope-view-"));
const store = join(folder, "my plate#1.zarr");
const DATA = "/data/my%20plate%231.zarr";
const running = [];

async function view(...args) {
  const child = spawn(process.execPath, [CLI, "view", ...args, "--no-open"], { cwd: folder });
  running.push(child);
  const link = new URL(String(await once(child.stdout, "data")));
  /** Not `fetch`, which would tidy the path and the Host header. */
  async function get(path, headers = {}, method = "GET") {
    const [response] = await once(
      request({ host: "127.0.0.1", port: link.port, path, headers, method }).end(),
      "response",
    );
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  return { child, link, get, source: link.searchParams.get("source") };
}

let served: Awaited<ReturnType<typeof view>>;
beforeAll(async () => {
  for (const path of [join(store, "0"), `${store}.overview`, `${store}-private`, join(folder, "empty")])
    mkdirSync(path, { recursive: true });
  for (const path of [store, `${store}.overview`]) writeFileSync(join(path, ".zgroup"), "{}");
  for (const path of [join(store, "0/0"), join(store, "<i>.html"), `${store}-private/notes`, join(folder, "a.tif")])
    writeFileSync(path, "0123456789");
  symlinkSync(`${store}-private`, join(store, "out"));
  symlinkSync("0", join(store, "in"));
  cpSync("e2e/fixtures/stores/spaces/tiled.zip", join(folder, "tiled.zip"));
  served = await view("my plate#1.zarr");
});
afterAll(() => {
  for (const child of running) child.kill();
  rmSync(folder, { recursive: true });
});

test("serves the app, and the store with its overview, ranges and listings", async () => {
  const { link, source, get } = served;
  expect([link.hostname, `/${source}`]).toEqual(["127.0.0.1", DATA]);
  expect((await get("/")).body).toContain("<title>Zarrscope</title>");
  for (const path of [`${DATA}/.zgroup`, `${DATA}.overview/.zgroup`]) expect((await get(path)).body).toBe("{}");
  expect(await get(`${DATA}/in/0`, { range: "bytes=2-4" })).toMatchObject({
    status: 206,
    body: "234",
    headers: { "content-range": "bytes 2-4/10" },
  });
  expect((await get(`${DATA}/0/0`, { range: "bytes=-2" })).body).toBe("89");
  expect((await get(`${DATA}/0/0`, { range: "bytes=20-" })).status).toBe(416);
  expect((await get(`${DATA}/0/0`, {}, "HEAD")).headers["content-length"]).toBe("10");
  for (const path of ["0/1", "0/0/0", "0"]) expect((await get(`${DATA}/${path}`)).status).toBe(404);
  expect(JSON.parse((await get(`${DATA}/`, { accept: "application/json" })).body).sort()).toEqual([
    ".zgroup",
    "0/",
    "<i>.html",
    "in/",
  ]);
  expect((await get(`${DATA}/`)).body).toContain('<a href="%3Ci%3E.html">&#60;i&#62;.html</a>');
  expect((await get(`${DATA}/%3Ci%3E.html`)).headers["content-type"]).toBe("application/octet-stream");
});

test("serves nothing outside the path", async () => {
  const sibling = "my%20plate%231.zarr-private/notes";
  const refused = [
    `${DATA}/out/notes`,
    `${DATA}/out/`,
    `${DATA}/../${sibling}`,
    `${DATA}/%2e%2e%2f${sibling}`,
    `${DATA}/0%00`,
    "/../lib/index.js",
  ];
  for (const path of refused) expect((await served.get(path)).status, path).toBe(403);
  for (const path of [`/data/${sibling}`, "/data/", "/data/tiled.zip"])
    expect((await served.get(path)).status, path).toBe(404);
  expect((await served.get(`${DATA}/%E0`)).status).toBe(400);
});

test("refuses other Host headers, other websites, and writing", async () => {
  const { get, link } = served;
  const foreign = [
    { host: `other.test:${link.port}` },
    { origin: "http://other.test" },
    { "sec-fetch-site": "cross-site" },
    { "sec-fetch-site": "same-site" },
  ];
  for (const headers of foreign) expect((await get(`${DATA}/0/0`, headers)).status).toBe(403);
  expect((await get(`${DATA}/0/0`, {}, "PUT")).status).toBe(405);
  const { status, headers } = await get(`${DATA}/0/0`, { host: `localhost:${link.port}` });
  expect([status, headers["access-control-allow-origin"], headers["cross-origin-resource-policy"]]).toEqual([
    200,
    undefined,
    "same-origin",
  ]);
  expect((await get("/", { "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" })).status).toBe(200);
});

test("takes a path in a zip, a folder of stores and a URL, and stops cleanly", async () => {
  const [zip, many, remote] = await Promise.all([
    view("tiled.zip/0"),
    view("."),
    view(`zarr://${served.link.origin}/a.zarr`),
  ]);
  expect([zip.source, (await zip.get("/data/tiled.zip", { range: "bytes=0-1" })).body]).toEqual([
    "data/tiled.zip/0",
    "PK",
  ]);
  const { examples } = JSON.parse((await many.get("/config.json")).body);
  expect(examples.map(({ name }) => name)).toEqual(["my plate#1.zarr", "tiled.zip"]);
  expect((await many.get(`/${examples[0].source}/.zgroup`)).body).toBe("{}");
  expect(remote.source).toBe(`${served.link.origin}/a.zarr`);
  remote.child.kill("SIGINT");
  expect((await once(remote.child, "exit"))[0]).toBe(0);
});

test("serves the stores that are linked into a folder, and nothing else that a link leads to", async () => {
  const gathered = join(folder, "gathered");
  mkdirSync(join(gathered, "deeper"), { recursive: true });
  const links = {
    "a.zarr": store,
    "a.zarr.overview": `${store}.overview`,
    "b.zip": "../tiled.zip",
    "broken.zarr": "nowhere",
    private: `${store}-private`,
    "deeper/c.zarr": store,
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(gathered, name));
  const { get } = await view("gathered");
  const { examples } = JSON.parse((await get("/config.json")).body);
  expect(examples.map(({ source }) => source)).toEqual(["data/gathered/a.zarr", "data/gathered/b.zip"]);
  const listed = await get("/data/gathered/", { accept: "application/json" });
  expect(JSON.parse(listed.body)).toEqual(["a.zarr.overview/", "a.zarr/", "b.zip", "deeper/"]);
  for (const path of ["a.zarr/0/0", "a.zarr/in/0", "a.zarr/", "a.zarr.overview/.zgroup", "b.zip"])
    expect((await get(`/data/gathered/${path}`)).status, path).toBe(200);
  for (const path of ["a.zarr/out/notes", "a.zarr/../../a.tif", "private/notes", "deeper/c.zarr/0/0"])
    expect((await get(`/data/gathered/${path}`)).status, path).toBe(403);
});

test("explains a wrong call", () => {
  const calls = [
    [["tiled.zpi"], /does not exist.*Did you mean tiled\.zip/],
    [["empty"], /not a Zarr store/],
    [["a.tif"], /convert it to OME-Zarr/],
    [["--port", "x"], /--port takes a number/],
    [["--port", served.link.port], /is in use/],
  ];
  for (const [args, why] of calls) {
    const { status, stderr } = spawnSync(process.execPath, [CLI, "view", "--no-open", ...args], {
      cwd: folder,
      encoding: "utf8",
      timeout: 30_000,
    });
    expect([status, stderr]).toEqual([2, expect.stringMatching(why)]);
  }
});
