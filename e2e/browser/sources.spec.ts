import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expectPicture, tiledPicture } from "../support/pattern";
import { CORPUS, expect, FIXTURES, test } from "../support/test";

const TILED = `${FIXTURES}/spaces/tiled`;

test("a zip, a level, a metadata file and a signed URL all lead to the image", async ({ app, host }) => {
  const signed = await host(FIXTURES, {
    alter: (_, __, request) => (request.url.endsWith("?token=a%2Bb") ? undefined : { status: 403 }),
  });
  const { url, log } = await host();
  await app.open(`${signed.url}/spaces/tiled.zarr?token=a%2Bb`);
  await expectPicture(app, tiledPicture);
  for (const path of ["tiled.zip", "tiled.zarr/.zattrs", "tiled.zarr/0"]) {
    await app.call("open", `${url}/spaces/${path}`);
    await app.idle();
    await expectPicture(app, tiledPicture);
  }
  expect(await app.problems()).toMatchObject([{ code: "opened_parent" }]);
  expect(log.filter(({ method }) => method === "OPTIONS")).toEqual([]);
});

test("local folders and files open by picker and by drop, and a link to them says that they are local", async ({
  app,
  page,
  site,
}) => {
  const requests = [];
  page.on("request", (request) => requests.push(request));
  await page.setViewportSize({ width: 900, height: 600 });
  const shown = async (name) => {
    await expect(page.getByRole("navigation", { name: "Breadcrumb" })).toHaveText(new RegExp(`${name}.*local`));
    await app.idle();
    await expectPicture(app, tiledPicture);
  };
  await page.goto(site);
  await page.getByLabel("Local folder").setInputFiles(`${TILED}.zarr`);
  await shown("tiled.zarr");
  await page.goBack();
  await page.getByLabel("Local file").setInputFiles(`${TILED}.zip`);
  await shown("tiled.zip");

  const cdp = await page.context().newCDPSession(page);
  const data = { items: [], files: [resolve(`${TILED}.zarr`)], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"])
    await cdp.send("Input.dispatchDragEvent", { type, x: 600, y: 300, data });
  await shown("tiled.zarr");
  expect(requests.filter((request) => request.method() !== "GET" || !request.url().startsWith(site))).toEqual([]);

  await expect.poll(() => page.url()).toContain("#view=");
  await page.reload();
  await expect(page.getByRole("alert")).toContainText('"tiled.zarr" is on the computer where this link was made');
});

test("every image of the corpus draws, and shows the values that Python reads", async ({ app, page, corpus }) => {
  test.slow();
  await page.setViewportSize({ width: 96, height: 96 });
  const entries = JSON.parse(readFileSync(`${CORPUS}/expected.json`, "utf8")).filter(
    ({ source }) => !/^(n5|hdf5|imaris)-/.test(source),
  );
  await app.open([], { wait: false });
  const wrong = [];
  for (const { source, image, probes } of entries) {
    const url = `${corpus.url}/${[source, image].filter(Boolean).join("/").split("/").map(encodeURIComponent).join("/")}`;
    const outcome = await page.evaluate(probeInViewer, {
      url,
      probe: probes.find(({ value }) => Number(value) !== 0) ?? probes[0],
    });
    if (outcome) wrong.push(`${source} ${image}: ${outcome}`);
  }
  expect(wrong).toEqual([]);
  expect(entries.length).toBeGreaterThan(80);
});

/** Runs in the page. Looks at one probe at its level, and says what is wrong, if anything. */
async function probeInViewer({ url, probe }) {
  const { viewer } = window;
  const { openDataset } = await import("../lib/data.js");
  const image = await (await openDataset(url)).image();
  await viewer.open(url);
  await viewer.idle();
  const errors = viewer.problems().filter(({ severity }) => severity === "error");
  if (errors.length > 0) return errors[0].message;

  const { scale, translation } = image.levels[probe.level];
  const at = (name) => image.axes.findIndex((axis) => axis.name === name);
  const centre = (name) => translation[at(name)] + probe.index[at(name)] * scale[at(name)];
  const base = image.levels[0];
  const position = Object.fromEntries(
    image.axes.map(({ name }, i) => [name, (centre(name) - base.translation[i]) / base.scale[i]]),
  );
  const channel = probe.index[image.axes.findIndex(({ type }) => type === "channel")] ?? 0;
  const value = Number(probe.value);
  const channels = Object.fromEntries(
    Object.keys(viewer.getState().layers[0].channels).map((i) => [i, { visible: false }]),
  );
  channels[channel] = { visible: true, color: "#ffffff", window: [value - 100, value + 155] };
  const intrinsic = (await (await openDataset(url)).space().catch(() => undefined))?.images[0]?.system;
  viewer.setState({ layers: [{ coordinateSystem: intrinsic }] });
  await viewer.idle();
  const pixel =
    probe.level > 0 ? Math.max(scale[at("x")], scale[at("y")]) : Math.min(scale[at("x")], scale[at("y")]) / 4;
  viewer.setState({
    position,
    camera: { center: [centre("x") - pixel / 2, centre("y") - pixel / 2], scale: pixel },
    layers: [{ channels, colorModel: "color" }],
  });
  await viewer.idle();
  const [picked] = await viewer.pick(48.5, 48.5);
  if (String(picked?.values[channel]) !== String(probe.value))
    return `picked ${JSON.stringify(picked)} for ${JSON.stringify(probe)}`;
  const context = new OffscreenCanvas(96, 96).getContext("2d");
  context.drawImage(await createImageBitmap(await viewer.snapshot()), 0, 0);
  const [red] = context.getImageData(48, 48, 1, 1).data;
  return red === 100 ? undefined : `drew ${red} instead of 100`;
}
