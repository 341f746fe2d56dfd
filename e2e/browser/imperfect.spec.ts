// Files whose metadata contradicts their pixels. `make_imperfect.py` says what each holds.
import { zarrscope } from "../support/command";
import { BLACK, button, expect, expectNear, grey, test, windowed } from "../support/drawing";
import { channel, fullPlate, indicesOf, put, range } from "../support/synthetic";
import { FIXTURES } from "../support/test";

test.use({ viewport: { width: 256, height: 192 } });

const codesOf = async (app) => (await app.problems()).map(({ code }) => code);
const coloursOn = (screen) => new Set([...indicesOf([screen.width, screen.height])].map((at) => `${screen.at(...at)}`));
const ramp = (column) => Math.round(100 + (800 * column) / 63);

/** The 64 columns of the ramp fill the window. */
async function expectRamp(app, [start, end], what) {
  const screen = await app.screen();
  for (const column of [0, 20, 45, 63]) {
    const wanted = grey(windowed(ramp(column), start, end));
    expect(
      screen.at(4 * column + 2, 96).map((part, i) => Math.abs(part - wanted[i]) <= 2),
      what,
    ).not.toContain(false);
  }
}

test("settings that would show nothing are overruled, in a notice; a dim picture stands", async ({
  app,
  show,
  host,
}) => {
  const { url } = await host(`${FIXTURES}/imperfect`);
  for (const name of [
    "whole-range",
    "signed-range",
    "small-floats",
    "too-narrow",
    "empty-window",
    "zero-window",
    "black-colour",
    "none-active",
    "active-is-empty",
    "grey-hides",
  ]) {
    await show(`${url}/${name}`);
    await expectRamp(app, [100, 900], name);
    expect(await codesOf(app), name).toEqual(["contrast_overruled"]);
  }
  await show(`${url}/dim`);
  await expectRamp(app, [0, 5000], "dim");
  expect(await codesOf(app)).toEqual([]);
  await show(`${url}/negative-control`);
  expect([(await app.state()).layers[0].channels[0].window, await codesOf(app)]).toEqual([[100, 1500], []]);
  await show(`${url}/one-dim-channel`);
  expect((await app.state()).layers[0].channels[0].window).toEqual([0, 65535]);
  await show(`${url}/padded`);
  expect((await app.state()).layers[0].channels[0].window).toEqual([5100, 5900]);
});

test("As stored and a link's own settings win, and a state that is passed back too early does not", async ({
  app,
  page,
  host,
}) => {
  const { url } = await host(`${FIXTURES}/imperfect`);
  await page.setViewportSize({ width: 900, height: 600 });
  const window = async () => (await app.state()).layers[0].channels[0].window;
  await app.open(`${url}/whole-range`, { controls: true });
  await app.set(await app.state());
  await button(page, "As stored").click();
  await app.idle();
  expect([await window(), await codesOf(app)]).toEqual([[0, 65535], []]);
  await page.reload();
  await button(page, "Follow the data").click();
  await app.idle();
  expect(await window()).toEqual([100, 900]);

  await app.open(`${url}/whole-range`, { view: { layers: [{ channels: { 0: { window: [0, 65535] } } }] } });
  expect([await window(), await codesOf(app)]).toEqual([[0, 65535], []]);
  await app.open(`${url}/empty-default`, { view: { position: { t: 0 } } });
  expect([(await app.state()).position, await codesOf(app)]).toEqual([{ t: 0 }, []]);

  await page.evaluate(() => window.viewer.on("state", (state) => queueMicrotask(() => window.viewer.setState(state))));
  await app.call("open", `${url}/whole-range`);
  await app.idle();
  expect(await window()).toEqual([100, 900]);
  await app.call("open", `${url}/empty-default`);
  await app.idle();
  expect((await app.state()).position.t).toBeGreaterThanOrEqual(3);
});

test("an image opens on a plane with data, and a plate on one that most wells have", async ({ app, show, host }) => {
  const { url } = await host(`${FIXTURES}/imperfect`);
  for (const name of ["stopped", "empty-default"]) {
    await show(`${url}/${name}`);
    await expectRamp(app, [100, 900], name);
    expect(await codesOf(app)).toEqual(["plane_overruled"]);
  }
  await show(`${url}/empty-default`, { layers: [{ asStored: { plane: true } }] });
  expect([(await app.state()).position, (await app.screen()).at(128, 96)]).toEqual([{ t: 1 }, BLACK]);

  await show(`${url}/depths`);
  expect(coloursOn(await app.screen())).toEqual(new Set([0, 51, 102, 153].map((level) => `${grey(level)}`)));
  await app.set({ position: { z: 8 } });
  expect(coloursOn(await app.screen())).toEqual(new Set([0, 51].map((level) => `${grey(level)}`)));
});

