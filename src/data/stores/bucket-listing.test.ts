import fc from "fast-check";
import { expect, test } from "vitest";
import { bucketPage } from "../../../e2e/support/bucket-pages";
import { listBucket } from "./bucket-listing";

const BUCKET = new URL("http://127.0.0.1/bucket");
const answering = (answer: (query: URLSearchParams) => string | Response) => ({
  fetch: async (url: string) => {
    const body = answer(new URL(url).searchParams);
    return typeof body === "string" ? new Response(body) : body;
  },
});

test("every name is listed once and as it is spelled, whatever the host's dialect", async () => {
  const name = fc.string({ unit: fc.constantFrom(..."ab +%2F&<>'\"?#=é\uff5e😀\n"), minLength: 1, maxLength: 4 });
  const dialect = fc.record({
    pageSize: fc.integer({ min: 1, max: 5 }),
    version1: fc.constantFrom(undefined, "with NextMarker", "without NextMarker"),
    ignoresEncoding: fc.boolean(),
    ignoresDelimiter: fc.boolean(),
  });
  const property = fc.asyncProperty(
    name,
    fc.uniqueArray(name),
    fc.uniqueArray(name),
    dialect,
    async (top, folders, files, host) => {
      const inside = ["", ...files, ...folders.flatMap((folder) => [`${folder}/0`, `${folder}/1/2`])];
      const keys = [`${top}x/other`, ...inside.map((key) => `${top}/${key}`)];
      const listed = await listBucket(
        BUCKET,
        top,
        answering((query) => bucketPage(keys, query, host)),
      );
      expect([listed.folders.sort(), listed.files.sort()]).toEqual([folders.sort(), files.sort()]);
    },
  );
  await fc.assert(property, { seed: 14, numRuns: 200 });
});

const truncated = (token: string, body = "") =>
  `<ListBucketResult><IsTruncated>true</IsTruncated><NextContinuationToken>${token}</NextContinuationToken>${body}</ListBucketResult>`;

test.each([
  ["a token that repeats", () => truncated("same"), /repeats a page/],
  [
    "pages without end",
    (query) => truncated(`${Number(query.get("continuation-token")) + 1}`),
    /more than can be listed/,
  ],
  ["a cut answer", (query) => bucketPage(["a/b"], query).slice(0, -9), /not a bucket's listing/],
  ["a web page", () => "<html>Sign in</html>", /not a bucket's listing/],
  ["a dropped query", () => bucketPage(["a/b", "c"], new URLSearchParams()), /another prefix/],
  ["no bucket", () => new Response("", { status: 404 }), /no bucket/],
  ["a refusal", () => new Response("", { status: 403 }), /refused access/],
] satisfies [string, Parameters<typeof answering>[0], RegExp][])(
  "%s is an error, not a short list",
  async (_, answer, why) => {
    await expect(listBucket(BUCKET, "a/", answering(answer))).rejects.toThrow(why);
  },
);
