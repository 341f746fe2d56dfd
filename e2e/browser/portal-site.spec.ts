// A deployment of the site: its config.json, its frame, its policy, and a host's tokens.
import { readFileSync } from "node:fs";
import { expectPicture, tiledPicture } from "../support/pattern";
import { expect, FIXTURES, test } from "../support/test";

const text = (body, type = "application/json") => ({
  status: 200,
  headers: { "content-type": type },
  body: Buffer.from(body),
});
const json = (value) => text(JSON.stringify(value));
const redirect =
  (to) =>
  (path, _, { method }) =>
    method === "OPTIONS" ? undefined : { status: 307, headers: { location: to + path } };
const TILED = "/spaces/tiled.zarr";

const deploy = async (host, config, alter) =>
  host("dist", { alter: (path, answer) => (path === "/app/config.json" ? config : alter?.(path, answer)) });

async function visit(page, app, site, source) {
  await page.goto(`${site.url}/app/?controls=false&source=${source}`);
  await app.idle();
}
const codes = async (app) => (await app.problems()).map(({ code }) => code);

test("config.json sets the title and examples, and is asked for once, before any script has come", async ({
  page,
  app,
  host,
}) => {
  const data = await host();
  const view = { camera: { center: [20, 30], scale: 0.1 } };
  const config = { title: "<b>Atlas</b>", examples: [{ name: "Tiles", source: data.url + TILED, view }] };
  const asked = () => site.log.filter(({ path }) => path.endsWith("config.json")).length;
  const site = await deploy(host, json(config), async (path) => {
    if (path.endsWith(".js")) await expect.poll(asked, { intervals: [10] }).toBeGreaterThan(0);
  });
  await page.goto(`${site.url}/app/`);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("<b>Atlas</b>");
  await expect(page.getByText("Sample plate")).toHaveCount(0);
  await page.getByRole("button", { name: "Tiles" }).click();
  await app.idle();
  await expect(page).toHaveTitle("tiled.zarr · <b>Atlas</b>");
  expect(await app.state()).toMatchObject(view);
  expect(asked()).toBe(1);
  expect(site.log.filter(({ path }) => /follow|frame-calls|source-forms|reference/.test(path))).toEqual([]);
});

test("no request reaches an origin that config.json does not allow", async ({ page, app, host }) => {
  const [allowed, other] = [await host(), await host()];
  const [inward, outward] = [
    await host(FIXTURES, { alter: redirect(allowed.url) }),
    await host(FIXTURES, { alter: redirect(other.url) }),
  ];
  const site = await deploy(host, json({ dataOrigins: [allowed.url, inward.url, outward.url] }));
  await visit(page, app, site, other.url + TILED);
  expect(await codes(app)).toEqual(["origin_not_allowed"]);
  await app.call("open", inward.url + TILED);
  await app.idle();
  await expectPicture(app, tiledPicture);
  await app.set({ layers: [{ source: "sample.zarr", overview: `${other.url}/overview` }] });
  expect(JSON.stringify(await app.problems())).toContain(`not from ${other.url}`);
  await app.set({ layers: [{ source: outward.url + TILED }] });
  expect(await codes(app)).toContain("origin_blocked");
  await page.goto(`${site.url}/app/#!${other.url}/state.json`);
  await expect(page.getByRole("region", { name: "Start" }).getByRole("alert")).toContainText(`not from ${other.url}`);
  expect(other.log).toEqual([]);
});

test("an absent config.json allows any origin, and a broken one none", async ({ page, app, host }) => {
  const data = await host();
  for (const config of [text("{"), json({ dataOrigin: [] }), { status: 500 }]) {
    await visit(page, app, await deploy(host, config), data.url + TILED);
    expect(await codes(app)).toEqual(["config_invalid"]);
  }
  expect(data.log).toEqual([]);
  for (const config of [{ status: 404 }, text("<!doctype html>", "text/html")]) {
    await visit(page, app, await deploy(host, config), data.url + TILED);
    expect(await app.pick(320, 240)).toHaveLength(1);
  }
});