test("the search for data is bounded, and the first data that is met sets the contrast", async ({ app, stores }) => {
  const levels = [1, 2].map((factor) => ({ shape: [1, 1, 1, 1], scale: [1, 1, 64 * factor, 64 * factor] }));
  const source = stores.image("vast", { axes: "tzyx", dtype: "uint16", levels, chunks: [1, 1, 8, 8], value: () => 0 });
  for (const level of [0, 1]) {
    const plain = { zarr_format: 2, compressor: null, filters: null, fill_value: 0, order: "C", dtype: "<u2" };
    const side = 32 >> level;
    put(`${stores.folder}/vast/${level}/.zarray`, { ...plain, shape: [1000, 1000, side, side], chunks: [1, 1, 8, 8] });
  }
  put(
    `${stores.folder}/vast/0/77.333.0.0`,
    Uint16Array.from(range(64), (i) => 1000 + i),
  );
  await app.open(source);
  expect(stores.log.length).toBeLessThan(450);
  await app.set({ position: { t: 77, z: 333 } });
  expect((await app.state()).layers[0].channels[0].window).toEqual([1000, 1063]);
});

test("levels are ordered and placed by their shapes, and those never filled are not used", async ({
  app,
  show,
  host,
}) => {
  const { url } = await host(`${FIXTURES}/imperfect`);
  for (const [name, code, level] of [
    ["scale-too-small", "scale_shape_mismatch", 1],
    ["lost-translation", "level_translation_mismatch", 1],
    ["coarse-first", "level_order", 1],
    ["arrays-reversed", "level_order", 1],
    ["unfilled", "level_unfilled", 0],
    ["zero-filled", "level_unfilled", 0],
  ]) {
    await show(`${url}/${name}`);
    const screen = await app.screen();
    const corners = [
      [34, 2],
      [221, 2],
      [34, 189],
      [221, 189],
    ].map((at) => screen.at(...at));
    expect(corners, name).toEqual([51, 102, 153, 204].map(grey));
    expect([screen.at(126, 94), screen.at(130, 98)], name).toEqual([grey(51), grey(204)]);
    expect((await app.state()).camera.scale, name).toBeCloseTo(512 / 192);
    expect(await app.pick(200, 150), name).toMatchObject([{ level, values: { 0: 800 } }]);
    expect(await codesOf(app), name).toEqual([code]);
  }
  for (const [name, axis] of [
    ["lost-time-step", "t"],
    ["z-not-halved", "z"],
    ["lagging", "t"],
  ]) {
    await show(`${url}/${name}`);
    for (const [index, value] of [100, 300, 500, 700].entries()) {
      await app.set({ position: { [axis]: index } });
      expectNear((await app.screen()).at(128, 96), grey(windowed(value, 0, 1000)));
    }
  }
  await show(`${url}/scale-too-small`, { layers: [{ asStored: { levels: true } }] });
  expect([(await app.screen()).at(221, 189), await codesOf(app)]).toEqual([BLACK, []]);
});

test("windows are pooled over a plate, channels go by name, and unlike images keep their own", async ({
  app,
  show,
  host,
}) => {
  const { url } = await host(`${FIXTURES}/imperfect`);
  const channels = async () => Object.values((await app.state()).layers[0].channels);
  await show(`${url}/own-windows`);
  expect(await channels()).toMatchObject([{ window: [100, 900] }]);

  await show(`${url}/stains`);
  expect((await channels()).map(({ label }) => label)).toEqual(["DAPI", "GFP", "Cy5"]);
  expect(await codesOf(app)).toEqual(["channels_differ"]);
  for (const [well, values, colour] of [
    ["A/1", { 0: 200, 1: 400 }, [0, 102, 51]],
    ["A/2", { 0: 800, 1: 600 }, [0, 153, 204]],
    ["A/3", { 0: 200, 2: 1000 }, [255, 0, 51]],
    ["A/4", { 0: 400, 1: 600, 2: 800 }, [204, 153, 102]],
  ]) {
    await app.call("focus", well);
    await app.idle();
    expectNear((await app.screen()).at(128, 96), colour);
    expect((await app.pick(128, 96))[0].values).toEqual(values);
  }

  await show(`${url}/slide`);
  expect(coloursOn(await app.screen())).toEqual(new Set(["0,0,0", "0,64,128", "250,200,30"]));
});

