import { resolve } from "node:path";
import { corpusEntries, isContainer, wronglyDrawn } from "../support/corpus-probes";
import { expectPicture, tiledPicture } from "../support/pattern";
import { expect, FIXTURES, test } from "../support/test";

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
  // These labels have 128 planes and their image two, so the viewer cannot go to the planes that were probed.
  const outOfReach = ({ source, image }) => source.startsWith("zip-01-02-03/") && image === "labels/blobs";
  const entries = corpusEntries().filter((entry) => !isContainer(entry) && !outOfReach(entry));
  expect(await wronglyDrawn({ app, page, corpus }, entries)).toEqual([]);
  expect(entries.length).toBeGreaterThan(80);
});
