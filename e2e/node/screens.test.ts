import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { openSource } from "../../src/data/formats/open";
import { nodeStoreOf } from "../../src/data/stores/node-source";
import { openDataset } from "../../src/entries/data-node";
import { bucket, folderPages, keysIn, zipOf } from "../support/hosts";
import { screenValue, writeScreen } from "../support/screens";
import { serve } from "../support/server";
import { put, range, writeGroup } from "../support/synthetic";
import { directoryHandle, entryAt, pickedFiles } from "./reading/browser-files";

const root = mkdtempSync(join(tmpdir(), "zarrscope-screens-"));
const servers = [];
afterAll(() => {
  for (const server of servers) server.close();
  rmSync(root, { recursive: true });
});
const host = async (options = {}) => servers[servers.push(await serve(root, options)) - 1];

const tiny = (name, more = {}) => ({ name, rows: 1, columns: 1, fields: 1, side: 2, ...more });
const mixed = writeScreen(join(root, "mixed"));
const write = (path, content) => {
  put(join(root, path), content);
  return join(root, path);
};
const filesOf = (folder) => Object.fromEntries(keysIn(folder).map((key) => [key, readFileSync(join(folder, key))]));

/** By name: which plate the first image of each entry is of, from its pixels; or why it cannot be read. */
async function platesOf(source, options = {}) {
  const dataset = await openSource(nodeStoreOf(source, options), { transport: options });
  const screen = await openDataset(source, options);
  expect(screen.kind).toBe("screen");
  const plateOf = async (name) => Math.floor((await (await screen.image(name)).read(0, [0, 0, 0])).data[0] / 10000);
  const names = dataset.root.screen.entries.map(({ name }) => name);
  const plates = await Promise.all(names.map((name) => plateOf(name).catch(({ message }) => message)));
  return Object.fromEntries(names.map((name, i) => [name, plates[i]]));
}
const THREE = { P1: 1, P2: 2, P3: 3 };

