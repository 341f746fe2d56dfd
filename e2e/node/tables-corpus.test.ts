import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { FileStore } from "../../src/data/stores/file-store";
import { TableService } from "../../src/data/tables/worker/service";
import type { Cell } from "../../src/model/table";
import { cellOf } from "../../src/model/table-column";

const corpus = process.env.ZARRSCOPE_CORPUS;
if (!corpus) console.warn("Skipping the table corpus: set ZARRSCOPE_CORPUS to its folder.");

const digests: Record<string, Record<string, string>> = JSON.parse(
  readFileSync(new URL("../fixtures/stores/tables/corpus-digests.json", import.meta.url), "utf8"),
);

/** As `digest` in make_tables.py. */
function digest(cells: Cell[]): string {
  const hex = (value: number) => Buffer.from(Float64Array.of(value).buffer).reverse().toString("hex");
  const text = cells.map((cell) => (typeof cell === "number" ? hex(cell) : (cell ?? ""))).join("\n");
  return createHash("sha256").update(text).digest("hex").slice(0, 10);
}

const storeAt = (path: string) => new FileStore(`${corpus}/${path}`);

describe.skipIf(!corpus)("the corpus", () => {
  const service = new TableService();

  async function open(key: string) {
    if (key.endsWith(".tsv")) {
      const file = new Blob([readFileSync(`${corpus}/${key}`)]);
      const result = await service.importSheet({ file, name: key, labels: ["segmentation"] });
      if ("question" in result) throw new Error(result.question.message);
      expect(result.matched).toBe(result.table.rowCount);
      return result.table;
    }
    const [, root, path] = /^(.*?(?:\.zarr|my_image))\/?(.*)$/.exec(key)!;
    // These have no consolidated metadata, so nothing in them lists their layers.
    const unlisted = /^anndata\/anndata-0\.(7|9|11)\//.test(key);
    const members = ["layers/float32", "layers/int32", "layers/int64", "obsm/X_umap"];
    return service.open({ store: storeAt(root!), path: path!, ...(unlisted && { members }) });
  }

  test.each(Object.keys(digests))("%s has the values that Python reads", async (key) => {
    const { id: table, columns, rowCount } = await open(key);
    const found: Record<string, string> = {};
    for (const [i, name] of columns.entries()) {
      const column = await service.column({ table, column: name });
      // Where `var` is absent, Python's columns go by position, after the index.
      found["#0" in digests[key]! && i > 0 ? `#${i - 1}` : name] = digest(
        Array.from({ length: rowCount }, (_, row) => cellOf(column, row)),
      );
    }
    expect(found).toEqual(digests[key]);
  });

  test("the cardiomyocytes' nuclei join their labels", async () => {
    const store = storeAt("plate-cardiomyocytes/20200812-CardiomyocyteDifferentiation14-Cycle1_mip.zarr");
    const { tables, problems } = await service.find({ store, path: "B/03/0" });
    expect(problems.map((problem) => problem.code)).toEqual(Array(4).fill("table_not_found"));
    for (const name of ["nuclei", "nuclei_ROI_table"]) {
      const { id: table } = await service.open({ store, path: tables.find((entry) => entry.name === name)!.path });
      const { ids, duplicates } = await service.join({ table, labels: "B/03/0/labels/nuclei" });
      expect([ids.length, duplicates]).toEqual([1493, 0]);
    }
    const { wells } = await service.byWellFromImages({ store, wells: ["B/03"], table: "nuclei", column: "area" });
    expect(wells).toMatchObject([{ well: "B/03", count: 1493 }]);
  });

  test.each(["0.3", "0.7"])("SpatialData %s lists its tables and joins one", async (version) => {
    const store = storeAt(`spatialdata/spatialdata-${version}/blobs.sdata.zarr`);
    expect((await service.find({ store })).tables.map((table) => table.name)).toEqual(["table", "table_points"]);
    const { id: table } = await service.open({ store, path: "tables/table" });
    expect(await service.regions({ table })).toEqual({ labels: ["labels/blobs_labels"], problems: [] });
  });

  test("Fractal's fields are boxes although their table has no var", async () => {
    const { id: table, problems } = await open("fractal-nuclei/my_image/tables/FOV_ROI_table");
    expect(problems).toMatchObject([{ code: "table_var_missing" }]);
    expect((await service.rois({ table }))[0]).toMatchObject({ name: "FOV_1", size: { x: 416, y: 351 } });
  });

  test("scikit-image's boxes place a row", async () => {
    const { id: table } = await open("n5-bdv-volume/table.tsv");
    const position = { unit: "pixel", start: { z: 19, y: 106, x: 0 }, size: { z: 106, y: 139, x: 256 } };
    expect(await service.locate({ table, row: 1 })).toMatchObject({ id: 2n, position });
  });
});
