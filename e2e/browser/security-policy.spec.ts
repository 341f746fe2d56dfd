// Under the documented policy nothing is reported. Under a stricter one, or when a script does not arrive, the cause is named.
import { readdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "vite";
import { serveBuild } from "../support/browsers/rig";
import { test as base, expect } from "../support/test";

const test = base.extend({
  data: async ({ host }, use) => use((await host()).url),
  deploy: async ({ data }, use) => {
    const sites = [];
    await use(async (options) => sites[sites.push(await serveBuild([data], options)) - 1]);
    for (const site of sites) site.close();
  },
});
test.use({ viewport: { width: 1000, height: 600 } });

const PAGES = { site: "/app/", element: "/portal.html" };
const button = (page, name) => page.getByRole("button", { name, exact: true });
const errorsOf = async (app) => (await app.problems()).filter(({ severity }) => severity === "error");
const without = (words) => (policy) => policy.replace(words, "");

async function visit(page, app, url, layer, controls = false) {
  await page.goto(`${url}?${new URLSearchParams({ view: JSON.stringify({ layers: [layer] }), controls })}`);
  await page.waitForFunction(() => window.viewer);
  await app.idle();
}

async function openEveryPanel(page, app, data) {
  await page.getByRole("checkbox", { name: "cells" }).check();
  await button(page, "Table features").click();
  await expect(page.locator(".zs-grid tbody tr")).toHaveCount(3);
  await expect(page.locator(".zs-drawer")).toHaveCSS("grid-area", /drawer/);
  await button(page, "Plot").click();
  await page
    .getByRole("button", { name: /^Options for/ })
    .first()
    .click();
  for (const name of ["Shortcuts", "Save or apply…", "Export"]) {
    await button(page, name).click();
    await expect(page.getByRole("dialog")).toBeVisible();
    await page.keyboard.press("Escape");
  }
  await button(page, "Inspector").click();
  await expect(page.locator(".zs-inspector").getByRole("radio").first()).toBeVisible();
  await expect(page.locator(".zs-side")).toBeHidden();
  await button(page, "Inspector").click();

  await app.call("open", `${data}/hdf5/latest.h5/ramps/single`);
  for (const name of ["Translation", "Datasets"]) {
    if ((await button(page, name).getAttribute("aria-expanded")) === "false") await button(page, name).click();
  }
  await expect(page.getByRole("navigation", { name: "Groups and datasets" })).toBeVisible();
  await button(page, "Translate metadata…").click();
  await expect(page.getByRole("dialog")).toHaveCSS("width", "920px");
  await page.getByLabel("jq program").fill(".attributes.seen = 6 * 7");
  await expect(page.getByRole("region", { name: "After" })).toContainText("seen: 42");
}

for (const [name, path] of Object.entries(PAGES)) {
  test(`every panel of the ${name} opens with no violation`, async ({ page, app, data, deploy }) => {
    const site = await deploy();
    await visit(page, app, site.url + path, { source: `${data}/labels/image.zarr` }, true);
    await openEveryPanel(page, app, data);
    expect(site.violations).toEqual([]);
  });

  test(`the ${name} names a policy that blocks WebAssembly`, async ({ page, app, data, deploy }) => {
    const site = await deploy({ policy: without("'wasm-unsafe-eval'") });
    for (const [layer, user] of [
      [{ source: `${data}/images/zstd` }, "Zstandard"],
      [{ source: `${data}/formats/codecs.zarr/lzma` }, "xz"],
      [{ source: `${data}/images/uint8`, translation: "." }, "jq"],
    ]) {
      await visit(page, app, site.url + path, layer);
      const errors = await errorsOf(app);
      expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(["policy_blocked"]));
      expect(errors[0].message).toMatch(new RegExp(`WebAssembly, which ${user} needs.*'wasm-unsafe-eval'`));
    }
  });

  test(`the ${name} names a policy that blocks workers, or the data`, async ({ page, app, data, deploy }) => {
    for (const [policy, advice] of [
      [(text) => text.replace(/worker-src [^;]*/, "worker-src 'none'"), "worker-src"],
      [without(data), "connect-src"],
      [(text) => `${text}; require-trusted-types-for 'script'`, "Trusted Types"],
    ]) {
      await visit(page, app, (await deploy({ policy })).url + path, { source: `${data}/images/uint8` });
      const errors = await errorsOf(app);
      expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(["policy_blocked"]));
      expect(errors[0].message).toContain(advice);
    }
  });
}

