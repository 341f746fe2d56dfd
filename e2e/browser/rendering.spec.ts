import { readFileSync } from "node:fs";
import * as d3 from "d3-scale-chromatic";
import {
  BLACK,
  button,
  cornered,
  downloaded,
  expect,
  expectNear,
  expectPixels,
  grey,
  magnified,
  SMALL,
  test,
  windowed,
} from "../support/drawing";
import { channel, range } from "../support/synthetic";

test.use({ viewport: SMALL });
const WIDE = { width: 760, height: 700 };
const RAMP = { shape: [4, 256], value: ({ x }) => x, channels: [channel()] };
const first = (settings) => ({ layers: [{ channels: { 0: settings } }] });
const alongRamp = (colorAt) => magnified(1, 256, 4, colorAt);
const THREE = {
  axes: "czyx",
  shape: [3, 4, 12, 16],
  value: ({ c, z, x }) => 40 * (c + 1) + 5 * z + x,
  channels: ["FF0000", "00FF00", "0000FF"].map((color, c) => channel(color, 0, 255, { label: `Stain ${c}` })),
  rdefs: { defaultZ: 0 },
};

/** OMERO's quantisation, in doubles; the exponential in the form that cannot overflow. */
function quantise(u, family, k) {
  const m = 255 ** k;
  const share = {
    linear: u / 255,
    polynomial: u ** k / m,
    exponential: (Math.exp(u ** k - m) - Math.exp(-m)) / (1 - Math.exp(-m)),
    logarithmic: Math.max(0, Math.log(u) / Math.log(255)),
  }[family];
  return Math.round(255 * share);
}

test("each family, inversion and noise reduction follow the formula", async ({ app, show, stores }) => {
  expect([
    quantise(128, "polynomial", 0.5),
    quantise(128, "exponential", 0.3),
    quantise(128, "logarithmic", 1),
  ]).toEqual([181, 94, 223]);
  await show(stores.image("a", { ...RAMP, dtype: "uint16", value: ({ x, y }) => 4 * x + y }), { camera: cornered(1) });
  const cases = [
    ["linear", 3],
    ["polynomial", 0.5],
    ["polynomial", 2.2],
    ["logarithmic", 3],
    ...[0.05, 0.3, 1, 1.8].map((k) => ["exponential", k]),
    ["linear", 1, true],
    ["polynomial", 0.5, true],
    ["linear", 1, false, true],
  ];
  for (const [family, coefficient, inverted = false, noiseReduction = false] of cases) {
    await app.set(first({ family, coefficient, inverted, noiseReduction, window: [20, 1000], color: "#ff8000" }));
    const expected = alongRamp((x, y) => {
      const u = noiseReduction ? windowed(4 * x + y, 118, 902) : windowed(4 * x + y, 20, 1000);
      const q = inverted ? 255 - quantise(u, family, coefficient) : quantise(u, family, coefficient);
      return [q, (q * 128) / 255, 0];
    });
    expectPixels(await app.screen(), expected, `${[family, coefficient, inverted, noiseReduction]}`);
  }
});

test("saturated pixels are marked on request, and no others", async ({ app, show, stores }) => {
  await show(stores.image("a", RAMP), {
    camera: cornered(1),
    layers: [{ markSaturated: true, channels: { 0: { window: [0, 200], color: "#00ff00" } } }],
  });
  const screen = await app.screen();
  expectPixels(
    screen,
    alongRamp((x) => (x < 200 ? [0, windowed(x, 0, 200), 0] : undefined)),
  );
  expect(range(56).map((x) => screen.at(200 + x, 1)[0])).toEqual(Array(56).fill(255));
});

test("NaN draws as nothing, also inverted or through a table, and does not disturb auto contrast", async ({
  app,
  show,
  stores,
}) => {
  const value = ({ x }) => (x % 2 ? Number.NaN : x === 0 ? Number.NEGATIVE_INFINITY : 10 + x);
  await show(stores.image("a", { shape: [4, 256], dtype: "float32", value }), { camera: cornered(1) });
  expectNear((await app.state()).layers[0].channels[0].window, [12, 264], 3);
  await app.set(first({ window: [10, 265], inverted: true }));
  expectPixels(
    await app.screen(),
    alongRamp((x) => (x % 2 ? BLACK : grey(255 - x))),
  );
  await app.set(first({ lut: "viridis" }));
  expectPixels(await app.screen(), (x) => (x % 2 ? BLACK : undefined));
  expect((await app.pick(1.5, 1.5))[0].values[0]).toBeNaN();
});

