// The order in which a plate's requests, frames, notices and address come while it opens.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, levelsOf, patchesOf, test } from "../support/drawing";
import { flatField, fullPlate, put, range, stateFieldCount } from "../support/synthetic";

test.use({ viewport: { width: 360, height: 240 } });
const CHUNK = /\/0\.0$/;
const plain = () => fullPlate(8, 12, (well) => [flatField(10 + well)]);
const wellsShown = async (app) => levelsOf(await app.screen()).length;

test("every well is drawn before the rest of the metadata is read, and no file is asked for twice", async ({
  app,
  stores,
}) => {
  await app.open(stores.plate("p", plain()));
  expect(await wellsShown(app)).toBe(96);
  const paths = stores.log.map(({ path }) => path);
  const wellsRead = (some) => some.filter((path) => /\/[A-H]\/\d+\/\.zattrs$/.test(path)).length;
  const lastChunk = paths.findLastIndex((path) => CHUNK.test(path));
  expect([wellsRead(paths.slice(0, lastChunk)), wellsRead(paths)]).toEqual([12, 96]);
  expect(paths.filter((path, i) => paths.indexOf(path) !== i)).toEqual([]);
});

test("the survey's wells are asked for at once, and a wrong field_count changes nothing on screen", async ({
  app,
  stores,
}) => {
  const source = stores.plate("p", plain());
  stateFieldCount(join(stores.folder, "p"), 1);
  const hold = stores.hold(/\/[A-H]\/\d+\/\.zattrs$/);
  await app.open(source, { wait: false });
  // More than the six connections of HTTP/1.1 cannot be seen waiting.
  await expect.poll(() => hold.paths.length).toBe(6);
  hold.release();
  await app.idle();
  const patches = patchesOf(await app.screen());
  for (const count of [0, 500]) {
    stateFieldCount(join(stores.folder, "p"), count);
    await app.open(source);
    expect(patchesOf(await app.screen())).toEqual(patches);
    expect(await app.problems()).toEqual([]);
  }
});

test("a chunk that hangs holds up neither the other wells nor the correction of a wrong guess", async ({
  app,
  stores,
}) => {
  const fields = (well) => (well === 1 ? range(4).map((i) => flatField(200 + i)) : [flatField(10 + well)]);
  const hold = stores.hold(/\/D\/6\/0\/0\/0\.0$/);
  await app.open(stores.plate("p", fullPlate(8, 12, fields)), { wait: false });
  await expect.poll(() => wellsShown(app)).toBe(94 + 4);
  hold.release();
  await app.idle();
  expect(await wellsShown(app)).toBe(95 + 4);
});

test("a half-uploaded plate opens on the wells that have their fields", async ({ app, stores }) => {
  const source = stores.plate("p", plain());
  for (const row of "ABCDE")
    for (const i of range(12)) rmSync(join(stores.folder, `p/${row}/${i + 1}/0`), { recursive: true });
  await app.open(source);
  expect(levelsOf(await app.screen())).toEqual(expect.arrayContaining(range(36).map((i) => 70 + i)));
  expect((await app.problems()).filter(({ code }) => code === "field_path_not_found")).toHaveLength(60);
});

test("the address is left alone while the picture loads, unless the view is changed", async ({ app, page, stores }) => {
  const source = stores.plate("p", plain());
  const camera = { center: [5, 7], scale: 0.5 };
  for (const patch of [undefined, { camera }]) {
    const hold = stores.hold(/\/A\/1\/0\/0\/0\.0$/);
    await app.open(source, { wait: false });
    await expect.poll(() => wellsShown(app)).toBe(95);
    expect(page.url()).not.toContain("view=");
    if (patch) await app.call("setState", patch);
    else hold.release();
    await expect.poll(() => decodeURIComponent(page.url())).toContain(patch ? "[5,7]" : "view=");
    hold.release();
    await page.goto("about:blank");
  }
});

test("a warning shows even if no picture comes", async ({ app, page, stores }) => {
  const hold = stores.hold(CHUNK);
  await app.open(stores.plate("p", plain()), { view: { layers: [{ acquisition: "none" }] }, wait: false });
  await expect(page.locator(".zs-warning")).toBeVisible();
  hold.release();
});

test("the Zstandard library is fetched only for chunks that need it", async ({ app, host, page }) => {
  const { url } = await host();
  const fetched = [];
  page.on("request", (request) => /assets\/zstd-library/.test(request.url()) && fetched.push(request.url()));
  await app.open(`${url}/images/blosc`);
  expect([fetched, await app.problems()]).toEqual([[], []]);
  await app.open(`${url}/images/zstd`);
  expect([fetched.length > 0, await app.problems()]).toEqual([true, []]);
});

test("labels are listed once loading ends, though nobody waits for it and no frame follows", async ({
  app,
  stores,
}) => {
  const source = stores.plate("p", plain());
  put(join(stores.folder, "p/A/1/0/labels/.zattrs"), { labels: ["nuclei"] });
  const hold = stores.hold(/\/A\/2\/\.zattrs$/);
  await app.open(source, { wait: false });
  await expect.poll(() => wellsShown(app)).toBe(96);
  hold.release();
  await expect.poll(async () => Object.keys((await app.state()).layers[0].labels)).toEqual(["nuclei"]);
});