test("the start page has no violation", async ({ page, deploy }) => {
  const site = await deploy();
  await page.goto(site.url + PAGES.site);
  await expect(page.getByRole("region", { name: "Start" })).toHaveCSS("position", "fixed");
  await expect(page.locator("body")).toHaveCSS("margin", "0px");
  expect(site.violations).toEqual([]);
});

test("every panel of the React component opens with no violation", async ({ page, app, data, deploy }, testInfo) => {
  const entry = testInfo.outputPath("main.js");
  writeFileSync(
    entry,
    `import { createElement } from "react";
    import { createRoot } from "react-dom/client";
    import { Zarrscope } from ${JSON.stringify(resolve("dist/lib/react.js"))};
    const ref = (viewer) => void (window.viewer = viewer);
    const props = { ref, source: "${data}/labels/image.zarr", style: { height: 580 } };
    createRoot(document.body.appendChild(document.createElement("div"))).render(createElement(Zarrscope, props));`,
  );
  const rolldownOptions = { input: entry, output: { entryFileNames: "portal.js" } };
  const options = { write: false, minify: false, rolldownOptions };
  const { output } = await build({ configFile: false, publicDir: false, logLevel: "error", build: options });
  const site = await deploy({
    alter(path) {
      const chunk = output.find(({ fileName }) => `/${fileName}` === path);
      return chunk && { status: 200, headers: { "content-type": "text/javascript" }, body: Buffer.from(chunk.code) };
    },
  });
  await page.goto(site.url + PAGES.element);
  await openEveryPanel(page, app, data);
  expect(site.violations).toEqual([]);
});

test("a policy that blocks a late script is named, in the page and in a worker", async ({
  page,
  app,
  data,
  deploy,
}) => {
  for (const script of ["renderer", "bz2"]) {
    const site = await deploy({
      policy: (text) => text.replace(/(script|worker)-src 'self'/g, `$1-src ${allowed.join(" ")}`),
    });
    const allowed = readdirSync("dist/app/assets")
      .filter((file) => !file.startsWith(`${script}-`))
      .map((file) => `${site.url}/app/assets/${file}`);
    await visit(page, app, site.url + PAGES.site, { source: `${data}/formats/codecs.zarr/bz2` });
    const named = { code: "policy_blocked", message: expect.stringContaining(`/${script}-`) };
    await expect.poll(() => errorsOf(app)).toContainEqual(expect.objectContaining(named));
    expect((await errorsOf(app)).map(({ code }) => code)).not.toContain("chunk_corrupt");
  }
});

for (const [script, source] of [
  ["zstd-library", "images/zstd"],
  ["bz2", "formats/codecs.zarr/bz2"],
]) {
  test(`${script} failing to download is no damaged chunk, and Retry loads it`, async ({ page, app, data, deploy }) => {
    let down = true;
    const site = await deploy({
      alter: (path) => (down && path.includes(`/${script}-`) ? { status: 503 } : undefined),
    });
    await visit(page, app, site.url + PAGES.site, { source: `${data}/${source}` });
    expect(new Set((await errorsOf(app)).map(({ code }) => code))).toEqual(new Set(["script_unavailable"]));
    down = false;
    await button(page, "Retry").click();
    await app.idle();
    expect(await errorsOf(app)).toEqual([]);
    expect((await app.pick(500, 300))[0].values[0]).toEqual(expect.any(Number));
  });
}

test("a table's reader failing to download is named, and Retry loads it", async ({ page, app, deploy }) => {
  let down = true;
  const site = await deploy({ alter: (path) => (down && path.includes("/delimited-") ? { status: 503 } : undefined) });
  const labels = { nuclei: { visible: true, table: "nuclei", colorBy: "area_um2" } };
  await visit(page, app, site.url + PAGES.site, { source: "sample.zarr/B/3/0", labels });
  expect(new Set((await app.problems()).map(({ code }) => code))).toEqual(new Set(["script_unavailable"]));
  down = false;
  await button(page, "Retry").click();
  await app.idle();
  expect(await app.problems()).toEqual([]);
  expect(site.log.filter(({ path }) => path.includes("/delimited-")).at(-1).status).toBe(200);
});
