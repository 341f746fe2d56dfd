import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { targetOf } from "../../src/cli/view/target";
import { openDataset, validate } from "../../src/entries/data-node";
import { digestOf, zarrscope } from "../support/command";
import { FOLDER_PAGES } from "../support/folder-pages";
import { bucket, folderPages, referencesOf, repository, writeFlat, zipOf } from "../support/hosts";
import { writeVolume } from "../support/n5-writer";
import { serve } from "../support/server";
import { flatField, fullPlate, put, writeGroup, writePlate } from "../support/synthetic";
import { fixture, pixels } from "./reading/containers";

const root = mkdtempSync(join(tmpdir(), "zarrscope-"));
afterAll(() => rmSync(root, { recursive: true }));
const at = (path: string) => join(root, path);

const HDF5 = fixture("hdf5/cells.ims");
const FOLDER_NAMES = ["a.zip", "a.ozx", "a.json", "a.tif", "a.h5", "a.xml", "a.n5", "a|b", "a.zip.d/b.zip/inside"];
writeFlat(at("a.zarr"), 11);
writeFlat(at("two/one.zarr"), 21);
writeFlat(at("two/deep/two.zarr"), 22);
writePlate(
  at("plate.zarr"),
  fullPlate(1, 2, () => [flatField(31)]),
);
for (const name of FOLDER_NAMES) writeFlat(at(`named/${name}`), 11);
for (const name of ["files/a.ozx/content", "bare-zip", "zip.json", "zip.h5", "a.zip"])
  put(at(name), zipOf(at("a.zarr")));
for (const name of ["files/a.json/content", "bare-refs", "refs.zip", "refs.json"])
  put(at(name), referencesOf(at("a.zarr")));
for (const name of ["files/a.h5/content", "bare-hdf5", "hdf5.zip", "a b.ims", "x/y.ims"])
  put(at(name), readFileSync(HDF5));
put(at("files/two.ozx/content"), zipOf(at("two")));
put(at("files/plate.ozx/content"), zipOf(at("plate.zarr")));
put(at("scan"), Buffer.from("II*\0 and so on"));
put(at("cut.zip"), zipOf(at("a.zarr")).subarray(0, 300));
writeFlat(at("lab/project/b 10+.zarr"), 41);
writeFlat(at("lab/project/b 9.zarr"), 42);
put(at("lab/project/about/notes.txt"), "notes");
cpSync(at("lab/project"), at("lab/group.zarr"), { recursive: true });
writeGroup(at("lab/group.zarr"), {});
writeVolume(at("lab/odd.n5/unusual/name"), [2, 4, 4], () => 51);

async function host(options = {}, folder = root) {
  const server = await serve(folder, options);
  onTestFinished(server.close);
  return server;
}

async function firstValue(source: string, path?: string) {
  const image = await (await openDataset(source)).image(path);
  return (
    await image.read(
      0,
      image.axes.map(() => 0),
    )
  ).data[0];
}

const allOf = async (source: string) => pixels(await (await openDataset(source)).image());

describe.each([
  ["a repository", () => repository],
  ["a server with folder pages", () => folderPages(root)],
  [
    "a server that refuses what is absent",
    () => ({ alter: (_, { status }) => (status === 404 ? { status: 403 } : undefined) }),
  ],
  [
    "a server that finds odd paths bad",
    () => ({ alter: (path) => (/(content|bare-\w+)\/./.test(path) ? { status: 400 } : undefined) }),
  ],
])("on %s, contents decide", (_, options) => {
  test.each([
    ["files/a.ozx/content", 11],
    ["files/a.ozx/content?download=1", 11],
    ["files/two.ozx/content/deep/two.zarr", 22],
    ["files/two.ozx/content?download=1|zip:one.zarr|zarr2:", 21],
    ["files/a.json/content", 11],
    ...["bare-zip", "zip.json", "zip.h5", "bare-refs?download=1", "refs.zip"].map((name) => [name, 11]),
    ...FOLDER_NAMES.map((name) => [`named/${name}`, 11]),
  ])("%s", async (path, value) => {
    const source = `${(await host(options())).url}/${path}`;
    expect(await firstValue(source)).toBe(value);
    expect(await validate(source)).toMatchObject({ valid: true, complete: true });
  });

  test.each(["files/a.h5/content", "bare-hdf5?download=1", "hdf5.zip"])("%s", async (path) => {
    expect(await allOf(`${(await host(options())).url}/${path}`)).toEqual(await allOf(HDF5));
  });
});

test("a path inside a zip counts where the server sends the zip whatever follows its address", async () => {
  const body = zipOf(at("two"));
  const { url } = await host({ alter: (path) => (path.startsWith("/get") ? { status: 200, body } : undefined) });
  expect(await firstValue(`${url}/get/deep/two.zarr`)).toBe(22);
});

test.each(["a+b.ims", "a%20b.ims", "x%2Fy.ims"])("%s reaches the server as it was given", async (path) => {
  const asked = new Set<string>();
  const body = readFileSync(HDF5);
  const { url } = await host({ alter: (_, __, request) => asked.add(request.url!) && { status: 200, body } });
  const source = `${url}/${path}?sig=a+b%2B%2F%25`;
  expect(await allOf(source)).toEqual(await allOf(HDF5));
  expect([...asked]).toEqual([source.slice(url.length)]);
});

