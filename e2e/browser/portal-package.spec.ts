// The packed tarball, installed outside the checkout.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join, resolve } from "node:path";
import { build } from "vite";
import { pack, run, write } from "../support/installed-package";
import { expectPicture, tiledPicture } from "../support/pattern";
import { test as base, decodePng, expect, FIXTURES } from "../support/test";

const test = base.extend({
  /** A project on each React. */
  consumers: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const packed = pack();
      await use({ 18: packed.install(18), 19: packed.install(19) });
      packed.remove();
    },
    { scope: "worker", timeout: 120_000 },
  ],
  consumer: ({ consumers }, use) => use(consumers[19]),
});

// One worker packs once.
test.describe.configure({ mode: "default" });

/** Compares what `window.viewer` has drawn with the values that the fixture's script stored. */
async function expectTiled(page, app) {
  await page.waitForFunction(() => window.viewer);
  await app.idle();
  expect(await app.problems()).toEqual([]);
  const clip = await page.locator(".zs-picture").boundingBox();
  const style = ".zs-notices, .zs-overlay { visibility: hidden }";
  await expectPicture({ ...app, screen: async () => decodePng(await page.screenshot({ clip, style })) }, tiledPicture);
}

for (const react of [18, 19]) {
  test(`every entry imports on a server, with these names, under React ${react}`, ({ consumers }) => {
    const consumer = consumers[react];
    write(consumer, {
      "server.js": `const names = {};
      for (const entry of ["", "/react", "/element", "/data"]) names[entry] = Object.keys(await import("zarrscope" + entry));
      const [{ createElement }, { renderToString }] = [await import("react"), await import("react-dom/server")];
      const html = renderToString(createElement((await import("zarrscope/react")).Zarrscope, { className: "a" }));
      const dataset = await (await import("zarrscope/data")).openDataset(process.argv[2]);
      const { data } = await (await dataset.image()).read(0, [2, 3]);
      console.log(JSON.stringify({ names, html, value: data[0] }));`,
    });
    expect(JSON.parse(run(consumer, "node", "server.js", resolve(FIXTURES, "spaces/tiled.zarr")))).toEqual({
      names: {
        "": ["createViewer"],
        "/react": ["Zarrscope"],
        "/element": [],
        "/data": expect.arrayContaining(["openDataset"]),
      },
      html: '<div class="a"></div>',
      value: tiledPicture(3, 2),
    });
  });

  test(`the declarations hold under both module resolutions, with the types of React ${react}`, ({ consumers }) => {
    const consumer = consumers[react];
    write(consumer, {
      "typed.tsx": `import { createViewer, type Pick, type Problem, type Viewer, type ViewState } from "zarrscope";
      import { openDataset } from "zarrscope/data";
      import "zarrscope/element";
      import { Zarrscope, type ZarrscopeProps } from "zarrscope/react";
      import type { ZarrScopeElement } from "zarrscope/element";
      import { useRef } from "react";
      export function Both(props: ZarrscopeProps) {
        const [held, element] = [useRef<Viewer>(null), useRef<ZarrScopeElement>(null)];
        return <>
          <Zarrscope {...props} />
          <Zarrscope ref={held} />
          <Zarrscope ref={(viewer) => { viewer?.idle(); }} />
          <zarr-scope ref={element} key="a" source="a" controls="false" style={{ height: 300 }} onClick={({ clientX }) => clientX} />
          <zarr-scope ref={(element) => { element?.viewer?.idle(); }} />
        </>;
      }
      // @ts-expect-error
      export const boolean = <zarr-scope controls={false} />;
      // @ts-expect-error
      export const misspelt = <zarr-scope src="a" />;
      // @ts-expect-error
      export const themed = <Zarrscope theme="blue" />;
      const viewer: Viewer = createViewer(document.body, { source: "a", state: { layers: [{ opacity: 1 }] } });
      export const picks: Pick[] = await viewer.pick(0, 0);
      export const problems: Problem[] | undefined = document.createElement("zarr-scope").viewer?.problems();
      export const shape: number[] = (await (await openDataset("a")).image()).levels[0].shape;
      export const shown = <Zarrscope source="a" onStateChange={(state: ViewState) => state.camera} />;
      // @ts-expect-error
      viewer.setState({ plane: "zz" });
      // @ts-expect-error
      createViewer(document.body, { source: 5 });`,
    });
    const common = "typed.tsx --noEmit --strict --jsx react-jsx --target es2022 --skipLibCheck false".split(" ");
    for (const [module, resolution] of [
      ["esnext", "bundler"],
      ["nodenext", "nodenext"],
    ])
      expect(
        run(
          consumer,
          resolve("node_modules/.bin/tsc"),
          ...common,
          "--module",
          module,
          "--moduleResolution",
          resolution,
        ),
      ).toBe("");
  });

  test(`a Vite app on React ${react} in strict mode shows, follows and controls a viewer`, async ({
    consumers,
    page,
    app,
    host,
  }) => {
    const consumer = consumers[react];
    // React only logs what it does not understand.
    const complaints = [];
    page.on(
      "console",
      (message) =>
        message.type() === "error" && !message.text().startsWith("Failed to load") && complaints.push(message.text()),
    );
    const data = await host();
    write(consumer, {
      "index.html": '<body style="margin:0"><div id="root"></div><script type="module" src="main.jsx"></script>',
      "main.jsx": `import { StrictMode, useState, version } from "react";
      import { createRoot } from "react-dom/client";
      import { Zarrscope } from "zarrscope/react";
      function App() {
        const [props, setProps] = useState({ source: "${data.url}/spaces/tiled.zarr", controls: false });
        const [state, setState] = useState();
        Object.assign(window, { setProps, setState, state, version });
        return <Zarrscope {...props} state={state} onStateChange={setState} style={{ height: 480 }} ref={(viewer) => { window.viewer = viewer; }} />;
      }
      createRoot(document.getElementById("root")).render(<StrictMode><App /></StrictMode>);`,
    });
    // Only React's development build mounts twice.
    const define = { "process.env.NODE_ENV": '"development"' };
    await build({ root: consumer, configFile: false, logLevel: "error", base: "./", define, build: { minify: false } });
    await page.goto(`${(await host(consumer)).url}/dist/`);
    await expectTiled(page, app);
    expect(await page.evaluate(() => Number.parseInt(window.version, 10))).toBe(react);
    await expect(page.locator("canvas")).toHaveCount(1);

    const camera = { center: [40, 30], scale: 0.1 };
    await page.evaluate((camera) => window.setState({ camera }), camera);
    await expect.poll(() => page.evaluate(() => window.state)).toMatchObject({ version: 1, camera });
    const saved = await page.evaluateHandle(() => window.state);
    await app.set({ camera: { center: [70, 50] } });
    await expect.poll(() => page.evaluate(() => window.state.camera.center)).toEqual([70, 50]);
    await page.evaluate((state) => window.setState(state), saved);
    await expect.poll(async () => (await app.state()).camera).toEqual(camera);

    // Wide enough for the side panel to start open.
    await page.setViewportSize({ width: 900, height: 480 });
    await page.evaluate(() => window.setProps((props) => ({ ...props, controls: true })));
    await expect(page.locator(".zs-top button").first()).toBeVisible();
    await app.idle();
    expect((await app.state()).camera).toEqual(camera);
    const other = `${data.url}/labels/image.zarr`;
    await page.evaluate((source) => window.setProps({ source, controls: true }), other);
    await expect.poll(() => page.evaluate(() => window.state.layers.map(({ source }) => source))).toEqual([other]);

    await app.idle();
    const button = (name) => page.getByRole("button", { name, exact: true });
    for (const name of ["Shortcuts", "Export", "Save or apply…"]) {
      await button(name).click();
      await expect(page.getByRole("dialog")).toBeVisible();
      await page.keyboard.press("Escape");
      await expect(page.getByRole("dialog")).toHaveCount(0);
    }
    await page
      .getByRole("button", { name: /^Options for/ })
      .first()
      .click();
    await page.getByRole("slider", { name: "z", exact: true }).press("Home");
    await expect.poll(() => page.evaluate(() => window.state.position.z)).toBe(0);
    await page.getByRole("checkbox", { name: "cells" }).check();
    await button("Table features").click();
    await expect(page.locator(".zs-grid tbody tr")).toHaveCount(3);
    await button("Inspector").click();
    await expect(page.getByRole("complementary", { name: "Inspector" }).getByRole("radio").first()).toBeVisible();
    expect(complaints).toEqual([]);
  });
}

