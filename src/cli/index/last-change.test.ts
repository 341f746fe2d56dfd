import { mkdtempSync, rmSync, statSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { put } from "../../../e2e/support/synthetic";
import { folderPattern } from "../../data/overview/source-record";
import { lastChange } from "./last-change";

const FILES = ["A/1/.zattrs", "A/1/0/0/.zarray", "A/1/0/0/0/0", "A/1/0/1/0/0", "A/1/0/1/0/1", "A/1/0/labels/a/0"];
const UNREAD = ["A/1/0/0", "A/1/0/labels"].map(folderPattern);

function isNoticed(change) {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const plate = join(folder, "plate");
  for (const file of [...FILES, "../elsewhere/0/1/0"]) put(join(plate, file), "old");
  symlinkSync("../../elsewhere", join(plate, "A/2"));
  symlinkSync("..", join(plate, "A/loop"));
  const before = lastChange(plate, UNREAD);
  // A disk's clock moves in steps.
  do put(join(folder, "clock"), "");
  while (statSync(join(folder, "clock")).ctimeMs <= before);
  change(plate);
  return lastChange(plate, UNREAD) > before;
}

test.for([
  ["A/1/.zattrs", true],
  ["A/1/0/1/0/0", true],
  ["A/1/0/1/1/0", true],
  ["A/2/0/1/0", true],
  ["A/1/0/0/.zarray", true],
  ["A/1/0/0/0/0", false],
  ["A/1/0/labels/a/0", false],
])("writing %s is noticed: %s", ([file, noticed]) => {
  expect(isNoticed((plate) => put(join(plate, file), "new"))).toBe(noticed);
});

test("a chunk that is removed is noticed", () => {
  expect(isNoticed((plate) => rmSync(join(plate, "A/1/0/1/0/1")))).toBe(true);
});