/** The helper that docs/reference/api.md prints. */
const CONNECT = /\n(function connect[^`]*?\n})\n/.exec(readFileSync("docs/reference/api.md", "utf8"))[1];

test("a frame under the documented policy answers an allowed page, no other, and asks no third party", async ({
  page,
  host,
  app: _,
}) => {
  const portal = () =>
    host(FIXTURES, {
      alter: () =>
        text(
          `<iframe width="600" height="440" src="${site.url}/app/"></iframe><script>${CONNECT}</script>`,
          "text/html",
        ),
    });
  const [data, friend, stranger] = [await host(), await portal(), await portal()];
  const policy = /Content-Security-Policy: ([^`]*)```/
    .exec(readFileSync("docs/reference/hosting.md", "utf8"))[1]
    .replace(/\s+/g, " ")
    .replace("https://data.example.org", data.url)
    .replace("https://portal.example.org", `${friend.url} ${stranger.url}`);
  const site = await deploy(host, json({ embedOrigins: [friend.url] }), (_, answer) => ({
    ...answer,
    headers: { ...answer.headers, "content-security-policy": policy },
  }));
  const [origins, complaints] = [new Set(), []];
  page.context().on("request", (request) => /^http/.test(request.url()) && origins.add(new URL(request.url()).origin));
  page.on(
    "console",
    (message) => /Content.Security.Policy|ignored a call/i.test(message.text()) && complaints.push(message.text()),
  );

  await page.goto(friend.url);
  const result = await page.evaluate(async (source) => {
    const [entries, events] = [history.length, []];
    const call = connect(document.querySelector("iframe"), (event, value) => events.push([event, value]));
    await call("on", "selection");
    await call("open", "sample.zarr");
    await call("focus", "B/3");
    await call("off", "selection");
    await call("open", source);
    await call("setState", { camera: { center: [60, 40], scale: 0.1 } });
    await call("idle");
    const { width, height } = await createImageBitmap(await call("snapshot"));
    return {
      events,
      picks: await call("pick", width / 2, height / 2),
      problems: await call("problems"),
      refused: [await call("destroy").catch(({ code }) => code), await call("focus", "Z/9").catch(({ code }) => code)],
      entries: history.length - entries,
    };
  }, data.url + TILED);
  expect(result).toMatchObject({
    events: [["selection", { well: "B/3" }]],
    picks: [{ values: { 0: tiledPicture(60, 40) } }],
    problems: [],
    refused: ["unknown_call", "path_not_found"],
    entries: 0,
  });
  await expect(page.frameLocator("iframe").locator(".zs-top button").first()).toBeVisible();
  expect(complaints).toEqual([]);
  expect(origins).toEqual(new Set([friend.url, site.url, data.url]));

  await page.goto(stranger.url);
  await page.evaluate(() => {
    addEventListener("message", () => Object.assign(window, { answered: true }));
    connect(document.querySelector("iframe"))("open", "sample.zarr");
  });
  await expect.poll(() => complaints).toEqual([expect.stringContaining(`ignored a call from ${stranger.url}`)]);
  expect(await page.frames()[1].evaluate(() => window.viewer.getState().layers)).toEqual([]);
  expect(await page.evaluate(() => window.answered)).toBeUndefined();
});

test("tokens go only to the origins that the host gave or trusted", async ({ page, app, host }) => {
  const seen = [];
  const watched = (name, alter) =>
    host(FIXTURES, {
      alter(path, answer, request) {
        const { method, headers } = request;
        if (method === "OPTIONS")
          return { status: 204, headers: { "access-control-allow-headers": "authorization, x-token" } };
        seen.push(`${name} ${headers["x-token"] ?? headers.authorization ?? "none"}`);
        return alter?.(path, answer, request);
      },
    });
  const other = await watched("other");
  const references = json({
    ".zgroup": "{}",
    ".zattrs": [`${other.url + TILED}/.zattrs`],
    "0/.zarray": [`${other.url + TILED}/0/.zarray`],
  });
  const own = await watched("own", (path) => (path === "/refs.json" ? references : undefined));
  const moved = await watched("moved", redirect(other.url));
  const site = await host("dist", {
    alter: (path) => (path === "/" ? text('<div style="height: 200px"></div>', "text/html") : undefined),
  });
  await page.goto(site.url);
  async function requestsOf(options, header = "x-token") {
    await page.evaluate(
      async ([options, header]) => {
        const { createViewer } = await import("./lib/index.js");
        window.viewer?.destroy();
        const headers = () => ({ [header]: "secret" });
        window.viewer = createViewer(document.querySelector("div"), { ...options, controls: false, headers });
      },
      [options, header],
    );
    return sinceLast();
  }
  async function sinceLast() {
    await app.idle();
    expect(JSON.stringify([await app.state(), await app.problems()])).not.toContain("secret");
    return [...new Set(seen.splice(0))].sort();
  }

  expect(await requestsOf({ source: `zarr://${own.url}${TILED}` })).toEqual(["own secret"]);
  await app.set({
    layers: [{}, { source: other.url + TILED }, { source: "app/sample.zarr", overview: `${other.url}/o` }],
  });
  expect(await sinceLast()).toEqual(["other none"]);
  await app.call("open", `${other.url}/spaces/mirrored.zarr`);
  expect(await sinceLast()).toEqual(["other secret"]);

  expect(await requestsOf({ state: { layers: [{ source: other.url + TILED }] } })).toEqual(["other none"]);
  expect(await requestsOf({ source: `${own.url}/refs.json` })).toEqual(["other none", "own secret"]);
  expect(await requestsOf({ source: [own.url + TILED, other.url + TILED], trustedOrigins: [own.url] })).toEqual([
    "other none",
    "own secret",
  ]);
  expect(await requestsOf({ source: moved.url + TILED })).toEqual(["moved secret"]);
  expect(await codes(app)).toEqual(["redirect_refused"]);
  expect(await requestsOf({ source: moved.url + TILED }, "authorization")).toEqual(["moved secret", "other none"]);
});