test("the installed command shows a store", async ({ consumer, page, app }) => {
  const args = ["view", resolve(FIXTURES, "spaces/tiled.zarr"), "--no-open"];
  const command = spawn(join(consumer, "node_modules/.bin/zarrscope"), args);
  try {
    await page.goto(`${String(await once(command.stdout, "data")).trim()}&controls=false`);
    await expectTiled(page, app);
  } finally {
    command.kill();
  }
});

test("the installed library starts its late workers and codecs", async ({ consumer, page, app, host }) => {
  const data = await host();
  write(consumer, { "late.html": '<div id="box" style="width: 160px; height: 160px"></div>' });
  await page.goto(`${(await host(consumer)).url}/late.html`);
  await page.evaluate(async () => {
    const { createViewer } = await import("./node_modules/zarrscope/dist/lib/index.js");
    window.viewer = createViewer(document.getElementById("box"), { controls: false });
  });
  for (const name of ["zstd", "blosc", "lzma", "bz2"]) {
    await app.call("open", `${data.url}/n5/python.n5/${name}`);
    await app.idle();
    // The middle one of the fixture's 35 values.
    expect((await app.pick(80, 80))[0].values, name).toEqual({ 0: (17 * 7) % 101 });
  }
  const translation = `include "n5"; walk(if isAttributes then . + intensityRange(3; 77) else . end)`;
  await app.set({ layers: [{ translation }] });
  expect((await app.state()).layers[0].channels[0].window).toEqual([3, 77]);
});

