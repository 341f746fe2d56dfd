import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { delay } from "../../src/base/concurrency";
import { ProblemError } from "../../src/base/problem";
import { asAbsence } from "../../src/data/stores/absence";
import { FileStore } from "../../src/data/stores/file-store";
import type { Store } from "../../src/data/stores/store";
import { TableClient, type TableWorker } from "../../src/data/tables/worker/client";
import { hostTables } from "../../src/data/tables/worker/host";
import { TableService } from "../../src/data/tables/worker/service";
import { rowOfId } from "../../src/model/table-join";

const folder = fileURLToPath(new URL("../fixtures/stores/tables/", import.meta.url));
const { wells, ...expected } = JSON.parse(readFileSync(`${folder}expected.json`, "utf8"));
const image = new FileStore(`${folder}image.zarr`);
const plateStore = new FileStore(`${folder}plate.zarr`);
const plate = {
  rows: ["B", "C"],
  columns: ["03", "10"],
  wells: [
    { path: "B/03", row: 0, column: 0 },
    { path: "C/10", row: 1, column: 1 },
  ],
  acquisitions: [],
};

type Change = (key: string, bytes: Uint8Array | undefined) => Promise<Uint8Array | undefined> | Uint8Array | undefined;

function through(store: Store, change: Change): Store {
  return {
    location: store.location,
    get: async (key) => change(key, await store.get(key)),
    getRange: async (key, range) => change(key, await store.getRange(key, range)),
    getSuffix: async (key, length) => change(key, await store.getSuffix(key, length)),
  };
}

async function open(path: string, store: Store = image) {
  const service = new TableService();
  const info = await service.open({ store, path });
  return { service, info, table: info.id };
}

describe("reading", () => {
  test.each(Object.keys(expected))("%s has the values that Python reads", async (key) => {
    const [name, ...path] = key.split("/");
    const { service, info, table } = await open(path.join("/"), new FileStore(folder + name));
    expect(info.problems).toEqual([]);
    const rows = [...Array(info.rowCount).keys()];
    const read = async () => {
      const { columns, cells } = await service.page({ table, rows });
      return Object.fromEntries(columns.map((column, i) => [column, cells.map((row) => row[i])]));
    };
    expect(await read()).toEqual(expected[key]);
    // Matrices are read cell by cell until their columns are loaded.
    for (const column of info.columns) await service.column({ table, column });
    expect(await read()).toEqual(expected[key]);
  });

  test("a listed table that is absent costs only itself", async () => {
    const { tables, problems } = await new TableService().find({ store: image });
    expect(tables.map((table) => table.name)).toEqual(["dense", "csr", "csc", "csv", "json", "parquet"]);
    expect(problems).toMatchObject([{ code: "table_not_found", path: "tables/gone" }]);
  });

  test("a column fetches only its own chunks, once", async () => {
    const chunks: string[] = [];
    const store = through(image, (key, bytes) => {
      if (/\/[\d.]+$/.test(key)) chunks.push(key.replace("tables/dense/", ""));
      return bytes;
    });
    const { service, table } = await open("tables/dense", store);
    await service.column({ table, column: "area" });
    const { summary } = await service.column({ table, column: "mean" });
    expect(chunks.sort()).toEqual(["X/0.0", "X/1.0", "var/_index/0"]);
    expect(summary).toMatchObject({ missing: 1, range: { min: 0, max: 8, mean: 1.6, median: 0 } });
  });

  test("a damaged column is a problem, and the others still show", async () => {
    const store = through(image, (key, bytes) => (key.endsWith("note/0") ? bytes!.slice(0, 20) : bytes));
    const { service, table } = await open("tables/dense", store);
    const page = await service.page({ table, rows: [0], columns: ["note", "area"] });
    expect(page).toMatchObject({ cells: [[null, 1.5]], problems: [{ code: "chunk_corrupt" }] });
  });

  test("too many rows are refused from the metadata alone", async () => {
    const enlarge = (bytes: Uint8Array) =>
      Buffer.from(JSON.stringify({ ...JSON.parse(Buffer.from(bytes).toString()), shape: [1e12] }));
    const store = through(image, (key, bytes) => (key.endsWith("obs/_index/.zarray") ? enlarge(bytes!) : bytes));
    await expect(open("tables/dense", store)).rejects.toMatchObject({ code: "limit_exceeded" });
  });
});

