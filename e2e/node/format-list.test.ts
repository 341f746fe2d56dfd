// A format needs nothing but its line in the list to be found in every kind of source.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { targetOf } from "../../src/cli/view/target";
import type { Found } from "../../src/data/formats/format";
import { FORMATS } from "../../src/data/formats/list";
import type { Store } from "../../src/data/stores/store";
import { directoryHandle } from "./reading/browser-files";
import { bytesOf, zipOf } from "./reading/builders";
import { source } from "./reading/containers";
import { serve } from "./reading/faulty-server";

const TOY = "TOY!and its pixels";
const text = (bytes: Uint8Array | undefined) => new TextDecoder().decode(bytes);
const open = async ({ store, key }: Found) => ({ name: text(await store.get(key)) }) as never;
const recognise = async (folder: Store) =>
  (await folder.listFiles?.())?.includes("scan.index") ? async () => ({ name: "a scan" }) as never : undefined;

FORMATS.push(
  {
    name: "Toy",
    kind: "file",
    ending: /\.toy$/i,
    signature: { matches: (bytes) => text(bytes).startsWith("TOY!"), offsets: [0] },
    load: async () => ({ open }),
  },
  { name: "Scan", kind: "folder", load: async () => ({ open, recognise }) },
);

const folder = mkdtempSync(join(tmpdir(), "zarrscope-list-"));
afterAll(() => rmSync(folder, { recursive: true }));

test.each(["a.toy", "unnamed"])("the file %s opens from a server, a disk, a drop, a folder and a zip", async (name) => {
  const path = join(folder, name);
  writeFileSync(path, TOY);
  const { url } = await serve({ [name]: TOY });
  const zip = new File([bytesOf(zipOf({ [name]: TOY }))], "a.zip");
  for (const from of [`${url}/${name}`, path, new File([TOY], name), directoryHandle({ [name]: TOY }), zip])
    expect((await source(from)).name).toBe(TOY);
  expect((await targetOf(path)).source).toBe(`data/${name}`);
});

test("a folder is recognised by its listing", async () => {
  expect((await source(directoryHandle({ "scan.index": "", "1.toy": TOY }))).name).toBe("a scan");
});