test("the element loads from another origin, and styles cross neither way", async ({ consumer, page, app, host }) => {
  const [data, library] = [await host(), await host(join(consumer, "node_modules/zarrscope/dist/lib"))];
  write(consumer, {
    "element.html": `<title>Portal</title><style>body { margin: 0 } div, canvas, button { display: none !important }</style>
      <zarr-scope source="${data.url}/spaces/tiled.zarr" view='{"camera":{"center":[60,40],"scale":0.125}}' controls="false" style="height: 400px"></zarr-scope>
      <p class="zs-root zs-button">Text</p><script type="module" src="${library.url}/element.js"></script>`,
  });
  const address = `${(await host(consumer)).url}/element.html`;
  await page.goto(address);
  await page.evaluate(() => {
    const element = document.querySelector("zarr-scope");
    Object.defineProperty(window, "viewer", { get: () => element.viewer });
    element.addEventListener("pick", ({ detail }) => Object.assign(window, { picked: detail }));
  });
  await expectTiled(page, app);
  await page.mouse.click(320, 200);
  await expect.poll(() => page.evaluate(() => window.picked?.[0].values)).toEqual({ 0: tiledPicture(60, 40) });

  const kept = await page.evaluate(async () => {
    const [element, before] = [document.querySelector("zarr-scope"), window.viewer];
    document.body.prepend(element);
    await Promise.resolve();
    const same = element.viewer === before;
    element.removeAttribute("controls");
    return same;
  });
  expect(kept).toBe(true);
  await expect(page.locator(".zs-top button").first()).toBeVisible();
  await expect(page.locator("body > p")).toHaveCSS("color", "rgb(0, 0, 0)");
  expect([page.url(), await page.title()]).toEqual([address, "Portal"]);
  await page.evaluate(() => document.querySelector("zarr-scope").remove());
  await expect.poll(() => page.workers().length).toBe(0);
});

test("fifty rounds of create and destroy leave no context, worker or listener", async ({
  consumer,
  page,
  host,
  app: _,
}) => {
  const data = await host();
  write(consumer, { "blank.html": '<div id="box" style="width: 160px; height: 160px"></div>' });
  await page.goto(`${(await host(consumer)).url}/blank.html`);
  const rounds = await page.evaluateHandle(async (source) => {
    const { createViewer } = await import("./node_modules/zarrscope/dist/lib/index.js");
    const contexts = [];
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      const context = getContext.call(this, kind, options);
      if (kind === "webgl2") contexts.push(new WeakRef(context));
      return context;
    };
    const box = document.getElementById("box");
    return {
      contexts: () => [contexts.length, contexts.filter((held) => held.deref()?.isContextLost() === false).length],
      async run(count) {
        for (let round = 0; round < count; round++) {
          const viewer = createViewer(box, { source });
          // Destroyed when drawn, at once, and at three stages between.
          const stage = round % 5;
          if (stage === 0) await viewer.idle();
          else if (stage === 2) await new Promise(requestAnimationFrame);
          else if (stage === 3) await viewer.focus("");
          else if (stage === 4) await new Promise((resolve) => viewer.on("state", resolve));
          viewer.destroy();
        }
      },
    };
  }, `${data.url}/spaces/tiled.zarr`);
  const devtools = await page.context().newCDPSession(page);
  async function leftOver() {
    await devtools.send("HeapProfiler.collectGarbage");
    const { jsEventListeners, nodes } = await devtools.send("Memory.getDOMCounters");
    return { jsEventListeners, nodes, workers: page.workers().length };
  }
  // React adds a few listeners to the document once.
  await rounds.evaluate(({ run }) => run(5));
  await expect.poll(async () => (await leftOver()).workers).toBe(0);
  const before = await leftOver();
  await rounds.evaluate(({ run }) => run(50));
  await expect
    .poll(async () => Object.entries(await leftOver()).filter(([name, count]) => count > before[name]))
    .toEqual([]);
  const [made, live] = await rounds.evaluate(({ contexts }) => contexts());
  expect(made).toBeGreaterThan(10);
  expect(live).toBe(0);
});
