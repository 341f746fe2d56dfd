import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { openScreenOverview } from "../../src/data/overview/screen/reader";
import { openScreenAt, thumbnailIn } from "../support/screen-overviews";

const LIST = "e2e/fixtures/released/screen/list.csv";
const FOLDER = `${LIST}.overview`;
const entriesOf = (addresses) => Object.entries(addresses).map(([name, address]) => ({ name, address }));
const ENTRIES = entriesOf({ P1: "one.zarr", P2: "two.zarr", P3: "three.zarr", photo: "image.zarr" });

/** The released overview, with some files replaced. */
function storeWith(replaced = {}) {
  const asked = [];
  const stored = (key) => (existsSync(join(FOLDER, key)) ? readFileSync(join(FOLDER, key)) : undefined);
  const get = async (key) => asked.push(key) && (key in replaced ? replaced[key] : stored(key));
  return { location: "list.csv.overview", get, asked };
}

function indexWith(change) {
  const index = JSON.parse(gunzipSync(readFileSync(join(FOLDER, "index.json.gz"))));
  change(index);
  return { "index.json.gz": gzipSync(JSON.stringify(index)) };
}
const rootWith = (attributes) => ({ "zarr.json": Buffer.from(JSON.stringify({ attributes })) });

test("a screen's overview of format version 1 gives each plate's wells, fields, stamp and thumbnails", async () => {
  const { screen, overview, problems } = await openScreenAt(LIST);
  const { P1, P2, P3 } = Object.fromEntries(overview.plates);
  expect([[...overview.plates.keys()], problems]).toEqual([["P1", "P2", "P3"], []]);
  expect(P2.plate).toMatchObject({ rows: ["A", "B"], wells: [{ path: "A/1" }, { path: "B/3", row: 1, column: 2 }] });
  expect([...P3.fields]).toEqual([["A/1", [0, 1].map((acquisition) => ({ name: `${acquisition}`, acquisition }))]]);
  expect(P3.thumbnails[1]).toMatchObject({ acquisition: 1, uncovered: ["A/2"], mosaic: { starts: { z: 1 } } });
  expect(P1.stamp).toBe((await (await screen.open("P1")).overview()).stamp);
  for (const level of [0, 5]) {
    const at = await thumbnailIn(FOLDER, P2, { level, plane: [1] });
    expect([at(0, 0), at(0, 1), at(1, 2)]).toEqual([140, 0, 150]);
    expect((await thumbnailIn(FOLDER, P3, { level, acquisition: 1 }))(0, 0)).toBe(64);
  }
});

test("it opens in two requests, and finds plates by address, so that a name never gets another's picture", async () => {
  const store = storeWith();
  const problems = [];
  const entries = entriesOf({ P1: "two.zarr", P2: "moved/two.zarr", added: "four.zarr", photo: "image.zarr" });
  const { plates } = await openScreenOverview(store, entries, { report: (problem) => problems.push(problem) });
  expect(store.asked).toEqual(["zarr.json", "index.json.gz"]);
  expect([...plates].map(([name, { plate }]) => [name, plate.columns.length])).toEqual([["P1", 3]]);
  expect(problems).toMatchObject([{ code: "overview_stale", message: expect.stringContaining("lacks P2, added:") }]);
});

test.for([
  ["a newer version", rootWith({ zarrscope_screen_overview: { version: 2 } }), "needs a newer Zarrscope"],
  ["a plate's overview", rootWith({ zarrscope_overview: { version: 1 } }), "for a screen"],
  ["half a root document", { "zarr.json": Buffer.from('{"attr') }, "not valid JSON"],
  ["no index", { "index.json.gz": undefined }, "is missing"],
  ["half an index", { "index.json.gz": indexWith(() => {})["index.json.gz"].subarray(0, 99) }, "set aside"],
  ["a layout that is not there", indexWith(({ layouts }) => layouts.pop()), "damaged"],
  ["a well off its plate", indexWith(({ grids }) => grids[1].rows.pop()), "damaged"],
  ["a thumbnail off its mosaic", indexWith(({ plates }) => plates[0].thumbnails[0].rect.fill(700, 0, 1)), "damaged"],
  ["a path that leaves it", indexWith(({ plates }) => Object.assign(plates[0], { overview: "../x" })), "damaged"],
])("%s is refused", async ([, replaced, words]) => {
  await expect(openScreenOverview(storeWith(replaced), ENTRIES, {})).rejects.toMatchObject({
    code: "overview_unreadable",
    message: expect.stringContaining(words),
  });
});

test("no overview is no fault, but a lost chunk is", async () => {
  expect(await openScreenOverview(storeWith({ "zarr.json": undefined }), ENTRIES, {})).toBeUndefined();
  const lost = {};
  const { reader, plates } = await openScreenOverview(storeWith(lost), ENTRIES, {});
  const { path, arrays } = plates.get("P1").thumbnails[0].mosaic;
  lost[`${path}/0/c/1/0/0`] = undefined;
  await expect(reader.chunk(`${path}/0`, arrays[0], [1, 0, 0])).rejects.toMatchObject({ code: "overview_unreadable" });
});
