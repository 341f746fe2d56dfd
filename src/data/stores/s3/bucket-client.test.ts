import { expect, test } from "vitest";
import { bucketRootOf } from "./addresses";
import { BucketClient } from "./bucket-client";

const KEYS = { accessKeyId: "ID", secretAccessKey: "secret" };
const refusal = (status: number, code: string, headers = {}) =>
  new Response(`<Error><Code>${code}</Code></Error>`, { status, headers });

/** Nothing is sent: `answer` stands for the network. */
function clientWith(answer: (url: string, init: RequestInit) => Response, options = {}) {
  const sent: { url: string; authorization: string | null }[] = [];
  const client = new BucketClient({
    root: "https://lab.s3.amazonaws.com/",
    keys: async () => KEYS,
    wording: { name: "the keys", remedy: "" },
    region: undefined,
    mayChangeHost: true,
    async fetch(url, init) {
      sent.push({ url, authorization: new Headers(init.headers).get("authorization") });
      return answer(url, init);
    },
    ...options,
  });
  return { client, sent };
}

test("a wrong region is corrected once, at Amazon's own host for it and not where a redirect points", async () => {
  const moved = { "x-amz-bucket-region": "eu-west-2", location: "https://elsewhere.test/" };
  const { client, sent } = clientWith((url) =>
    url.includes("eu-west-2") ? new Response("ok") : refusal(301, "PermanentRedirect", moved),
  );
  for (const key of ["a", "b+c%2B"]) expect(await (await client.fetch(client.root + key)).text()).toBe("ok");
  expect(sent.map(({ url }) => url)).toEqual([
    "https://lab.s3.amazonaws.com/a",
    "https://lab.s3.eu-west-2.amazonaws.com/a",
    "https://lab.s3.eu-west-2.amazonaws.com/b%20c%2B",
  ]);
  expect(sent[2].authorization).toContain("/eu-west-2/s3/");
});

test("a region that is not Amazon's never becomes part of a host", async () => {
  const { client, sent } = clientWith(() => new Response(), { region: "elsewhere.test" });
  await client.fetch(`${client.root}a`);
  expect(sent[0].url).toBe("https://lab.s3.amazonaws.com/a");
});

test.each([
  [400, "ExpiredToken", "access_denied", 401],
  [403, "InvalidAccessKeyId", "access_denied", 401],
  [403, "SignatureDoesNotMatch", "access_denied", 401],
  [403, "RequestTimeTooSkewed", "access_denied", 401],
  [403, "InvalidObjectState", "store_error", undefined],
  [403, "AllAccessDisabled", "store_error", undefined],
  [404, "NoSuchBucket", "store_error", "NoSuchBucket"],
])("%i %s is an error, and no absent file", async (status, name, code, cause) => {
  const { client } = clientWith((_, { method }) =>
    method === "HEAD" ? new Response(null, { status }) : refusal(status, name),
  );
  for (const method of ["GET", "HEAD"]) {
    const message = expect.stringContaining(name);
    await expect(client.fetch(`${client.root}a`, { method })).rejects.toMatchObject({ code, cause, message });
  }
});

test("a plain refusal and an absent key keep their status", async () => {
  const { client } = clientWith((url) =>
    url.endsWith("a") ? refusal(403, "AccessDenied") : refusal(404, "NoSuchKey"),
  );
  expect((await client.fetch(`${client.root}a`)).status).toBe(403);
  expect((await client.fetch(`${client.root}b`)).status).toBe(404);
});

test("keys cover one bucket", () => {
  const { client } = clientWith(() => new Response(), { root: bucketRootOf(new URL("https://s3.test/lab/a.zarr")) });
  const others = [
    "https://s3.test/lab2/a",
    "https://s3.test:8443/lab/a",
    "http://s3.test/lab/a",
    "https://s3.test/lab/%2F..%2F..%2Fa",
  ];
  expect([client.covers("https://s3.test/lab/b.zarr/0"), others.filter((url) => client.covers(url))]).toEqual([
    true,
    [],
  ]);
  expect(bucketRootOf(new URL("https://lab.s3.eu-west-2.amazonaws.com/a/b"))).toBe(
    "https://lab.s3.eu-west-2.amazonaws.com/",
  );
  expect(bucketRootOf(new URL("https://s3.amazonaws.com/my.lab/b"))).toBe("https://s3.amazonaws.com/my.lab/");
});
