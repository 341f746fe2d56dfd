// The specification's own suites. docs/reference/validation.md gives the reason for each disagreement listed here.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { validate, validateAttributes } from "../../src/entries/validation-node";
import { CORPUS, NO_CORPUS } from "./reading/builders";

if (!CORPUS) console.warn(NO_CORPUS);
const at = (...parts) => join(CORPUS, ...parts);
const read = (...parts) => JSON.parse(readFileSync(at(...parts), "utf8"));
const filesIn = (folder, ending = ".json") =>
  readdirSync(at(folder), { recursive: true }).filter((name) => name.endsWith(ending));
const errorsOf = ({ problems }) => problems.filter(({ severity }) => severity === "error");
const codesOf = (report) => [...new Set(errorsOf(report).map(({ code }) => code))].join();

function casesOf(version) {
  const folder = `spec-${version}/${version < "0.4" ? "examples" : version < "0.6" ? "tests" : "tests/attributes"}`;
  return filesIn(folder).flatMap((file) => {
    const strict = file.startsWith("strict");
    const kind =
      /(label|plate|well|scene)[/_]/.exec(
        version === "0.6" ? file.replace(/[^/]*$/, "") : file.replace(/\/.*/, "/"),
      )?.[1] ?? "image";
    const nameOf = (path) => `${strict ? "strict " : ""}${path.replace(/^.*\/|\.json$/g, "")}`;
    const content = read(folder, file);
    const cases = content.tests ?? [{ formerly: file, data: content, valid: file.includes("/valid/") }];
    return cases.map(({ formerly, data, valid }) => ({
      name: nameOf(formerly),
      data,
      valid,
      options: { version, kind, strict },
    }));
  });
}

const COLUMN_FIRST = Object.fromEntries(
  [
    "minimal_no_acquisitions",
    "minimal_acquisitions",
    "non_alphanumeric_row",
    "strict strict_no_acquisitions",
    "strict strict_acquisitions",
  ].map((name) => [name, "well_path_mismatch"]),
);
const DISAGREEMENTS = {
  0.4: { ...COLUMN_FIRST, mismatch_axes_units: "transform_length" },
  0.6: {
    ...COLUMN_FIRST,
    mismatch_axes_units: "transform_length",
    multiscales_transform_additional_transforms: "transform_axes",
    "strict image_omero": "system_not_found",
    "strict multiscales_example": "level_input_mismatch",
  },
};

/** Many invalid cases also have a fault that they are not about, which would hide a rule that is missing. */
function withoutSideFaults({ name, data }) {
  return JSON.parse(JSON.stringify(data), (key, value) => {
    if (key === "plate" && value.columns?.[0]?.name?.[0] === "A" && Array.isArray(value.wells)) {
      for (const well of value.wells) well.path &&= well.path.split("/").reverse().join("/");
    }
    if (/input_output/.test(name) && !/no_input_output/.test(name)) return value;
    if (key === "input" && (value === "array" || value === "s0")) return { path: value };
    return (key === "input" || key === "output") && typeof value === "string" ? { name: value } : value;
  });
}

describe.skipIf(!CORPUS)("the corpus", () => {
  test.each(["0.1", "0.2", "0.3", "0.4", "0.5", "0.6"])("the suite of %s", async (version) => {
    const cases = casesOf(version);
    expect(cases.length).toBeGreaterThan(10);
    const disagreements = {};
    for (const each of cases) {
      const report = await validateAttributes(each.data, each.options);
      if (report.valid !== each.valid) disagreements[each.name] = codesOf(report);
      const mended = await validateAttributes(withoutSideFaults(each), each.options);
      if (!each.valid || each.name in COLUMN_FIRST) expect(mended.valid, each.name).toBe(each.valid);
    }
    expect(disagreements).toEqual(DISAGREEMENTS[version] ?? {});
  });

  test("the stores of the 0.6 suite, checked shallowly", async () => {
    const stores = filesIn("spec-0.6/tests/zarr/spec", ".ome.zarr");
    expect(stores.length).toBeGreaterThan(50);
    for (const store of stores) {
      const report = await validate(at("spec-0.6/tests/zarr/spec", store), { deep: false });
      const known = { "valid/image": "value_invalid", "valid/plate": "well_path_mismatch" }[
        store.replace(/\/[^/]*$/, "")
      ];
      if (store.startsWith("invalid")) expect(report.valid, store).toBe(false);
      else expect(codesOf(report), store).toBe(known ?? "");
    }
  });

  test("the OME validator's examples", async () => {
    const found = {};
    for (const store of filesIn("validate-examples", ".zarr"))
      found[store] = codesOf(await validate(at("validate-examples", store)));
    expect(found).toEqual({
      "invalid/image-01.zarr": "not_ome_zarr",
      "invalid/image-02.zarr": "value_invalid",
      "invalid/image-03.zarr": "dataset_path_not_found",
      "invalid/image-04.zarr": "dataset_dimension_mismatch",
      "valid/image-01.zarr": "",
      "valid/image-02.zarr": "",
      "valid/image-03.zarr": "",
      "valid/image-04.zarr": "",
      "valid/plate-01.zarr": "well_path_mismatch",
      "warning/image-01.zarr": "",
    });
    const { problems } = await validate(at("validate-examples/warning/image-01.zarr"));
    expect(problems).toContainEqual(expect.objectContaining({ code: "dataset_dtype_mismatch", path: "1" }));
  });

  test("each fault of yaozarrs' broken plate", async () => {
    const report = await validate(at("validate-yaozarrs/broken/broken_v05.ome.zarr"));
    expect([...new Set(errorsOf(report).map(({ path, code }) => `${path} ${code}`))]).toEqual([
      "A/1/0/0 dataset_path_not_found",
      "A/1/0/labels/annotations label_path_not_found",
      "A/1/1/labels/annotations label_path_not_group",
      "A/2 well_path_not_group",
      "A/3/0/labels/annotations label_image_invalid",
      "B/1/0/0 chunk_rank_mismatch",
      "B/1/0/0 dimension_names_mismatch",
      "B/1/0/0 dataset_dimension_mismatch",
      "B/1/0/labels/annotations/0 label_non_integer_dtype",
      "B/2/0/0 dataset_not_array",
      "B/3/0/labels labels_not_group",
      "B/3/1 field_path_not_group",
      "C/1/1 field_path_not_found",
      "C/2/0 field_image_invalid",
      "C/3 well_invalid",
    ]);
  });

  test.each([
    "bf2raw-layouts/hcs.zarr",
    "bf2raw-layouts/bf2raw.zarr",
    "fractal-nuclei/my_image",
    "ngff-01-02/v1",
    "ngff-01-02/v2",
    "zip-04-05/test_ngff_image_v05.ome.zarr.zip",
  ])("%s is valid", async (store) => {
    const report = await validate(at(store));
    expect(errorsOf(report)).toEqual([]);
    expect(report.checked.decoded).toBeGreaterThan(0);
  });
});
