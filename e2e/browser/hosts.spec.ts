import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { zipSync } from "fflate";
import { crc32 } from "../../src/base/crc";
import { Random } from "../../src/dev/sample/random";
import { withLabels } from "../support/labels";
import { expectPicture, tiledPicture } from "../support/pattern";
import { test as base, expect, FIXTURES } from "../support/test";

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
    await use(folder);
    rmSync(folder, { recursive: true });
  },
});
test.use({ viewport: { width: 480, height: 320 } });

const WITHOUT_CORS = { status: 503, headers: { "access-control-allow-origin": undefined } };
const COLOURED = withLabels({ nuclei: { visible: true, table: "nuclei", colorBy: "area_um2" } });
const refuseAbsent = ({ status }) => (status === 404 ? { status: 403 } : undefined);
const codesOf = async (app) => (await app.problems()).map(({ code }) => code);

function differences(a, b) {
  let count = 0;
  for (let y = 0; y < a.height; y++) for (let x = 0; x < a.width; x++) count += +(`${a.at(x, y)}` !== `${b.at(x, y)}`);
  return count;
}

async function retry(app, page) {
  await page.getByRole("button", { name: "Retry" }).first().dispatchEvent("click");
  await app.idle();
}

/** The files under `folder`, zipped in name order or against it. */
function zipOf(folder, reversed = false) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((file) => join(file.parentPath, file.name)).sort();
  const entries = (reversed ? paths.reverse() : paths).map((path) => [
    `a/${relative(folder, path)}`,
    readFileSync(path),
  ]);
  return zipSync(Object.fromEntries(entries), { level: 0 });
}

for (const [status, absent] of [
  [403, 404],
  [403, 403],
  [401, 404],
]) {
  test(`after ${status}, where absent keys get ${absent}, Retry restores fields, labels and tables`, async ({
    app,
    page,
    host,
    folder,
  }) => {
    let lapsed = false;
    const { url } = await host(writeSmallPlate(folder), {
      alter: (_, answer) => (lapsed ? { status } : absent === 403 ? refuseAbsent(answer) : undefined),
    });
    async function visit(before) {
      await app.open(url);
      before();
      await app.call("focus", "B/2");
      await app.set(COLOURED);
    }
    await visit(() => {});
    const clean = await app.screen();
    await visit(() => {
      lapsed = true;
    });
    expect(new Set(await codesOf(app))).toEqual(new Set(["access_denied"]));
    lapsed = false;
    await retry(app, page);
    expect(await app.problems()).toEqual([]);
    expect(differences(await app.screen(), clean)).toBe(0);
  });
}

test("a table that is withheld alone is told of, and Retry brings it", async ({ app, page, host }) => {
  let withheld = true;
  const { url } = await host("dist/app", {
    alter: (path) => (withheld && path.includes("/tables/nuclei/") ? { status: 403 } : undefined),
  });
  await app.open(`${url}/sample.zarr/B/3/0`, { view: COLOURED });
  expect(await codesOf(app)).toContain("access_denied");
  withheld = false;
  await retry(app, page);
  const restored = await app.screen();
  await app.open(`${url}/sample.zarr/B/3/0`, { view: COLOURED });
  expect(differences(await app.screen(), restored)).toBe(0);
});

for (const hides404 of [false, true]) {
  test(`failures without CORS headers lose no labels (404 hidden too: ${hides404})`, async ({ app, page, host }) => {
    let failuresLeft = 0;
    const { url } = await host("dist/app", {
      alter(path, { status }) {
        if (path.endsWith("labels/zarr.json") && failuresLeft < 0) failuresLeft = -failuresLeft;
        if (failuresLeft > 0) return failuresLeft-- && WITHOUT_CORS;
        return hides404 && status === 404 ? { ...WITHOUT_CORS, status } : undefined;
      },
    });
    const labelsAfter = async (failures) => {
      failuresLeft = -failures;
      await app.open(`${url}/sample.zarr/B/3/0`);
      return Object.keys((await app.state()).layers[0].labels);
    };
    expect([await labelsAfter(8), await app.problems()]).toEqual([["nuclei"], []]);
    expect(await labelsAfter(1e6)).toEqual([]);
    expect(await codesOf(app)).toContain("network_error");
    failuresLeft = 0;
    await retry(app, page);
    expect([Object.keys((await app.state()).layers[0].labels), await app.problems()]).toEqual([["nuclei"], []]);
  });
}

test("a zip opens where CORS allows only GET and hides Content-Range", async ({ app, host }) => {
  const { url, log } = await host(FIXTURES, {
    alter: (_, answer, { method }) => ({
      ...answer,
      headers: {
        ...answer.headers,
        "access-control-expose-headers": undefined,
        ...(method !== "GET" && WITHOUT_CORS.headers),
      },
    }),
  });
  await app.open(`${url}/spaces/tiled.zip`, { view: { camera: { center: [63.5, 47.5], scale: 0.25 } } });
  expect(await app.problems()).toEqual([]);
  await expectPicture(app, tiledPicture);
  expect(log.filter(({ method, status }) => method === "GET" && status === 200)).toEqual([]);
});

