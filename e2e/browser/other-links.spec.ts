import { readdirSync, readFileSync } from "node:fs";
import { expectPicture, pattern, tiledPicture } from "../support/pattern";
import { test as base, expect, FIXTURES } from "../support/test";

const json = (value) => ({ status: 200, body: Buffer.from(JSON.stringify(value)) });
const viewState = (zoom, ...target) => `viewState=${JSON.stringify({ zoom, target })}`;
const codes = async (app) => (await app.problems()).map(({ code }) => code);

const test = base.extend({
  /** Follows a link as written, and gives what is then in the middle of the picture. */
  follow: async ({ page, site, app }, use) => {
    await page.setViewportSize({ width: 320, height: 240 });
    await page.goto(`${site}?controls=false`);
    await use(async (query, hash = "") => {
      // As going back to such a link would: quicker than loading the page again.
      await page.evaluate((address) => {
        history.pushState(null, "", address);
        dispatchEvent(new PopStateEvent("popstate"));
      }, `?controls=false&${query}${hash}`);
      await app.idle();
      return (await app.pick(160, 120))[0];
    });
  },
});

/** tiled.zarr with pixels of 2 µm from (100, 200), and a further scale that vizarr does not heed. */
function placed(path, answer) {
  if (!path.endsWith("tiled.zarr/.zattrs")) return undefined;
  const attributes = JSON.parse(answer.body);
  const [multiscale] = attributes.multiscales;
  multiscale.datasets[0].coordinateTransformations = [
    { type: "scale", scale: [2, 2] },
    { type: "translation", translation: [200, 100] },
  ];
  multiscale.coordinateTransformations = [{ type: "scale", scale: [3, 3] }];
  return json(attributes);
}

test("vizarr's view of an image lands on its pixel, in links of either age", async ({
  page,
  app,
  host,
  follow,
  site,
}) => {
  const source = `${(await host(FIXTURES, { alter: placed })).url}/spaces/tiled.zarr`;
  await page.goto(`${site}?controls=false&source=${source}&${viewState(2, 100 + 2 * 30.5, 200 + 2 * 20.5)}&roi=0`);
  await app.idle();
  // Zoom 2 is four screen pixels to a micrometre, so eight to a pixel.
  expect((await app.pick(160, 120))[0].index).toEqual({ x: 30, y: 20 });
  expect((await app.pick(160 + 80, 120))[0].index).toEqual({ x: 40, y: 20 });
  expect(new URL(page.url()).search).not.toMatch(/viewState|roi/);
  await page.reload();
  await app.idle();
  expect((await app.pick(160, 120))[0].index).toEqual({ x: 30, y: 20 });

  expect((await follow(`source=${source}&${viewState(3, 50.5, 10.5)}`)).index).toEqual({ x: 50, y: 10 });
  expect(await codes(app)).toEqual([]);
  expect(await follow(`source=${source}&${viewState(3, 1e6, 0)}`)).toBeDefined();
  expect(await codes(app)).toEqual(["link_position_lost"]);
  expect(await follow(`source=${source}&viewState={"zoom":&model_matrix=[1]`)).toBeDefined();
  expect(await codes(app)).toEqual(["link_invalid", "link_invalid"]);

  // Rows first: x' = -2y + 500, y' = 2x + 10.
  const matrix = "model_matrix=[0,-2,0,500,2,0,0,10,0,0,1,0,0,0,0,1]";
  const turned = await follow(`source=${source}&${matrix}&${viewState(2, 500 - 2 * 20.5, 10 + 2 * 30.5)}`);
  expect(turned.values).toEqual({ 0: pattern(0, 20, 30) });
});