test("lookup tables go by name, in any case, with or without .lut", async ({ app, show, stores }) => {
  await show(stores.image("a", RAMP), { camera: cornered(1) });
  const table = async (lut) => {
    await app.set(first({ lut, color: "#123456" }));
    return app.screen();
  };
  for (const name of ["Viridis", "Magma", "Inferno", "Plasma", "Cividis", "Turbo"]) {
    const { [`interpolate${name}`]: interpolate } = d3;
    const shade = (x) => {
      const css = interpolate(x / 255);
      return css[0] === "#" ? [...Buffer.from(css.slice(1), "hex")] : css.match(/\d+/g).map(Number);
    };
    expectPixels(await table(name), alongRamp(shade), name);
  }
  const plain = {
    "Grays.lut": "111",
    RED: "100",
    green: "010",
    "blue.LUT": "001",
    cyan: "011",
    magenta: "101",
    yellow: "110",
  };
  for (const [name, parts] of Object.entries(plain))
    expectPixels(
      await table(name),
      alongRamp((x) => [...parts].map((on) => on * x)),
      name,
    );
  expectPixels(
    await table("HiLo"),
    alongRamp((x) => ({ 0: [0, 0, 255], 255: [255, 0, 0] })[x] ?? grey(x)),
    "hilo",
  );

  // These only approximate ImageJ's, so they are held to its landmarks.
  const landmarks = {
    fire: { 0: BLACK, 64: [146, 0, 210], 128: [240, 79, 0], 192: [255, 205, 0], 255: grey(255) },
    ice: { 0: [0, 156, 140], 255: [230, 0, 27] },
    spectrum: { 0: [255, 0, 0], 85: [0, 255, 0], 170: [0, 0, 255] },
    "16_colors": { 0: BLACK, 136: [255, 255, 0], 255: grey(255) },
    brgbcmyw: { 0: BLACK, 255: grey(255) },
  };
  for (const [name, marks] of Object.entries(landmarks))
    expectPixels(await table(name), (x, y) => (y === 0 ? marks[x] : undefined), name, 20);
  const glasbey = await table("glasbey");
  expect(new Set(range(256).map((x) => `${glasbey.at(x, 0)}`)).size).toBe(256);
  expect(await app.problems()).toEqual([]);

  expectPixels(await table("sunrise"), alongRamp(grey), "an unknown name");
  expect(await app.problems()).toMatchObject([{ severity: "warning", message: expect.stringContaining("sunrise") }]);
});

test("groups and the greyscale model decide which channels are drawn", async ({ app, show, stores }) => {
  await show(stores.image("a", THREE));
  const groups = (a, b) => [
    { name: "a", visible: a, channels: [0, 1] },
    { name: "b", visible: b, channels: [1] },
  ];
  for (const [layer, color] of [
    [{ groups: groups(false, true) }, [0, 80, 120]],
    [{ groups: groups(false, false) }, [0, 0, 120]],
    [{ groups: groups(true, false) }, [40, 80, 120]],
    [{ channels: { 0: { visible: false }, 1: { lut: "fire" } }, colorModel: "greyscale" }, grey(80)],
    [{ groups: groups(false, false) }, grey(120)],
    [{ opacity: 0.5 }, grey(60)],
    [{ visible: false }, BLACK],
  ]) {
    await app.set({ layers: [layer] });
    expect.soft((await app.screen()).at(4, 4), JSON.stringify(layer)).toEqual(color);
  }
});

test("RGB images look natural on opening, wherever their channel axis is", async ({ app, show, stores }) => {
  const value = ({ c, x, y }) => [100 + x, 60 + y, 200, 255][c];
  for (const [axes, shape] of [
    ["cyx", [3, 12, 16]],
    ["yxc", [12, 16, 3]],
    ["yxc", [12, 16, 4]],
  ]) {
    await show(stores.image(`${shape}`, { axes, shape, value }));
    expectPixels(
      await app.screen(),
      magnified(16, 16, 12, (x, y) => [100 + x, 60 + y, 200]),
      `${shape}`,
    );
  }
});

const DEFINITION = {
  "@id": "Draft",
  views: [
    { "@id": "v0", channel: "0", visible: "False" },
    {
      "@id": "v1",
      channel: "1",
      visible: "True",
      label: "Actin",
      window: { start: "10", end: "200" },
      family: "polynomial",
      coefficient: "0.5",
      deviceSpaceMapping: { reverseIntensity: "True" },
      color: { format: "name", type: "lut", value: "cyan.lut" },
    },
  ],
  groups: [{ name: "Both", visible: "True", views: ["v0", "v1"] }],
  colorModel: "color",
  defaultIndices: [null, "1:2", null, null],
  defaultPlane: [2, 3],
};