test("a zip that is replaced while open is opened again, with nothing of the old one left", async ({
  app,
  host,
  folder,
}) => {
  const file = join(folder, "a.zip");
  const { url } = await host(folder, {
    alter: (_, answer) => ({ ...answer, headers: { ...answer.headers, etag: `"${crc32(readFileSync(file))}"` } }),
  });
  const view = { camera: { center: [83, 83], scale: 0.4 } };
  writeFileSync(file, zipOf("dist/app/sample.zarr/A/1/0"));
  await app.open(`${url}/a.zip`, { view });
  const old = await app.screen();
  writeFileSync(file, zipOf("dist/app/sample.zarr/D/6/0", true));
  await app.set(COLOURED);
  expect(await codesOf(app)).toEqual(["reopened"]);
  const reopened = await app.screen();
  await app.open(`${url}/a.zip`, { view: { ...view, ...COLOURED } });
  expect(differences(await app.screen(), reopened)).toBe(0);
  expect(differences(old, reopened)).toBeGreaterThan(50_000);
});

/** Four wells of the sample, with their labels and tables. */
function writeSmallPlate(folder) {
  const plate = join(folder, "plate");
  const root = JSON.parse(readFileSync("dist/app/sample.zarr/zarr.json", "utf8"));
  const { plate: block } = root.attributes.ome;
  block.wells = block.wells.filter(({ rowIndex, columnIndex }) => rowIndex < 2 && columnIndex < 2);
  Object.assign(block, { rows: block.rows.slice(0, 2), columns: block.columns.slice(0, 2) });
  for (const { path } of block.wells) cpSync(`dist/app/sample.zarr/${path}`, join(plate, path), { recursive: true });
  writeFileSync(join(plate, "zarr.json"), JSON.stringify(root));
  return plate;
}

for (const [seed, zipped] of [
  [1, false],
  [2, true],
]) {
  test(`random faults end in the clean picture, with no wrong value between (seed ${seed})`, async ({
    app,
    page,
    host,
    folder,
  }) => {
    const plate = writeSmallPlate(folder);
    const zip = join(folder, "plate.zip");
    writeFileSync(zip, zipOf(plate));
    const random = new Random(seed);
    const stalled = [];
    const injected = new Set();
    let [faulty, answers, version] = [false, 0, 0];
    const faults = {
      401: () => ({ status: 401 }),
      403: () => ({ status: 403 }),
      429: () => ({ status: 429 }),
      503: () => ({ status: 503 }),
      hidden: () => WITHOUT_CORS,
      cut: (answer) => ({ ...answer, cut: true }),
      stall: () => new Promise((resolve) => stalled.push(resolve)),
    };
    const server = await host(folder, {
      alter(_, found) {
        const answer = { ...found, headers: { ...found.headers, etag: `"${version}"` } };
        if (!faulty) return answer;
        if (++answers === 60 && zipped) {
          writeFileSync(zip, zipOf(plate, true));
          version = statSync(zip).mtimeMs;
          return { status: 503 };
        }
        const name = Object.keys(faults)[Math.floor(random.next() * 50)];
        injected.add(name);
        return faults[name]?.(answer) ?? answer;
      },
    });
    const source = `${server.url}/${zipped ? "plate.zip" : "plate"}`;
    let points = Array.from({ length: 200 }, () => [random.between(90, 390), random.between(10, 310)]);
    const picks = async () => (await Promise.all(points.map((point) => app.pick(...point)))).map(([pick]) => pick);
    await app.open(source, { view: COLOURED });
    const found = await picks();
    points = points.filter((_, i) => i < 8 || found[i]?.labels.nuclei).slice(0, 16);
    const clean = { screen: await app.screen(), state: await app.state(), picks: await picks() };
    expect(clean.picks.filter((pick) => pick?.labels.nuclei).length).toBeGreaterThan(0);

    await page.clock.install();
    /** Skips the page's clock ahead while only stalled requests are left, so that nobody waits for a time-out. */
    async function throughStalls(work) {
      const ended = work.then(() => true);
      while (!(await Promise.race([ended, new Promise((resolve) => setTimeout(resolve, 100))]))) {
        if (stalled.length === 0 || server.pending() > stalled.length) continue;
        await page.clock.fastForward(9000);
        for (const release of stalled.splice(0)) release("reset");
      }
      return work;
    }
    faulty = true;
    await app.open(source, { view: { ...COLOURED, camera: clean.state.camera }, wait: false });
    for (let round = 0; round < 3; round++) {
      await throughStalls(app.idle());
      const seen = await throughStalls(picks().catch(() => []));
      for (const [i, pick] of seen.entries()) {
        const { image, level, index = {}, labels, values } = clean.picks[i] ?? {};
        // A field that could not be read leaves its well laid out otherwise, and says so.
        if (
          !pick ||
          `${[pick.image, pick.level, Object.values(pick.index)]}` !== `${[image, level, Object.values(index)]}`
        )
          continue;
        expect(values).toMatchObject(pick.values);
        expect(labels).toMatchObject(pick.labels);
      }
      if ((await codesOf(app)).includes("access_denied")) await throughStalls(retry(app, page));
    }
    faulty = false;
    await throughStalls(app.idle());
    if ((await app.problems()).some(({ code }) => code !== "reopened")) await throughStalls(retry(app, page));
    expect((await codesOf(app)).filter((code) => code !== "reopened")).toEqual([]);
    expect(await app.state()).toEqual(clean.state);
    expect(differences(await app.screen(), clean.screen)).toBe(0);
    expect(await picks()).toEqual(clean.picks);
    expect(injected.size).toBeGreaterThan(5);
  });
}