test("vizarr's view of a well or plate lands on its field and pixel", async ({ app, host, follow }) => {
  const sideOf = (level) =>
    JSON.parse(readFileSync(`dist/app/sample.zarr/A/1/0/${level}/zarr.json`, "utf8"))
      .shape.slice(1)
      .reverse();
  const [[width, height], [coarseWidth, coarseHeight]] = [sideOf(0), sideOf(2)];
  const inWell = await follow(`source=sample.zarr/B/3&${viewState(3, 40.5, height + 5 + 70.5)}`);
  expect(inWell).toMatchObject({ image: "2", level: 0, index: { x: 40, y: 70 } });

  const [x, y] = [4 * (coarseWidth + 5), 2 * (coarseHeight + 5)];
  const target = [x + (40.5 * coarseWidth) / width, y + (70.5 * coarseHeight) / height];
  expect(await follow(`source=sample.zarr&${viewState(5, ...target)}`)).toMatchObject({
    image: "C/5/0",
    index: { x: 40, y: 70 },
  });
  expect((await app.pick(160 + 80, 120))[0].index.x).toBe(40 + (80 / 32) * (width / coarseWidth));

  // A view of the whole plate still holds its corner wells.
  const [across, down] = [6 * (coarseWidth + 5), 4 * (coarseHeight + 5)];
  await follow(`source=sample.zarr&${viewState(Math.log2(320 / across), across / 2 + 10, down / 2 + 10)}`);
  expect([(await app.pick(30, 30))[0].image, (await app.pick(290, 200))[0].image]).toEqual([
    expect.stringMatching(/^A\/1/),
    expect.stringMatching(/^D\/6/),
  ]);

  const cycles = await host("dist/app", {
    alter(path, answer) {
      if (!/sample\.zarr\/\w\/\d\/zarr\.json$/.test(path)) return undefined;
      const node = JSON.parse(answer.body);
      for (const [i, image] of node.attributes.ome.well.images.entries()) image.acquisition = i < 2 ? 1 : 2;
      return json(node);
    },
  });
  const plate = `source=${cycles.url}/sample.zarr`;
  expect((await follow(`${plate}&acquisition=2&${viewState(5, ...target)}`)).image).toBe("C/5/2");
  expect((await follow(`${plate}/B/3&acquisition=2&${viewState(3, width + 50, 50)}`)).image).toBe("3");
  await follow(`${plate}/0&acquisition=-1`);
  expect([(await app.state()).layers[0].acquisition, await codes(app)]).toEqual([1, ["opened_parent"]]);
});

test("vizarr's other parameters, and a signed source that has spilled into the query", async ({
  app,
  host,
  follow,
}) => {
  const queries = new Set();
  const { url } = await host(FIXTURES, { alter: (_, __, request) => void queries.add(request.url.split("?")[1]) });
  await follow(`source=${url}/spaces/tiled.zarr?key=a%2Fb&sig=c+d&opacity=0.5`);
  expect([...queries]).toEqual(["key=a%2Fb&sig=c+d"]);
  expect((await app.state()).layers).toMatchObject([{ opacity: 0.5 }]);
  await follow(`source=${url}/spaces/bare.zarr&channel_axis=0`);
  expect((await app.state()).layers[0].axes).toEqual(["c", "y", "x"]);
  await follow(`source=${url}/spaces/bare.zarr&source=${url}/spaces/tiled.zarr&color=00FF00`);
  expect((await app.state()).layers.map(({ channels }) => channels[0].color)).toEqual(["#00ff00", "#ffffff"]);
  for (const source of [`ome-tiff://${url}/a`, `${url}/a.ome.tiff`]) {
    await follow(`source=${source}`);
    expect(await app.problems()).toMatchObject([
      { code: "unsupported_format", message: expect.stringContaining("bioformats2raw") },
    ]);
  }
});

