import { deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { inflateMembers } from "./deflate-members";

// Node's own inflater takes these streams, so only a direct test reaches what browsers fall back on.
const text = async (...parts: Uint8Array[]) =>
  new TextDecoder().decode(await inflateMembers(Buffer.concat(parts), 100));

test("joins members, and ignores what follows the last", async () => {
  expect(await text(gzipSync("one "), gzipSync(""), gzipSync("two"), Buffer.from("\0\0rest"))).toBe("one two");
  expect(await text(deflateSync("one"), Buffer.from("rest"))).toBe("one");
});

test("does not take damage for trailing bytes", async () => {
  const stored = gzipSync("some text", { level: 0 });
  stored.write("S", stored.indexOf("some"));
  await expect(text(stored)).rejects.toThrow(/checksum/);
});

test("stops at the limit", () => expect(inflateMembers(gzipSync(new Uint8Array(1e6)), 100)).resolves.toBeUndefined());