describe("a list", () => {
  test("opens by one request, and gives every field by its screen path", async () => {
    const server = await host();
    const screen = await openDataset(`${server.url}/mixed/plates.csv`);
    expect(server.log.map(({ path }) => path)).toEqual(["/mixed/plates.csv"]);
    const images = await screen.list();
    expect(images).toHaveLength(6 * 2 + 12 + 2 * 2);
    expect(images[18]).toEqual({ path: "P2/B/3/0", plate: "P2", well: "B/3", field: "0" });
    const image = await screen.image("P2/B/3/0");
    expect(image.channels.map(({ label }) => label)).toEqual(["Actin", "DNA"]);
    expect((await image.read(0, [1, 0, 0])).data[0]).toBe(screenValue(1, 6, 0, "DNA"));
    expect(screen.problems()).toEqual([]);
  });

  const text = readFileSync(mixed, "utf8");
  test.each([
    ["bom.CSV", `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["wide.txt", Buffer.from(`\ufeff${text.replaceAll(",", "\t")}`, "utf16le")],
    ["western.csv", Buffer.from(text.replace("HeLa", "Hé").replaceAll("\n", "\r"), "latin1")],
    ["packed.csv.gz", gzipSync(text)],
    ["export", text],
    ["packed", gzipSync(text)],
    ["windows.tsv", "P1\t.\\P1.ome.zarr\\\nP2\t..\\mixed\\P2.ome.zarr\nP3\tP3.ome.zarr/0"],
  ])("reads %s on disk and on a server", async (name, content) => {
    expect(await platesOf(write(`mixed/${name}`, content))).toEqual(THREE);
    expect(await platesOf(`${(await host()).url}/mixed/${name}?v=1`)).toEqual(THREE);
  });

  test("finds odd names, as they are or escaped, zips, and folders without an ending", async () => {
    const paths = ["a b#1.zarr", "50% é?.zarr", "x%20y.zarr", "c d.zarr", "bare"];
    writeScreen(
      join(root, "odd"),
      paths.map((path, i) => tiny(`P${i}`, { path })),
    );
    write("odd/z.ozx", zipOf(join(root, "odd/bare")));
    const list = write("odd/list.txt", [...paths.with(3, "c%20d.zarr"), "z.ozx"].join("\n"));
    const expected = { "a b#1": 1, "50% é?": 2, "x%20y": 3, "c%20d": 4, bare: 5, z: 5 };
    expect(await platesOf(list)).toEqual(expected);
    expect(await platesOf(`${(await host()).url}/odd/list.txt`)).toEqual(expected);
    expect(await platesOf(write("odd/guess.txt", "bare\ngone"))).toMatchObject({ bare: 5 });
  });

  test("starts relative addresses where the list was redirected to, with its signature", async () => {
    const server = await host({
      alter(path, answer, { url }) {
        if (path === "/latest.csv") return { status: 302, headers: { location: "/mixed/plates.csv?sig=a%2Fb" } };
        return url.endsWith("?sig=a%2Fb") ? answer : { status: 403 };
      },
    });
    expect(await platesOf(`${server.url}/latest.csv`)).toEqual(THREE);
  });

  test("keeps its headers and signature from other origins, and a server's list from the disk", async () => {
    const heard = { home: new Set(), other: new Set() };
    const hearing = (who) => ({
      alter: (_, __, { headers, url }) => void heard[who].add(`${headers.authorization} ${url.split(/[?&]/)[1]}`),
    });
    const [home, other] = [await host(hearing("home")), await host(hearing("other"))];
    const onDisk = join(root, "mixed/P3.ome.zarr");
    const lines = ["P1,mixed/P1.ome.zarr", `P2,${other.url}/mixed/P2.ome.zarr`, `file,${pathToFileURL(onDisk)}`];
    const list = write("far.csv", ["name,url", ...lines, `path,${onDisk}`, `,${other.url}/inner.csv`].join("\n"));
    write("inner.csv", "name,url\nP3,mixed/P3.ome.zarr");
    expect(await platesOf(`${home.url}/far.csv?sig=1`, { headers: () => ({ authorization: "secret" }) })).toEqual({
      ...THREE,
      file: expect.stringMatching(/^file: .* is a path on a computer/),
      path: expect.stringMatching(/^path: Nothing was found at http/),
    });
    expect(heard).toEqual({ home: new Set(["secret sig=1"]), other: new Set(["undefined undefined"]) });
    expect(await platesOf(list)).toEqual({ ...THREE, file: 3, path: 3 });
  });

  test("takes in the lists that it names, once each, and says which are missing", async () => {
    writeScreen(join(root, "nest/a"), [tiny("P1"), tiny("P2")]);
    write("nest/b/list.tsv", "../../mixed/P3.ome.zarr\n../all.csv");
    const list = write("nest/all.csv", "url,name,site\na/plates.csv,first,Ulm\nb/list.tsv,,Bern\ngone.csv,,");
    expect(await platesOf(list)).toEqual({ ...THREE, gone: expect.stringContaining("was not found") });
    const problems = [];
    const { screen } = (await openSource(nodeStoreOf(list), { report: ({ code }) => problems.push(code) })).root;
    expect(problems.sort()).toEqual(["list_repeated", "list_unreadable"]);
    expect(screen.entries.slice(1, 3)).toMatchObject([
      { address: "a/P2.ome.zarr", cells: { name: "P2", site: "Ulm", list: "first" } },
      { address: "b/../../mixed/P3.ome.zarr", cells: { name: "", site: "Bern", list: "list" } },
    ]);
    expect(await screen.sourceOf("P3")).toEqual({ source: join(root, "mixed/P3.ome.zarr"), isLocal: true });
  });

  test("leaves out a plate that cannot be read, even the first, and names it", async () => {
    const plates = [tiny("gone", { missing: true }), tiny("P2"), tiny("torn"), tiny("lone", { image: true })];
    const list = writeScreen(join(root, "broken"), plates);
    write("broken/torn.ome.zarr/.zattrs", "{");
    const screen = await openDataset(list);
    expect((await screen.list()).map(({ path }) => path)).toEqual(["P2/A/1/0", "lone"]);
    expect(
      screen
        .problems()
        .map(({ path, message }) => [path, message.split(":")[0]])
        .sort(),
    ).toEqual([
      ["gone", "gone"],
      ["torn", "torn"],
    ]);
    expect((await (await screen.image()).read(0, [0, 0, 0])).data[0]).toBe(screenValue(1, 0, 0, "DNA"));
    await expect(screen.image("P9/A/1/0")).rejects.toThrow('no plate or image "P9"');
  });

  test("gives the labels, tables and coordinate systems of an entry under its name", async () => {
    cpSync("public/sample.zarr/B/3", join(root, "well/B3"), { recursive: true });
    const [alone, screen] = [
      await openDataset(join(root, "well/B3")),
      await openDataset(write("well/l.csv", "path\nB3")),
    ];
    expect(await screen.labels("B3/1")).toEqual(["nuclei"]);
    expect(await screen.labels()).toEqual(["nuclei"]);
    expect(await screen.tables()).toEqual([]);
    expect(await screen.tables("B3/1")).toEqual(["nuclei"]);
    expect(await screen.table("nuclei", "B3/1")).toEqual(await alone.table("nuclei", "1"));
    expect((await screen.image("B3/1/labels/nuclei")).dtype).toBe("uint16");
    expect((await screen.space("B3/1")).images.map(({ path }) => path)).toEqual(["B3/1"]);
    await expect(screen.table("cells", "B3/1")).rejects.toMatchObject({ path: "B3/1/tables/cells" });
  });

  test.each([
    ["map.csv", "well,gene\nA1,TP53", "list_without_addresses"],
    ["notes.txt", "Read me\nfirst", "list_without_addresses"],
    ["cut.csv.gz", gzipSync(text).subarray(0, 40), "list_invalid"],
    ["long.csv", `url\n${"a.zarr\n".repeat(10_001)}`, "limit_exceeded"],
    ["long", `url\n${"a.zarr\n".repeat(10_001)}`, "limit_exceeded"],
  ])("refuses %s", async (name, content, code) => {
    await expect(openDataset(write(name, content))).rejects.toMatchObject({ code });
  });

  test("looks for its overview where a layer says, and says if none is there", async () => {
    const [server, problems] = [await host(), []];
    const options = { overview: `${server.url}/far`, storeAt: nodeStoreOf, report: ({ code }) => problems.push(code) };
    const { screen } = (await openSource(nodeStoreOf(mixed), options)).root;
    expect(await screen.overview()).toBeUndefined();
    expect([server.log.map(({ path }) => path), problems]).toEqual([["/far/zarr.json"], ["overview_unreadable"]]);
  });

  test("is not what a store with a list's ending is taken for", async () => {
    writeScreen(join(root, "named"), [tiny("P1", { path: "plate.csv" })]);
    const { url } = await host(folderPages(root));
    for (const base of [root, url]) expect((await openDataset(`${base}/named/plate.csv`)).kind).toBe("plate");
    await expect(openDataset(`${url}/named/gone.csv`)).rejects.toThrow("No list was found");
  });
});

describe("a folder of plates", () => {
  const folder = join(root, "folders/run");
  writeScreen(folder, [tiny("P1"), tiny("P2", { path: "P2", zarr: 3 }), tiny("P10", { path: "P10.zarr" })]);
  rmSync(join(folder, "plates.csv"));
  put(join(folder, "A0.zarr/.zattrs"), "{");
  for (const path of ["analysis/cells.csv", "results.h5", "README.txt"]) put(join(folder, path), "x");
  for (const path of ["P1.ome.zarr.overview", ".snapshot"])
    cpSync(join(folder, "P2"), join(folder, path), { recursive: true });
  const FOUND = { A0: expect.stringMatching(/^A0: /), P1: 1, P2: 2, P10: 3 };

  test.each([
    ["on disk", async () => folder],
    ["in a zip", async () => write("run.zip", zipOf(folder))],
    ["dropped", async () => entryAt(filesOf(folder))],
    ["on a server", async () => `${(await host(folderPages(root))).url}/folders/run`],
    ["in a bucket", async () => `${(await host(bucket(root, "folders", { pageSize: 3 }))).url}/folders/run/`],
  ])("opens %s, without its clutter", async (_, source) => {
    const plates = await platesOf(await source());
    expect(plates).toEqual(FOUND);
    expect(Object.keys(plates)).toEqual(Object.keys(FOUND));
  });

  test("opens where it is a Zarr group too", async () => {
    writeScreen(join(root, "group.zarr"), [tiny("P1", { path: "P1" }), tiny("P2", { path: "P2" })]);
    writeGroup(join(root, "group.zarr"), {});
    for (const base of [root, (await host(folderPages(root))).url])
      expect(await platesOf(`${base}/group.zarr`)).toEqual({ P1: 1, P2: 2 });
  });

  test("looks at a few of many plates that are named alike", async () => {
    const names = range(60).map((i) => `BR${100 + i}`);
    writeScreen(
      join(root, "many/all"),
      names.map((name) => tiny(name, { path: name })),
    );
    mkdirSync(join(root, "many/all/logs"));
    const server = await host(bucket(root, "many", { pageSize: 25 }, ["all/logs/a.txt"]));
    const { screen } = (await openSource(nodeStoreOf(`${server.url}/many/all`))).root;
    expect(screen.entries.map(({ name }) => name)).toEqual(names);
    expect(server.log.filter(({ path }) => path.includes("/BR")).length).toBeLessThanOrEqual(16);
  });

  test("stays a folder to choose from if it holds images, or one plate", async () => {
    const images = ["a", "b", "c"].map((name) => tiny(name, { image: true }));
    writeScreen(join(root, "images"), [...images, tiny("P1")]);
    const { url } = await host(folderPages(root));
    await expect(openDataset(`${url}/images`)).rejects.toThrow("is a folder, not an image");
    for (const base of [root, url]) {
      const all = await openDataset(`${base}/images`, { dataset: "*" });
      expect((await all.list()).map(({ path }) => path)).toEqual(["a", "b", "c", "P1/A/1/0"]);
    }
  });

  test.each([
    ["picked", directoryHandle],
    ["chosen as files", (files) => ({ files: pickedFiles(files) })],
    ["zipped", () => write("listed.zip", zipOf(join(root, "listed")))],
  ])("goes by the list that is %s with it", async (_, sourceOf) => {
    writeScreen(join(root, "listed"), [
      tiny("one", { path: "data/a.zarr" }),
      tiny("two", { path: "data/b.zarr", image: true }),
    ]);
    write("listed/map.csv", "plate,well,gene\none,A1,TP53");
    expect(await platesOf(sourceOf(filesOf(join(root, "listed"))))).toEqual({ one: 1, two: 2 });
  });

  test("is what a list that is dropped alone asks for, unless its plates are on a server", async () => {
    const list = new File([`url\n${(await host()).url}/mixed/P1.ome.zarr\nP2.zarr`], "plates");
    expect(await platesOf(list)).toEqual({ P1: 1, P2: expect.stringContaining("Open the folder that holds both") });
  });
});
