import { readFileSync } from "node:fs";
import { expectPicture, tiledPicture } from "../support/pattern";
import { expect, FIXTURES, test } from "../support/test";

const TILED = "/spaces/tiled.zarr";
const CAMERA = { center: [63.5, 47.5], scale: 0.2 };
const isChunk = (path) => /\/0\/\d+\/\d+$/.test(path);
const inChunk = (x, y) => x >= 47.5 && x < 63.5 && y >= 31.5 && y < 47.5;

test("with a fifth of all requests failing, a plate ends as the same picture", async ({ app, host }) => {
  await app.open(`${(await host("dist/app")).url}/sample.zarr`);
  const [clean, state] = [await app.screen(), await app.state()];
  let [seed, failures] = [1, 0];
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const faults = [{ status: 500 }, { status: 503, headers: { "retry-after": "0" } }, { status: 429 }, "reset"];
  const flaky = await host("dist/app", {
    alter: () => (random() < 0.2 ? faults[failures++ % faults.length] : undefined),
  });
  await app.call("open", `${flaky.url}/sample.zarr`);
  await app.idle();
  expect(await app.problems()).toEqual([]);
  expect((await app.state()).camera).toEqual(state.camera);
  const screen = await app.screen();
  let different = 0;
  for (let y = 0; y < 480; y++)
    for (let x = 0; x < 640; x++) different += Number(String(screen.at(x, y)) !== String(clean.at(x, y)));
  expect(different).toBe(0);
  expect(failures).toBeGreaterThan(40);
});

test("a damaged chunk is marked, named and retried, and spares its neighbours", async ({ app, page, host }) => {
  let damaged = true;
  const { url } = await host(FIXTURES, {
    alter: (path, answer) =>
      damaged && path.endsWith("/0/2/3") ? { ...answer, body: answer.body.subarray(0, 60) } : undefined,
  });
  await app.open(url + TILED, { view: { camera: CAMERA } });
  expect(await app.problems()).toMatchObject([{ severity: "error", code: "chunk_corrupt", path: "0/2/3" }]);
  await expectPicture(app, (x, y) => (inChunk(x, y) ? null : tiledPicture(x, y)));
  const screen = await app.screen();
  // The data is grey, and the hatching is not.
  const row = Array.from({ length: 70 }, (_, i) => screen.at(245 + i, 200));
  expect(row.every(([red, , blue]) => red > blue)).toBe(true);

  damaged = false;
  await page.getByRole("button", { name: "Retry" }).click();
  await app.idle();
  expect(await app.problems()).toEqual([]);
  await expectPicture(app, tiledPicture);
});

test("403 or a web page for what is absent, and hidden or ignored ranges, do not stop a store", async ({
  app,
  host,
}) => {
  const page = {
    status: 200,
    headers: { "content-type": "text/html" },
    body: Buffer.from("<!doctype html><title>Portal</title>"),
  };
  await app.open([], { wait: false });
  for (const absent of [{ status: 403 }, page]) {
    const { url } = await host(FIXTURES, {
      alter: (path, { status }) => (status === 404 || path.endsWith("/0/2/3") ? absent : undefined),
    });
    await app.call("open", url + TILED);
    await app.set({ camera: CAMERA });
    await expectPicture(app, (x, y) => (inChunk(x, y) ? 0 : tiledPicture(x, y)));
    expect((await app.problems()).map(({ severity }) => severity)).toEqual(["warning"]);
  }
  const hidden = await host(FIXTURES, {
    alter: (_, answer) => ({ ...answer, headers: { ...answer.headers, "access-control-expose-headers": undefined } }),
  });
  const whole = await host(FIXTURES, {
    alter: (path, { status }) => (status === 206 ? { status: 200, body: readFileSync(FIXTURES + path) } : undefined),
  });
  for (const { url } of [hidden, whole]) {
    await app.call("open", `${url}/spaces/tiled.zip`);
    await app.idle();
    await expectPicture(app, tiledPicture);
  }
});

test("the view recovers from going offline, without a reload", async ({ app, context, host }) => {
  await app.open((await host()).url + TILED, { view: { camera: { center: [8, 8], scale: 0.02 } } });
  await context.setOffline(true);
  await app.set({ camera: CAMERA });
  expect((await app.problems())[0]).toMatchObject({ code: "network_error" });
  await context.setOffline(false);
  await expect.poll(() => app.problems()).toEqual([]);
  await app.idle();
  await expectPicture(app, tiledPicture);
});

test("the view recovers from a lost WebGL context and from a crashed worker", async ({ app, page, host }) => {
  const { url, log } = await host();
  await app.open(url + TILED, { view: { camera: { center: [8, 8], scale: 0.02 } } });
  const [worker] = page.workers();
  await worker.evaluate(() => {
    self.onmessage = () => {
      throw new Error("crash");
    };
  });
  await app.set({ camera: CAMERA });
  await expectPicture(app, tiledPicture);

  const chunks = log.filter(({ path }) => isChunk(path)).length;
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        const canvas = document.querySelector("canvas");
        canvas.addEventListener("webglcontextlost", resolve);
        canvas.getContext("webgl2").getExtension("WEBGL_lose_context").loseContext();
      }),
  );
  await app.idle();
  await expectPicture(app, tiledPicture);
  expect(await app.problems()).toEqual([]);
  expect(log.filter(({ path }) => isChunk(path))).toHaveLength(chunks);
});

test("a stale consolidated copy gives way to the real documents", async ({ app, host }) => {
  const read = async (path) => (await fetch((await host()).url + TILED + path)).json();
  const [attributes, array] = [await read("/.zattrs"), await read("/0/.zarray")];
  const metadata = { ".zattrs": attributes, "0/.zarray": { ...array, dtype: "<u2" } };
  const copy = { status: 200, body: Buffer.from(JSON.stringify({ zarr_consolidated_format: 1, metadata })) };
  const slowly = () => new Promise((resolve) => setTimeout(resolve, 300));
  const { url } = await host(FIXTURES, {
    alter: (path) => (path.endsWith(".zmetadata") ? copy : path.endsWith(".zarray") ? slowly() : undefined),
  });
  await app.open(url + TILED);
  await expectPicture(app, tiledPicture);
  expect((await app.problems()).filter(({ severity }) => severity === "error")).toEqual([]);
});