test("renderingSettings beside omero are read, as one definition or a list", async ({ app, page, show, stores }) => {
  await show(stores.image("one", { ...THREE, attributes: { renderingSettings: DEFINITION } }));
  expect(await app.state()).toMatchObject({
    projection: { axis: "z", from: 1, to: 2, mode: "max" },
    layers: [{ groups: [{ name: "Both", visible: true, channels: [0, 1] }], channels: { 1: { label: "Actin" } } }],
  });
  const q = (x) => 255 - quantise(windowed(90 + x, 10, 200), "polynomial", 0.5);
  expectPixels(
    await app.screen(),
    magnified(16, 16, 12, (x) => [0, q(x), q(x)]),
  );

  const side = {
    "@id": "Side",
    views: [{ channel: 2 }],
    defaultPlane: [1, 3],
    defaultIndices: [null, null, "7", null],
    resolution: "0",
  };
  await page.setViewportSize(WIDE);
  await app.open(stores.image("list", { ...THREE, attributes: { renderingSettings: [side, DEFINITION] } }), {
    controls: true,
  });
  expect(await app.state()).toMatchObject({ plane: "xz", position: { y: 7 }, camera: { scale: 1 } });
  await page.getByLabel("Stored rendering").selectOption({ label: "Draft" });
  expect(await app.state()).toMatchObject({
    plane: "xy",
    projection: { from: 1, to: 2 },
    layers: [{ channels: { 1: { lut: "cyan.lut" }, 2: { visible: false } } }],
  });
});

