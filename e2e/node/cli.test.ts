// The built command, as a CI job runs it.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CORPUS } from "./reading/builders";

const STORES = "e2e/fixtures/stores/validation";
const run = (...args) => spawnSync(process.execPath, ["dist/lib/node/cli.js", ...args], { encoding: "utf8" });
const json = (...args) => JSON.parse(run(...args, "--json").stdout);

test.each([
  [0, "Valid OME-Zarr 0.4: 0 errors, 0 warnings.", ["validate", `${STORES}/series.zarr`]],
  [1, "B/1/0/1, listed in B/1/0 at multiscales.0.datasets.1.path", ["validate", `${STORES}/faulty-plate.zarr`]],
  [0, "root's own metadata only", ["validate", `${STORES}/faulty-plate.zarr`, "--shallow"]],
  [2, "Nothing was found", ["validate", `${STORES}/nothing.zarr`]],
  [2, "Give one store", ["validate"]],
  [2, "--chunks takes", ["validate", `${STORES}/series.zarr`, "--chunks", "some"]],
  [0, "63×, NA 1.4, Oil", ["info", `${STORES}/series.zarr`]],
  [0, "3 more wells: A/2, B/1, B/2", ["info", `${STORES}/faulty-plate.zarr`]],
  [0, "Pixel size", ["info", "e2e/fixtures/stores/formats/stored.ozx"]],
  [2, "OME-Zarr 0.4, Zarr v2", ["info", `${STORES}/no-levels.zarr`]],
  [2, "Nothing was found", ["info", `${STORES}/nothing.zarr`]],
])("exits with %i and says %j", (status, text, args) => {
  const result = run(...args);
  expect(result.stdout + result.stderr).toContain(text);
  expect(result.status).toBe(status);
});

test("--json gives JSON, also where there is no store", () => {
  expect(json("validate", `${STORES}/nothing.zarr`)).toMatchObject({ valid: false, problems: [{ code: "not_found" }] });
  const { children } = json("info", `${STORES}/faulty-plate.zarr`, "--all");
  expect(children[3].children[0]).toMatchObject({
    path: "B/2/0",
    axes: [{ name: "y" }, { name: "x" }],
    levels: [{ shape: [32, 32], scale: [0.5, 0.5], codecs: ["blosc (zstd, level 3)"] }, { shape: [16, 16] }],
  });
  expect(children[2].children[0].levels[1].failure).toContain("is not in the store");
});

test("the sample and its overview are valid, and a changed field makes the overview stale", () => {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const plate = join(folder, "sample.zarr");
  cpSync("public/sample.zarr", plate, { recursive: true });
  expect(run("index", plate, "--jobs", "1").status).toBe(0);
  expect(json("validate", `${plate}.overview`)).toMatchObject({ valid: true, advice: [] });
  const codes = () => new Set(json("validate", plate).problems.map(({ code }) => code));
  expect(codes()).toEqual(new Set());

  const { wells } = JSON.parse(readFileSync(join(plate, "zarr.json"), "utf8")).attributes.ome.plate;
  const field = join(plate, wells.at(-1).path, "0/zarr.json");
  writeFileSync(field, readFileSync(field, "utf8").replace("synthetic cells", "renamed"));
  expect(codes()).toEqual(new Set(["overview_stale"]));
});

test.skipIf(!CORPUS)("info describes N5 too (needs the corpus)", () => {
  expect(run("info", `${CORPUS}/n5-bdv-volume/image.xml`).stdout).toContain("256 × 256 × 256");
});

test("info takes a dataset and a translation, for HDF5 and Zarr", () => {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const translated = (program) => {
    writeFileSync(join(folder, "a.jq"), program);
    return ["--translation", join(folder, "a.jq")];
  };
  const plain = ["info", "e2e/fixtures/stores/hdf5/conventions.h5", "--dataset", "plain"];
  expect(json(...plain, ...translated(".children.plain.attributes.resolution = [3, 2]")).levels).toMatchObject([
    { shape: [11, 13], scale: [2, 3] },
  ]);
  const rescale = ".attributes.multiscales[0].datasets[0].coordinateTransformations[0].scale = [0.25, 0.125]";
  const zarr = json("info", "e2e/fixtures/stores/spaces", "--dataset", "tiled.zarr", ...translated(rescale));
  expect(zarr.levels[0].scale).toEqual([0.25, 0.125]);
  expect(run(...plain, ...translated(".\n| nonsense"))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("line 2"),
  });
  expect(run(...plain, "--translation", join(folder, "absent.jq")).stderr).toContain("--translation takes a file");
});
