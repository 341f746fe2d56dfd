import fc from "fast-check";
import { expect, test } from "vitest";
import { asJson, forAllAsync } from "../../../e2e/support/property";
import { DocumentPacker, unpackDocuments } from "./packed-documents";

const leaf = fc.constantFrom(0, 1, "0", null, true, 2.5, [], {});
const document = fc.oneof(
  fc.record({ a: leaf, b: fc.tuple(leaf, leaf) }),
  fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 })),
);
const key = fc
  .array(fc.constantFrom("A", "0", "10", "constructor", "__proto__"), { maxLength: 3 })
  .map((names) => [...names, ".zattrs"].join("/"));

function pack(entries) {
  const packer = new DocumentPacker();
  for (const [path, content] of entries) packer.add(path, content);
  return asJson(packer.finish());
}

test("every document comes back as it was, and no other", () =>
  forAllAsync(fc.dictionary(key, document, { maxKeys: 20 }).map(asJson), key, async (documents, other) => {
    const unpacked = unpackDocuments(pack(Object.entries(documents)));
    for (const path of [...Object.keys(documents), other]) expect(await unpacked.read(path)).toEqual(documents[path]);
    for (const path of ["A", "", `${other}/.zattrs`]) expect(await unpacked.read(path)).toBeUndefined();
  }));

test("wells that repeat one another take a few bytes each", () => {
  const paths = Array.from({ length: 384 * 9 }, (_, i) => [
    `${Math.floor(i / 9)}/${i % 9}/.zattrs`,
    { name: "x".repeat(500), at: i % 9 },
  ]);
  expect(JSON.stringify(pack(paths)).length).toBeLessThan(384 * 15);
});