test.describe("in the panel", () => {
  test.use({ viewport: WIDE });
  const own = async (app, index = 0) => (await app.state()).layers[0].channels[index];

  test("limits, colour, visibility and auto contrast, with undo, redo and reset", async ({ app, page, stores }) => {
    await app.open(stores.image("a", THREE), { controls: true });
    const stored = (await app.state()).layers;
    await page.getByLabel("Stain 0 maximum").fill("99");
    await page.keyboard.press("Enter");
    await page.getByLabel("Stain 1 colour").fill("#ff8800");
    await page.getByRole("checkbox", { name: "Stain 2" }).uncheck();
    const edited = (await app.state()).layers;
    expect(edited[0].channels).toMatchObject({
      0: { window: [0, 99] },
      1: { color: "#ff8800" },
      2: { visible: false },
    });
    for (const _ of range(3)) await button(page, "Undo").click();
    expect((await app.state()).layers).toEqual(stored);
    await expect(button(page, "Undo")).toBeDisabled();
    for (const _ of range(3)) await button(page, "Redo").click();
    expect((await app.state()).layers).toEqual(edited);
    await button(page, "Reset to the store's settings").click();
    expect((await app.state()).layers).toEqual(stored);
    await page.locator(".zs-picture").press("Control+z");
    expect((await app.state()).layers).toEqual(edited);

    await page.getByRole("slider", { name: "Stain 0 window start" }).press("ArrowRight");
    expect((await own(app)).window).toEqual([1, 99]);
    await app.set({ position: { z: 2 }, histogram: { scope: "view", percentile: 20 } });
    await button(page, "Auto contrast for Stain 0").click();
    await expect.poll(async () => (await own(app)).window).toEqual([53, 62]);
  });

  test("histograms count the whole image or the view, on a linear or a log scale", async ({ app, page, stores }) => {
    const image = { shape: [100, 100], value: ({ x }) => (x < 10 ? 20 : 200), channels: [channel()] };
    await app.open(stores.image("a", image), { controls: true });
    const bars = async () => {
      const outline = await page.locator(".zs-histogram path").getAttribute("d");
      return [...outline.matchAll(/V([\d.]+)/g)].map(([, top]) => 1 - top).filter(Boolean);
    };
    await expect.poll(bars).toEqual([expect.closeTo(Math.log(1000) / Math.log(9000), 1), 1]);
    await app.set({ histogram: { log: false } });
    await expect.poll(bars).toEqual([expect.closeTo(1 / 9, 1), 1]);
    await app.set({ histogram: { scope: "view" }, camera: { center: [60, 50], scale: 0.05 } });
    await expect.poll(bars).toEqual([1]);
  });

  test("a user's .lut loads in each layout, and travels in the link", async ({ app, page, stores }) => {
    await app.open(
      stores.image("a", { shape: [4, 4], value: () => 128, channels: [channel("FFFFFF", 0, 255, { label: "A" })] }),
      { controls: true },
    );
    await button(page, "Options for A").click();
    const nih = Buffer.concat([
      Buffer.from("ICOL\0\0\0\x04"),
      Buffer.alloc(24),
      Buffer.from([0, 0, 9, 9, 0, 0, 99, 99, 0, 0, 199, 199]),
    ]);
    const raw = Buffer.from(range(768).map((i) => [i, 30, 255 - (i % 256)][i >> 8]));
    const text = Buffer.from(
      `Index\tRed\tGreen\tBlue\r\n${range(256)
        .map((i) => `${i}\t200\t${i >> 1}\t7\r\n`)
        .join("")}`,
    );
    const input = page.locator('input[accept*=".lut"]');
    for (const [name, buffer, color] of [
      ["nih", nih, [9, 99, 199]],
      ["raw", raw, [128, 30, 127]],
      ["text", text, [200, 64, 7]],
    ]) {
      await input.setInputFiles({ name: `${name}.lut`, mimeType: "application/octet-stream", buffer });
      await expect.poll(async () => (await own(app)).lut).toContain(name);
      await app.idle();
      expect((await app.screen()).at(200, 300)).toEqual(color);
    }
    await input.setInputFiles({ name: "notes.lut", mimeType: "text/plain", buffer: Buffer.from("1 2 3") });
    await expect(page.getByText(/notes\.lut.*not an ImageJ lookup table/)).toBeVisible();
    await page.reload();
    await app.idle();
    expect((await app.screen()).at(200, 300)).toEqual([200, 64, 7]);
  });

  test("60 channels can be searched, soloed, grouped and stepped through", async ({ app, page, stores }) => {
    const channels = range(60).map((c) => channel("FFFFFF", 0, 255, { label: `CD${c}`, active: c < 2 }));
    await app.open(stores.image("a", { axes: "cyx", shape: [60, 4, 4], value: ({ c }) => c, channels }), {
      controls: true,
    });
    const drawn = async () => {
      await app.idle();
      return Object.keys((await app.pick(200, 300))[0].values).map(Number);
    };
    await button(page, "New group…").click();
    await page.getByLabel("Group name").fill("First cycle");
    await button(page, "Save").click();
    await page.getByLabel("Search channels").fill("cd45");
    await expect(page.locator(".zs-channel")).toHaveCount(1);
    await button(page, "Show only CD45").click();
    expect(await drawn()).toEqual([45]);
    await button(page, "Show only CD45").click();
    expect(await drawn()).toEqual([0, 1]);
    await button(page, "New group…").click();
    await button(page, "Untick all").click();
    await page.getByRole("dialog").getByRole("checkbox", { name: "CD50" }).check();
    await button(page, "Save").click();
    await button(page, "Next group").click();
    expect(await drawn()).toEqual([0, 1]);
    await button(page, "Next group").click();
    expect(await drawn()).toEqual([50]);
    await button(page, "Edit First cycle").click();
    await button(page, "Delete group").click();
    expect((await app.state()).layers[0].groups).toEqual([{ name: "Group 2", visible: true, channels: [50] }]);
  });

  test("exported settings apply to another image and lose nothing", async ({ app, page, stores }) => {
    const channels = {
      0: {
        label: 'µ "1:2"',
        window: [200, 0.5],
        family: "exponential",
        coefficient: 0.3,
        inverted: true,
        color: "#102030",
      },
      1: { lut: "mine", noiseReduction: true, color: "#abcdef" },
      2: { visible: false, lut: "fire" },
    };
    const layer = {
      channels,
      markSaturated: true,
      colorModel: "greyscale",
      luts: { mine: "0a141e".repeat(256) },
      groups: [{ name: "g", visible: false, channels: [0, 2] }],
    };
    const view = { layers: [layer], position: { z: 3 }, projection: { axis: "z", from: 1, to: 2, mode: "mean" } };
    await app.open(stores.image("a", THREE), { controls: true, view });
    const before = await app.state();
    await button(page, "Save or apply…").click();
    const definition = await downloaded(page, () => button(page, "Save definition").click());
    const omero = await downloaded(page, () => button(page, "Save omero block").click());
    await button(page, "Close").click();
    expect(JSON.parse(readFileSync(omero, "utf8")).omero.channels[0]).toMatchObject({
      color: "102030",
      inverted: true,
      window: { start: 200, end: 0.5 },
    });

    const other = stores.image("b", { ...THREE, channels: undefined });
    const apply = async (file) => {
      await app.call("open", other);
      // The file's settings must replace these, also where they are the defaults.
      const edited = { lut: "ice", inverted: true, noiseReduction: true, family: "logarithmic" };
      await app.set({ layers: [{ channels: { 0: edited, 1: edited, 2: edited } }] });
      await button(page, "Save or apply…").click();
      await page.getByRole("dialog").locator("input[type=file]").setInputFiles(file);
      await expect(page.getByRole("dialog")).toBeHidden();
      return app.state();
    };
    expect(await apply(definition)).toEqual({ ...before, layers: [{ ...before.layers[0], source: other }] });
    const { 0: a, 2: c } = before.layers[0].channels;
    expect((await apply(omero)).layers[0]).toMatchObject({ colorModel: "greyscale", channels: { 0: a, 2: c } });
  });
});