describe("joins", () => {
  test("ids are exact, and the same id in two regions is two objects", async () => {
    const { service, table } = await open("tables/dense");
    expect((await service.regions({ table })).labels).toEqual(["labels/cells", "labels/nuclei"]);
    const { index } = await service.join({ table, labels: "labels/cells" });
    const ids = [1n, 2n ** 53n + 1n, 2n ** 53n, -5n, 2n ** 63n - 1n];
    expect(ids.map((id) => rowOfId(index, id))).toEqual([0, 2, undefined, 3, 4]);
    expect(await service.lookUp({ table, labels: "labels/nuclei", id: "1" })).toMatchObject({
      row: 5,
      values: { area: 2, phase: "G1" },
    });
    expect(await service.locate({ table, row: 3 })).toMatchObject({
      labels: "labels/cells",
      id: -5n,
      position: { start: { x: 6, y: 7 }, unit: "world" },
    });
  });

  test.each(["csr", "csc"])("%s joins by its index", async (name) => {
    const { service, table } = await open(`tables/${name}`);
    expect(await service.lookUp({ table, labels: "labels/cells", id: 13n })).toMatchObject({ row: 3 });
  });

  test("label properties become a table", async () => {
    const service = new TableService();
    const { id: table } = await service.openProperties({ store: image, path: "labels/cells" });
    const valuesOf = async (id: bigint) => (await service.lookUp({ table, labels: "labels/cells", id }))?.values;
    expect(await valuesOf(2n ** 63n - 1n)).toMatchObject({ class: "mitotic", "shape.area": 12.5, tags: null });
    expect(await valuesOf(2n)).toMatchObject({ class: null, "shape.area": null, tags: '["a","b"]' });
  });

  test.each(["csv", "json", "parquet"])("%s gives named boxes, without the incomplete one", async (name) => {
    const { service, table } = await open(`tables/${name}`);
    expect(await service.rois({ table })).toMatchObject([
      { name: "1", start: { x: 0, y: 2 }, size: { x: 4, y: 6 }, unit: "micrometer" },
      { name: "2", start: { x: 10.5, y: 2 }, size: { x: 5, y: 6 } },
    ]);
  });

  test.each([{ plate }, {}])("a plate's table finds wells, images and labels", async (context) => {
    const service = new TableService();
    const { id: table } = await service.open({ store: plateStore, path: "tables/all", ...context });
    expect(await service.byWell({ table, column: "area" })).toMatchObject(wells);
    expect([...(await service.rowsAt({ table, path: "B/03/0" }))]).toEqual([0, 1, 2]);
    expect(await service.lookUp({ table, labels: "B/03/1/labels/nuclei", id: 1n })).toMatchObject({
      values: { area: 10 },
    });
  });
});

describe("rows", () => {
  test("sort, search and filter", async () => {
    const { service, table } = await open("tables/dense");
    const rows = async (query: object) => [...(await service.query({ table, ...query }))];
    expect(await rows({ sort: { column: "spots", descending: true } })).toEqual([3, 0, 5, 2, 1, 4]);
    expect(await rows({ sort: { column: "id" } })).toEqual([3, 0, 5, 1, 2, 4]);
    expect(await rows({ search: { text: "N", columns: ["note", "area"] }, sort: { column: "note" } })).toEqual([5, 4]);
    const filters = [
      { column: "phase", categories: ["S", null] },
      { column: "area", max: 1.5 },
    ];
    expect(await rows({ filters })).toEqual([0, 1]);
  });

  test("plots", async () => {
    const { service, table } = await open("tables/dense");
    expect(await service.histogram({ table, column: "area", bins: 2 })).toEqual({
      counts: Uint32Array.of(4, 2),
      min: 0,
      max: 4,
    });
    expect(await service.scatter({ table, x: "area", y: "mean", limit: 2 })).toEqual({
      rows: Uint32Array.of(0, 3),
      x: Float64Array.of(1.5, 4),
      y: Float64Array.of(0, 0),
      total: 5,
    });
  });

  test("an export quotes text and defuses formulas", async () => {
    const { service, table } = await open("tables/dense");
    const blob = await service.exportCsv({ table, rows: Uint32Array.of(0, 3), columns: ["note", "max", "id"] });
    expect(Buffer.from(await blob.arrayBuffer()).toString()).toBe(
      `\ufeffnote,max,id\r\n'=1+1,0,1\r\n"say ""x""",-1,-5\r\n`,
    );
  });
});