test("kerchunk references show the bytes they point to", async ({ app, host, follow }) => {
  const folder = `${FIXTURES}/spaces/tiled.zarr`;
  const refs = {
    ".zgroup": { zarr_format: 2 },
    ".zattrs": readFileSync(`${folder}/.zattrs`, "utf8"),
    "0/.zarray": `base64:${readFileSync(`${folder}/0/.zarray`, "base64")}`,
  };
  // The first row of chunks is generated, and the others lie end to end in one file.
  const gen = [{ key: "0/0/{{i}}", url: "{{store}}/0/0/{{i}}", dimensions: { i: { stop: 8 } } }];
  const parts = [];
  for (const row of [1, 2, 3, 4, 5]) {
    for (const column of readdirSync(`${folder}/0/${row}`)) {
      const bytes = readFileSync(`${folder}/0/${row}/${column}`);
      refs[`0/${row}/${column}`] = ["packed.bin", Buffer.concat(parts).length, bytes.length];
      parts.push(bytes);
    }
  }
  const document = { version: 1, templates: { store: "spaces/tiled.zarr" }, gen, refs };
  const answers = {
    "/packed.bin": { status: 200, body: Buffer.concat(parts) },
    "/refs.json": json(document),
    "/index": json(document),
    "/other.json": json({ some: "thing" }),
    "/endless.json": json({ ...document, gen: [{ ...gen[0], dimensions: { i: { stop: 1e12 } } }] }),
  };
  const { url } = await host(FIXTURES, { alter: (path) => answers[path] });
  for (const source of [`${url}/refs.json`, `ref://${url}/index`]) {
    await follow(`source=${source}`);
    await expectPicture(app, tiledPicture);
  }
  for (const name of ["other", "endless"]) {
    await follow(`source=${url}/${name}.json`);
    expect(await codes(app)).toEqual(["references_invalid"]);
  }
});

test("Neuroglancer's sources and whole links open at their position", async ({ page, app, host, follow, site }) => {
  const { url } = await host(FIXTURES, { alter: (path) => (path === "/state.json" ? json(state) : undefined) });
  for (const source of [
    `zarr2://${url}/spaces/tiled.zarr`,
    `${url}/spaces/|zarr:tiled.zarr/`,
    `${url}/spaces/tiled.zip|zip:|zarr2:`,
  ]) {
    await follow(`source=${source}`);
    await expectPicture(app, tiledPicture);
  }
  // Steps of half a micrometre, which is half a pixel.
  const state = {
    dimensions: { z: [5e-7, "m"], y: [5e-7, "m"], x: [5e-7, "m"] },
    position: [6, 10, 18],
    crossSectionScale: 0.25,
    layers: [
      { type: "image", name: "it's_a", source: { url: `${url}/spaces/volume.zarr/|zarr3:` } },
      { type: "segmentation", source: `precomputed://${url}/cells` },
      { type: "annotation", source: "local://annotations" },
    ],
  };
  const written = JSON.stringify(state);
  const urlSafe = written.replaceAll("'", "\\'").replaceAll('"', "'").replaceAll(",", "_");
  const link = `${url}/neuroglancer/#!${encodeURIComponent(written)}`;
  async function expectLanded() {
    expect(await app.state()).toMatchObject({
      position: { z: 3 },
      camera: { center: [expect.closeTo(9), expect.closeTo(5)], scale: expect.closeTo(0.125) },
      layers: [{ source: `${url}/spaces/volume.zarr/` }],
    });
    expect(await codes(app)).toEqual(["link_layer_skipped"]);
  }
  const forms = [
    ["", `#!${written}`],
    ["", `#!+${urlSafe}`],
    ["", `#!${url}/state.json`],
    [`source=${link}`],
    [`source=${encodeURIComponent(link)}`],
  ];
  for (const form of forms) {
    await follow("");
    expect((await follow(...form)).values).toEqual({ 0: pattern(3, 5, 9) });
    await expectLanded();
  }

  await page.goto(site);
  const paste = async (text) => {
    await page.getByLabel(/URL of an image/).fill(text);
    await page.getByRole("button", { name: "Open", exact: true }).click();
    await app.idle();
  };
  await paste(link.slice(0, -20));
  await expect(page.getByRole("region", { name: "Start" }).getByRole("alert")).toContainText("cut short");
  await paste(link);
  await expectLanded();
  await page.goBack();
  await paste(`${url}/vizarr/?source=${url}/spaces/tiled.zarr&${viewState(3, 50.5, 10.5)}`);
  expect((await app.state()).camera).toEqual({ center: [50, 10], scale: 0.125 });
});