test("a sound store is asked only for its own keys", async () => {
  const { url, log } = await host(folderPages(root));
  await firstValue(`${url}/a.zarr`);
  const keys = [".zattrs", ".zmetadata", "0/.zarray", "0/0.0", "zarr.json"];
  expect(log.map(({ path }) => path).sort()).toEqual(keys.map((key) => `/a.zarr/${key}`));
});

test.each([
  ["scan", "unsupported_format"],
  ["cut.zip", "zip_invalid"],
  ["absent.zarr", "not_found"],
  ["a.zip/absent", "not_found"],
  ["files/a.ozx/content/absent", "not_found"],
])("%s is %s, on a server and on disk", async (path, code) => {
  const { url } = await host(folderPages(root));
  await expect(openDataset(`${url}/${path}`)).rejects.toMatchObject({ code });
  await expect(openDataset(at(path))).rejects.toMatchObject({ code });
});

test("every form works for a path", async () => {
  const file = pathToFileURL(at("a.zarr"));
  const names = ["bare-zip", "zip.h5", "refs.json", "bare-refs", "named/a.zip", "named/a|b", "a.zarr|zarr2:"];
  for (const source of [...names.map(at), `zarr://${file}`, `“${at("a.zarr")}”`, `ref://${at("bare-refs")}`]) {
    expect(await firstValue(source), source).toBe(11);
    expect((await targetOf(source)).source, source).toMatch(/^data\//);
  }
});

test("a reference file on disk reads the files beside it, and no others", async () => {
  const { refs } = JSON.parse(referencesOf(at("a.zarr")));
  put(at("beside.json"), { ...refs, "0/0.0": ["two/one.zarr/0/0.0", 0, 16] });
  expect(await firstValue(at("beside.json"))).toBe(21);
  for (const target of ["../a.zarr/0/0.0", at("a.zarr/0/0.0"), pathToFileURL(at("a.zarr/0/0.0")).href]) {
    put(at("x/outside.json"), { ...refs, "0/0.0": [target, 0, 16] });
    await expect(firstValue(at("x/outside.json"))).rejects.toMatchObject({ code: "reference_broken" });
  }
});

test("the commands take every form, and a file with no ending", async () => {
  const source = `\`zarr://s3+${(await host(repository)).url}/files/plate.ozx/content|zip:|zarr2:\``;
  expect(await zarrscope("info", source)).toMatchObject({ status: 0, stdout: expect.stringContaining("plate") });
  expect(await zarrscope("validate", source)).toMatchObject({ status: 0 });
  expect(await zarrscope("index", source, "--jobs=1", "--out", at("out/zip"))).toMatchObject({ status: 0 });
  await zarrscope("index", at("plate.zarr"), "--jobs=1", "--out", at("out/dir"));
  expect(digestOf(at("out/zip"))).toBe(digestOf(at("out/dir")));
}, 120_000);

describe.each([
  ["a bucket in the path", async () => `${(await host(bucket(root, "lab"))).url}/lab`],
  [
    "a bucket in the host",
    async () => (await host(bucket(at("lab"), "", { version1: "without NextMarker" }), at("lab"))).url,
  ],
  ...Object.keys(FOLDER_PAGES).map((server) => [
    server,
    async () => `${(await host(folderPages(root, server))).url}/lab`,
  ]),
])("%s", (_, start) => {
  test("names what a prefix holds, data first", async () => {
    const top = await start();
    const message = expect.stringContaining("It holds b 9.zarr, b 10+.zarr, about/.");
    await expect(openDataset(`${top}/project`)).rejects.toMatchObject({ code: "not_zarr", message });
    await expect(validate(`${top}/project/`)).rejects.toMatchObject({ code: "not_zarr", message });
    await expect(openDataset(top)).rejects.toThrow("It holds group.zarr, odd.n5, project/.");
    await expect(openDataset(`${top}/proj`)).rejects.toMatchObject({ code: "not_found" });
  });

  test("finds the members of a group that names none", async () => {
    const top = await start();
    expect((await openDataset(`${top}/group.zarr`)).images).toEqual(["b 9.zarr", "b 10+.zarr"]);
    expect(await firstValue(`${top}/group.zarr`, "b 10+.zarr")).toBe(41);
    expect(await firstValue(`${top}/odd.n5`)).toBe(51);
  });
});

test("a group whose listing breaks off is an error, not a smaller collection", async () => {
  const { alter } = bucket(root, "lab", { pageSize: 4 });
  const { url } = await host({
    alter: (path, answer, request) =>
      request.url.includes("continuation") ? { status: 403 } : alter(path, answer, request),
  });
  await expect(openDataset(`${url}/lab/group.zarr`)).rejects.toThrow(/It holds .* and more\./);
});

test("a store that is listed but refused is reported as refused", async () => {
  const { alter } = bucket(root, "lab");
  const { url } = await host({
    alter: (path, answer, request) => (path.includes("project") ? { status: 403 } : alter(path, answer, request)),
  });
  await expect(openDataset(`${url}/lab/project/b 9.zarr`)).rejects.toMatchObject({ code: "access_denied" });
});

test("info names what a prefix holds", async () => {
  const { status, stderr } = await zarrscope("info", `${(await host(bucket(root, "lab"))).url}/lab/project`);
  expect([status, stderr]).toEqual([2, expect.stringContaining("It holds b 9.zarr, b 10+.zarr, about/.")]);
}, 60_000);
