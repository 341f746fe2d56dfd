import { expect, FIXTURES, test } from "../support/test";

test("the label and anndata parameters of vizarr's fork show labels and a table", async ({ page, app, host, site }) => {
  await page.setViewportSize({ width: 900, height: 600 });
  const [own, other] = [await host(), await host()];
  const image = `${own.url}/labels/image.zarr`;
  const viewState = JSON.stringify({ zoom: 2, target: [12, 12] });
  // A table of the image itself, and the same one as if it were kept elsewhere.
  for (const table of [`${image}/tables/features`, `${other.url}/labels/image.zarr/tables/features/`]) {
    const label = `${other.url}/labels/image.zarr/labels/cells`;
    await page.goto(`${site}?source=${image}&label=${label}&anndata=${table}&viewState=${viewState}&roi=0`);
    await app.idle();
    expect((await app.state()).layers[0].labels.cells).toMatchObject({ source: label, visible: true });
    const { width, height } = await page.locator(".zs-picture").boundingBox();
    expect((await app.pick(width / 2, height / 2))[0].labels.cells.id).toBe("1");
    await expect(page.locator(".zs-grid tbody td:nth-child(4)")).toHaveText(["20", "10", "30"]);
    const codes = async () => (await app.problems()).map(({ code }) => code);
    await expect.poll(codes).toEqual(table.startsWith(image) ? [] : ["table_region_not_found"]);
  }
  expect(other.log.map(({ path }) => path)).toContain("/labels/image.zarr/tables/features/obs/.zattrs");
});

test("the labels, sheets and tables that a view names get no token", async ({ page, app, host }) => {
  const tokens = { own: new Set(), other: new Set() };
  const watched = (name) =>
    host(FIXTURES, {
      alter: (_, __, { method, headers }) => void (method === "OPTIONS" || tokens[name].add(headers["x-token"])),
    });
  const [own, other] = [await watched("own"), await watched("other")];
  const blank = { status: 200, headers: { "content-type": "text/html" }, body: Buffer.from("<div></div>") };
  await page.goto((await host("dist", { alter: (path) => (path === "/" ? blank : undefined) })).url);
  const [labels, sheet, table] = ["mask.zarr", "sheet.csv", "image.zarr/tables/features"].map(
    (path) => `${other.url}/labels/${path}`,
  );
  const layer = {
    labels: { mask: { source: labels } },
    tables: { sheets: [{ source: sheet }], unlisted: [table], open: table },
  };
  await page.evaluate(
    async (options) => {
      const { createViewer } = await import("./lib/index.js");
      window.viewer = createViewer(document.querySelector("div"), {
        ...options,
        headers: () => ({ "x-token": "secret" }),
      });
    },
    { source: `${own.url}/labels/image.zarr`, state: { layers: [layer] } },
  );
  await app.idle();
  for (const asked of [labels, sheet, table])
    await expect.poll(() => other.log.some(({ path }) => (other.url + path).startsWith(asked))).toBe(true);
  expect(tokens).toEqual({ own: new Set(["secret"]), other: new Set([undefined]) });
});