test("a well outside the survey has its own stains, with or without an overview, and links keep their meaning", async ({
  app,
  page,
  stores,
}) => {
  const stains = { "B/3": ["Cy5", "FF0000"], "C/5": ["TRITC", "FFFF00"] };
  const source = stores.plate(
    "p",
    fullPlate(6, 8, (_, path) => {
      const [label, color] = stains[path] ?? ["GFP", "00FF00"];
      return [{ axes: "cyx", shape: [1, 16, 16], channels: [channel(color, 0, 255, { label })], value: () => 200 }];
    }),
  );
  const expected = new Set(["0,0,0", "0,200,0", "200,0,0", "200,200,0"]);
  await app.open(source);
  expect(coloursOn(await app.screen())).toEqual(expected);

  for (const order of [
    ["Cy5", "TRITC"],
    ["TRITC", "Cy5"],
  ]) {
    const linked = Object.fromEntries(order.map((label, i) => [i + 1, { label, visible: label === "Cy5" }]));
    await app.open(source, { view: { layers: [{ channels: linked }] } });
    expect(coloursOn(await app.screen())).toEqual(new Set(["0,0,0", "0,200,0", "200,0,0"]));
  }

  expect((await zarrscope("index", `${stores.folder}/p`)).stderr).toMatch(/Well B\/3 is left out/);
  await page.setViewportSize({ width: 64, height: 48 });
  await app.open(source);
  expect(stores.log.some(({ path }) => /overview\/0\/c/.test(path))).toBe(true);
  expect(coloursOn(await app.screen()).add("0,0,0")).toEqual(expected);
});

test("a first well of many blank fields does not set the windows", async ({ app, stores }) => {
  const source = stores.plate(
    "p",
    fullPlate(1, 4, (well) =>
      range(49).map(() => ({
        shape: [4, 4],
        channels: [channel("FFFFFF", 0, well ? 200 : 12)],
        value: () => (well ? 100 : 10),
      })),
    ),
  );
  await app.open(source);
  expect((await app.state()).layers[0].channels[0].window).toEqual([0, 200]);
});

test("notices keep to one line that covers no well, and open into a list", async ({ app, page, stores }) => {
  await page.setViewportSize({ width: 900, height: 600 });
  const plate = fullPlate(4, 6, () => [
    { dtype: "uint16", shape: [8, 8], channels: [channel("FFFFFF", 0, 65535)], value: ({ x }) => 100 + x },
  ]);
  const source = stores.plate("p", { ...plate, wells: { ...plate.wells, "A/2": null } });
  await app.open(source, { controls: true });
  await expect(page.getByRole("alert")).toContainText("A/2");
  const picture = await page.locator(".zs-picture").boundingBox();
  expect((await page.locator(".zs-line").boundingBox()).y).toBeGreaterThanOrEqual(picture.y + picture.height);
  await expect(button(page, "As stored")).toBeHidden();
  await button(page, "2 notices").click();
  await expect(button(page, "As stored")).toBeVisible();

  await app.open(source);
  await expect(button(page, "2 notices")).toBeVisible();
  const { width, height } = await page.locator(".zs-line").boundingBox();
  expect(Math.max(width, height)).toBeLessThan(32);
});

test("two like images that lie on each other in a space share their channels", async ({ app, corpus }) => {
  await app.open(`${corpus.url}/spatialdata/spatialdata-0.7/blobs.sdata.zarr`);
  expect(Object.keys((await app.state()).layers[0].channels)).toHaveLength(3);
});

test("where stored windows are of no use, a few hits and a late stain set them, not the blank wells", async ({
  app,
  stores,
}) => {
  const noise = ({ x, y }) => 90 + (((x * 7919 + y * 104729) ** 2 % 1009) % 21);
  const source = stores.plate(
    "p",
    fullPlate(6, 8, (_, path) => {
      const value = (at) => (["B/3", "C/5"].includes(path) ? 100 + 60 * at.x : noise(at));
      const channels = [channel("FFFFFF", 0, 65535, { label: path === "C/5" ? "Cy5" : "GFP" })];
      return [{ axes: "cyx", dtype: "uint16", shape: [1, 16, 16], channels, value }];
    }),
  );
  await app.open(source);
  expect(Object.values((await app.state()).layers[0].channels)).toMatchObject([
    { label: "GFP", window: [expect.any(Number), 1000] },
    { label: "Cy5", window: [100, 1000] },
  ]);
});

test("a pyramid whose writer stopped midway is drawn whole", async ({ app, stores }) => {
  const levels = [1, 2, 4].map((factor) => ({ shape: [768 / factor, 1024 / factor], scale: [factor, factor] }));
  const value = ({ y }, level) => (level > 0 && y * 2 ** level >= 512 ? 0 : 150);
  await app.open(stores.image("a", { levels, chunks: [128, 128], value, channels: [channel()] }));
  expect([coloursOn(await app.screen()), await codesOf(app)]).toEqual([new Set(["150,150,150"]), ["level_unfilled"]]);
});

test("windows are pooled again where the wells read on opening were blank", async ({ app, stores }) => {
  const fieldsOf = (well) => {
    const top = [1, 2, 3, 5, 6, 10, 11, 14].includes(well) ? 200 : 20;
    return [{ shape: [4, 4], channels: [channel("FFFFFF", 0, top)], value: () => top / 2 }];
  };
  await app.open(stores.plate("p", fullPlate(6, 8, fieldsOf)));
  expect((await app.state()).layers[0].channels[0].window).toEqual([0, 200]);
});
