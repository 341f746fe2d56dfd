import { expect, test } from "vitest";
import { bucketPage } from "../../../e2e/support/bucket-pages";
import { parseSourceUrl } from "./source";
import { openWebFolder } from "./web-folder";

const KEYS = ["my data/a+b.zarr/zarr.json", "my data/10/x", "my data/9/x", "my data/notes.txt", "my data/z.ozx"];

// No request leaves the process.
test.each([
  ["s3://lab/my data", "https://lab.s3.amazonaws.com/"],
  ["s3://lab.org/my data/", "https://s3.amazonaws.com/lab.org"],
  ["https://lab.s3.eu-west-2.amazonaws.com/my+data", "https://lab.s3.eu-west-2.amazonaws.com/"],
  ["https://s3-us-west-2.amazonaws.com/lab/my+data", "https://s3-us-west-2.amazonaws.com/lab"],
  ["gs://lab/my data", "https://storage.googleapis.com/lab"],
  ["https://lab.storage.googleapis.com/my%20data", "https://lab.storage.googleapis.com/"],
])("%s is listed at %s, in one request", async (source, bucket) => {
  const asked: string[] = [];
  const fetch = async (url: string) => {
    asked.push(url.split("?")[0]!);
    return new Response(bucketPage(KEYS, new URL(url).searchParams));
  };
  const folder = (await openWebFolder(parseSourceUrl(source), { fetch }))!;
  await folder.listMore();
  expect([folder.complete, asked]).toEqual([true, [bucket]]);
  expect(folder.entries.map(({ kind, address }) => `${kind} ${address.slice(folder.address.length)}`)).toEqual([
    "data a%2Bb.zarr",
    "data z.ozx",
    "folder 9/",
    "folder 10/",
    "file notes.txt",
  ]);
  expect(folder.parent).toBe(bucket.replace(/\/?$/, "/"));
  expect((await openWebFolder(new URL(folder.parent!), { fetch }))!.parent).toBeUndefined();
});

test("a page that fails leaves the listing incomplete for good", async () => {
  const fetch = async (url: string) =>
    url.includes("continuation-token")
      ? new Response("", { status: 403 })
      : new Response(bucketPage(KEYS, new URL(url).searchParams, { pageSize: 2 }));
  const folder = (await openWebFolder(parseSourceUrl("s3://lab/my data"), { fetch }))!;
  await expect(folder.listMore()).rejects.toMatchObject({ code: "access_denied" });
  await expect(folder.listMore()).rejects.toMatchObject({ code: "access_denied" });
  expect([folder.complete, folder.entries.length]).toEqual([false, 2]);
});
