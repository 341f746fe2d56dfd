// What every kind of store promises. A new kind is one line in `KINDS`.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { openStoreAsDataset } from "../../src/data/api/opened-dataset";
import { nodeStoreOf } from "../../src/data/stores/node-source";
import type { Source } from "../../src/data/stores/source";
import type { ReadOptions, Store } from "../../src/data/stores/store";
import { subStore } from "../../src/data/stores/sub-store";
import { directoryHandle, entryAt, pickedFiles } from "./reading/browser-files";
import { bytesOf, type Files, image04, memory, PIXELS, sharded, under } from "./reading/builders";
import { type Behaviour, serve } from "./reading/faulty-server";

const AWKWARD = "a b+c#d?e%f:é/ü";
const FILES: Files = { ...image04(), [AWKWARD]: "0123456789", empty: "", ...under("shards", sharded("end")) };

const zipOf = (files: Files, level: 0 | 6) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([key, file]) => [key, bytesOf(file)])), { level });

function onDisk(files: Files): string {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [key, file] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, key)), { recursive: true });
    writeFileSync(join(folder, key), bytesOf(file));
  }
  return folder;
}

/** A kerchunk file whose keys are parts of one file beside it. */
function referencesTo(files: Files): Files {
  const parts = Object.values(files).map(bytesOf);
  let offset = "padding".length;
  const refs = Object.keys(files).map((key, i) => {
    offset += parts[i].length;
    return [key, ["all.bin", offset - parts[i].length, parts[i].length]];
  });
  const all = Buffer.concat([bytesOf("padding"), ...parts, bytesOf("padding")]);
  return { "refs.json": Object.fromEntries(refs), "all.bin": all };
}

const inlineReferences = (files: Files) =>
  Object.fromEntries(
    Object.entries(files).map(([key, file]) => [key, `base64:${Buffer.from(bytesOf(file)).toString("base64")}`]),
  );

const served = async (files: Files, path = "", behaviour: Behaviour = {}) => (await serve(files, behaviour)).url + path;

/** "cancels": it stops a request. "unlimited": its bytes are the caller's own, so their size is not checked. */
type Trait = "lists" | "cancels" | "unlimited";

/** With `inside`, the store is that folder of the source. */
const KINDS: [name: string, traits: Trait[], make: () => Source | Promise<Source>, inside?: string][] = [
  ["HTTP", ["cancels"], () => served(FILES)],
  ["HTTP without ranges", ["cancels"], () => served(FILES, "", { ignoreRanges: true })],
  ["HTTP without Content-Range", ["cancels"], () => served(FILES, "", { hideContentRange: true })],
  ["HTTP without HEAD", ["cancels"], () => served(FILES, "", { head: 403 })],
  ["HTTP with neither", ["cancels"], () => served(FILES, "", { head: 403, hideContentRange: true })],
  ["a folder inside a served one", ["cancels"], () => served(under("x/y z", FILES)), "x/y z"],
  ["a served folder named like a zip", ["cancels"], () => served(under("a.zip", FILES), "/a.zip")],
  ["a zarrita store", ["unlimited"], () => memory(FILES)],
  ["a folder inside a zarrita store", ["unlimited"], () => memory(under("x/y z", FILES)), "x/y z"],
  ["references over HTTP", ["lists", "cancels"], () => served(referencesTo(FILES), "/refs.json")],
  ["references on disk", ["lists"], () => join(onDisk(referencesTo(FILES)), "refs.json")],
  ["inline references", ["lists"], () => served({ "refs.json": inlineReferences(FILES) }, "/refs.json")],
  ["a folder on disk", ["lists"], () => onDisk(FILES)],
  ["a zip on disk", ["lists"], () => join(onDisk({ archive: zipOf(FILES, 6) }), "archive")],
  ["a stored zip over HTTP", ["lists", "cancels"], () => served({ "a.ozx": zipOf(FILES, 0) }, "/a.ozx")],
  [
    "a path in a zip",
    ["lists"],
    () => served({ "a.zip": zipOf({ ...under("x/y z", FILES), "w/.zgroup": {} }, 6) }, "/a.zip/x/y z"),
  ],
  [
    "a zip with a top folder, as a File",
    ["lists"],
    () => new File([bytesOf(zipOf({ ...under("top", FILES), "__MACOSX/a": "" }, 6))], "a.zip"),
  ],
  ["a directory handle", ["lists"], () => directoryHandle(FILES)],
  ["a dropped folder", ["lists"], () => entryAt(FILES)],
  [
    "a folder's dropped contents",
    ["lists"],
    () => ({
      files: [...new Set(Object.keys(FILES).map((key) => key.split("/")[0]!))].map((name) => entryAt(FILES, name)),
    }),
  ],
  ["picked files", ["lists"], () => ({ files: pickedFiles(FILES) })],
];