describe("the client", () => {
  /** Clones and transfers messages as a real worker does. */
  function connect(readsAtOnce = 4) {
    const state = { spawned: 0, worker: undefined as TableWorker | undefined };
    const spawn = async () => {
      state.spawned++;
      const { port1, port2 } = new MessageChannel();
      const handle = hostTables((message, transfer) => port2.postMessage(message, transfer));
      port2.onmessage = ({ data }) => handle(data);
      state.worker = Object.assign(port1, { terminate: () => port1.close() }) as unknown as TableWorker;
      return state.worker;
    };
    return { client: new TableClient({ spawn, readsAtOnce }), state };
  }

  test("starts on first use, bounds its reads and hands over copies", async () => {
    let [active, most] = [0, 0];
    const store = through(image, async (_, bytes) => {
      most = Math.max(most, ++active);
      await delay(2);
      active--;
      return bytes;
    });
    const { client, state } = connect(2);
    expect(state.spawned).toBe(0);
    const { id: table } = await client.call("open", { store, path: "tables/dense" });
    for (const _ of [1, 2]) {
      expect(await client.call("column", { table, column: "area" })).toMatchObject({
        values: Float64Array.of(1.5, 0, 0, 4, 0, 2),
      });
    }
    await expect(client.call("column", { table, column: "x" })).rejects.toMatchObject({
      name: "ProblemError",
      code: "table_column_not_found",
    });
    expect([state.spawned, most]).toEqual([1, 2]);
    const unfinished = client.call("find", { store });
    client.destroy();
    await expect(unfinished).rejects.toMatchObject({ name: "AbortError" });
  });

  test("a chunk that is withheld is an error, and reads once access returns", async () => {
    let withheld = true;
    const store = through(image, (key, bytes) => {
      if (withheld && key.endsWith("X/1.0")) throw new ProblemError("access_denied", key, "Forbidden", { cause: 403 });
      return bytes;
    });
    const { client } = connect();
    const { id: table } = await client.call("open", { store, path: "tables/dense" });
    await expect(client.call("column", { table, column: "area" })).rejects.toMatchObject({ code: "access_denied" });
    expect(client.readFailed).toBe(true);
    withheld = false;
    expect((await client.call("column", { table, column: "area" })).problems).toEqual([]);
    client.destroy();
  });

  test("a chunk that the server refuses as it does absent ones is reported", async () => {
    const store = through(image, (key, bytes) => {
      if (key.endsWith("X/1.0")) throw asAbsence(new ProblemError("access_denied", key, "Forbidden"));
      return bytes;
    });
    const { client } = connect();
    const { id: table } = await client.call("open", { store, path: "tables/dense" });
    const { problems } = await client.call("column", { table, column: "area" });
    client.destroy();
    expect(problems).toMatchObject([{ code: "chunks_denied" }]);
  });

  test("aggregates images' tables by well, with progress", async () => {
    const { client } = connect();
    const done: number[] = [];
    const request = { store: plateStore, wells: ["B/03", "C/10", "D/01"], table: "nuclei", column: "area" };
    const result = await client.call("byWellFromImages", request, { onProgress: (step) => done.push(step.done) });
    client.destroy();
    expect(result).toMatchObject({ wells, problems: [{ code: "well_path_not_found" }] });
    expect(done).toEqual([1, 2, 3]);
  });

  test("a cancelled aggregation stops reading", async () => {
    const { client } = connect();
    const controller = new AbortController();
    let reads = 0;
    const store = through(plateStore, (_, bytes) => {
      reads++;
      return bytes;
    });
    const request = { store, wells: Array(500).fill("B/03"), table: "nuclei", column: "area" };
    const running = client.call("byWellFromImages", request, {
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    await expect(running).rejects.toMatchObject({ name: "AbortError" });
    await delay(100);
    client.destroy();
    expect(reads).toBeLessThan(100);
  });

  test("a worker that stops fails the calls that wait and those that follow", async () => {
    const { client, state } = connect();
    await client.call("find", { store: image });
    const waiting = client.call("open", { store: image, path: "tables/csv" });
    (state.worker!.onerror as () => void)();
    await expect(waiting).rejects.toMatchObject({ code: "worker_failed" });
    await expect(client.call("find", { store: image })).rejects.toMatchObject({ code: "worker_failed" });
  });
});