describe.each(KINDS)("%s", (_, traits, make, inside = "") => {
  const open = async () => subStore(nodeStoreOf(await make()), inside);
  const text = (bytes: Uint8Array | undefined) => bytes && new TextDecoder().decode(bytes);
  const everyRead = (store: Store, key: string, options?: ReadOptions) => [
    () => store.get(key, options),
    () => store.getRange(key, { offset: 0, length: 10 }, options),
    () => store.getSuffix(key, 10, options),
  ];

  test("gives ranges and suffixes, cut where the file ends", async () => {
    const store = await open();
    expect(text(await store.getRange(AWKWARD, { offset: 2, length: 3 }))).toBe("234");
    expect(text(await store.getRange(AWKWARD, { offset: 8, length: 9 }))).toBe("89");
    expect(text(await store.getRange(AWKWARD, { offset: 20, length: 1 }))).toBe("");
    expect(text(await store.getSuffix(AWKWARD, 2))).toBe("89");
    expect(text(await store.getSuffix(AWKWARD, 99))).toBe("0123456789");
  });

  test("gives bytes that are the caller's own", async () => {
    const store = await open();
    for (const read of everyRead(store, AWKWARD)) {
      (await read())!.fill(0);
      expect(text(await read())).toBe("0123456789");
    }
  });

  test("tells an absent key from an empty file", async () => {
    const store = await open();
    expect(text(await store.get("empty"))).toBe("");
    for (const key of ["none", "no/such"])
      for (const read of everyRead(store, key)) expect(await read()).toBeUndefined();
  });

  test("refuses a key that leaves it", async () => {
    const store = await open();
    for (const key of ["0/../../secret", "..\\secret"]) {
      for (const read of everyRead(store, key))
        await expect(async () => read()).rejects.toMatchObject({ code: "path_outside_store" });
    }
  });

  test("never takes a cancelled read for an absent key or a failure, and reads on afterwards", async () => {
    const store = await open();
    for (const read of everyRead(store, AWKWARD, { signal: AbortSignal.abort() })) {
      const outcome = await read().then(text, ({ name }) => name);
      expect(traits.includes("cancels") ? ["AbortError"] : ["AbortError", "0123456789"]).toContain(outcome);
    }
    expect(text(await store.get(AWKWARD))).toBe("0123456789");
  });

  if (!traits.includes("unlimited")) {
    test("refuses a file over the caller's limit", async () => {
      const store = await open();
      await expect(store.get("shards/c/0/0", { maxBytes: 100_000 })).rejects.toMatchObject({ code: "limit_exceeded" });
      expect(text(await store.get(AWKWARD, { maxBytes: 100 }))).toBe("0123456789");
    });
  }

  if (traits.includes("lists")) {
    test("lists folders, and no files", async () => {
      const store = await open();
      expect((await store.list!("")).sort()).toEqual(["0", "a b+c#d?e%f:é", "shards"]);
      expect(await store.list!("shards")).toEqual(["c"]);
      expect(await store.list!("none")).toEqual([]);
    });
  }

  test("opens as an image", async () => {
    const image = await (await openStoreAsDataset(await open())).image();
    expect([...(await image.read(0, [null, null])).data]).toEqual(PIXELS);
  });
});
