import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, test as base, beforeAll, describe, expect, vi } from "vitest";
import { awsUser, variablesOf } from "../support/aws-user";
import { digestOf } from "../support/command";
import { LASTING, SECRETS, serveBuckets, temporaryKeys } from "../support/s3-server";
import { signatureOf } from "../support/signature-v4";
import { flatField, fullPlate, put, writeImage, writePlate } from "../support/synthetic";

// Some tests start the command a dozen times.
vi.setConfig({ testTimeout: 300_000 });

const folder = mkdtempSync(join(tmpdir(), "zarrscope-buckets-"));
const ODD = "a b+c=d (1)/100% µ'日本*.zarr";
const PLATE = "s3://lab/screen/plate.zarr";
const KEYS = variablesOf(LASTING);

beforeAll(() => {
  const plate = fullPlate(2, 3, (well) => [flatField(10 + well)]);
  writePlate(join(folder, "lab/screen/plate.zarr"), plate);
  for (const path of [`lab/${ODD}`, "lab/screen/unnamed", "public/image.zarr"])
    writeImage(join(folder, path), flatField(7));
  for (const path of ["plate.zarr/notes", "plate.zarr2/notes", "plate.zarr.overview/notes", "papers/notes"])
    put(join(folder, "lab/screen", path), "0123456789");
  cpSync("e2e/fixtures/stores/spaces/tiled.zip", join(folder, "lab/screen/tiled.zip"));
});
afterAll(() => rmSync(folder, { recursive: true }));

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern.
  s3: async ({}, use) => {
    const s3 = await serveBuckets(folder);
    await use(s3);
    s3.close();
  },
  user: async ({ s3 }, use) => {
    const user = awsUser(mkdtempSync(join(tmpdir(), "zarrscope-home-")), s3.url);
    await use(user);
    user.stop();
    rmSync(user.home, { recursive: true });
  },
});

/** A profile whose process prints the next temporary keys each time. Gives the number of its runs. */
function processProfile(user): () => number {
  const [script, count] = [join(user.home, "my keys.cjs"), join(user.home, "count")];
  put(
    script,
    `const fs = require("fs"); fs.appendFileSync(${JSON.stringify(count)}, "x");
    const keys = ${JSON.stringify([1, 2, 3].map(temporaryKeys))}[fs.statSync(${JSON.stringify(count)}).size - 1];
    console.log(JSON.stringify({ Version: 1, AccessKeyId: keys.accessKeyId, SecretAccessKey: keys.secretAccessKey,
      SessionToken: keys.sessionToken, Expiration: "2999-01-01T00:00:00+00:00" }));`,
  );
  user.write("config", `[profile lab]\ncredential_process = "${process.execPath}" "${script}"\n`);
  return () => readFileSync(count).length;
}

test("the test server's check gives the signature of Amazon's published example", () => {
  const headers = {
    authorization: `AWS4-HMAC-SHA256 Credential=AKIAIOSFODNN7EXAMPLE/20130524/us-east-1/s3/aws4_request,SignedHeaders=host;range;x-amz-content-sha256;x-amz-date,Signature=${"0".repeat(64)}`,
    host: "examplebucket.s3.amazonaws.com",
    range: "bytes=0-9",
    "x-amz-content-sha256": "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
    "x-amz-date": "20130524T000000Z",
  };
  expect(signatureOf({ method: "GET", url: "/test.txt", headers }, "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY")).toBe(
    "f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41",
  );
});

test("--version prints the package's version", async ({ user }) => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(await user.run({}, "--version")).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
});

describe("info, validate and index", () => {
  test("index fails, and writes nothing, when keys expire for good", async ({ s3, user }) => {
    s3.intercept = ({ url }) => void (url.endsWith("/B/2/0/0/0.0") && s3.expired.add(temporaryKeys(1).accessKeyId));
    const result = await user.run(variablesOf(temporaryKeys(1)), "index", PLATE, "--jobs", "1", "--out", "remote");
    expect([result.status, result.stderr]).toEqual([2, expect.stringMatching(/expired \(ExpiredToken\)/)]);
    expect(existsSync(join(user.home, "remote"))).toBe(false);
  });

  test("sign every request, whatever the key holds, in the region that the server names", async ({ s3, user }) => {
    s3.region = "eu-north-1";
    const variables = { ...variablesOf(temporaryKeys(1)), AWS_ENDPOINT_URL: `${s3.url}/unused` };
    const info = await user.run(variables, "info", "--json", `s3://lab/${ODD}`, "--endpoint-url", `${s3.url}/`);
    expect([info.stderr, JSON.parse(info.stdout).kind]).toEqual(["", "image"]);
    const validated = await user.run(KEYS, "validate", "--json", "--chunks", "all", `zarr://${PLATE}`);
    expect(JSON.parse(validated.stdout)).toMatchObject({ valid: true, complete: true });
    expect((await user.run(KEYS, "info", "s3://lab/screen/tiled.zip")).status).toBe(0);
    expect((await user.run(KEYS, "info", "s3://lab/screen")).stderr).toContain("plate.zarr");
    expect(s3.requests.filter(({ signer }) => !signer)).toEqual([]);
  });

  test("index writes what it does for the plate on disk, and renews keys once for all threads", async ({
    s3,
    user,
  }) => {
    const runs = processProfile(user);
    s3.intercept = ({ url }) => void (url.endsWith("/B/2/0/0/0.0") && s3.expired.add(temporaryKeys(1).accessKeyId));
    const result = await user.run({}, "index", PLATE, "--profile", "lab", "--jobs", "2", "--out", "remote");
    expect([result.status, runs()], result.stderr).toEqual([0, 2]);
    expect(result.stderr).toContain(`Copy remote to ${PLATE}.overview`);
    await user.run({}, "index", join(folder, "lab/screen/plate.zarr"), "--out", "local");
    expect(digestOf(join(user.home, "remote"))).toBe(digestOf(join(user.home, "local")));
    expect(s3.requests.filter(({ method }) => method !== "GET" && method !== "HEAD")).toEqual([]);
  });

  test("name the cause of a refusal, and never a secret", async ({ s3, user }) => {
    s3.expired.add(temporaryKeys(1).accessKeyId);
    s3.forbidden.add(temporaryKeys(2).accessKeyId);
    user.write("config", "[profile sso]\nsso_session = x\nsso_account_id = 1\n");
    const calls = [
      [{}, [PLATE], /may not be read without keys.*--profile/],
      [variablesOf(temporaryKeys(1)), [PLATE], /keys from the environment: they have expired/],
      [variablesOf(temporaryKeys(2)), [PLATE], /may not be read with the keys.*s3:GetObject/],
      [{ ...KEYS, AWS_ACCESS_KEY_ID: "OTHER" }, [PLATE], /InvalidAccessKeyId/],
      [{ ...KEYS, AWS_SECRET_ACCESS_KEY: "lasting/secret+2" }, [PLATE], /secret access key does not belong/],
      [{ ...KEYS, AWS_SESSION_TOKEN: "session/token+1\n2" }, [PLATE], /session token holds a space/],
      [KEYS, ["s3://typo/a.zarr"], /no such bucket.*comes from AWS_ENDPOINT_URL/],
      [{}, [PLATE, "--profile", "sso"], /single sign-on.*aws configure export-credentials --profile sso/],
      [{}, [PLATE, "--profile", "soo"], /no profile "soo".*There are: sso/],
      [{}, [PLATE, "--endpoint-url", "localhost:9000"], /--endpoint-url must be an address/],
      [{}, ["a.zarr", "--profile", "sso"], /go with a source written as s3:/],
    ];
    for (const [variables, args, why] of calls) {
      const { status, stdout, stderr } = await user.run(variables, "info", ...args);
      expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(why)]);
      expect(stderr).not.toMatch(SECRETS);
    }
    const { stdout } = await user.run({}, "validate", "--json", PLATE);
    expect(JSON.parse(stdout)).toMatchObject({ complete: false, problems: [{ code: "access_denied" }] });
    expect((await user.run(KEYS, "index", PLATE, "--out", `${PLATE}.overview`)).stderr).toMatch(
      /folder on this computer/,
    );
  });

  test("open public data with no keys, and with keys that do not work", async ({ s3, user }) => {
    s3.expired.add(temporaryKeys(1).accessKeyId);
    s3.forbidden.add(temporaryKeys(2).accessKeyId);
    expect(await user.run({}, "info", "s3://public/image.zarr")).toMatchObject({ status: 0, stderr: "" });
    const unusable = [variablesOf(temporaryKeys(1)), variablesOf(temporaryKeys(2)), { AWS_PROFILE: "gone" }];
    for (const variables of unusable) {
      const { status, stderr } = await user.run(variables, "info", "s3://public/image.zarr");
      expect([status, stderr]).toEqual([0, expect.stringContaining("without keys, as it is public")]);
    }
  });
});

describe("view", () => {
  const DATA = "/data/plate.zarr";

  test("serves the prefix and its overview, with ranges, validators and listings", async ({ user }) => {
    const { source, get } = await user.view(KEYS, `${PLATE}/`);
    expect(`/${source}`).toBe(DATA);
    const part = await get(`${DATA}/notes`, { range: "bytes=2-4" });
    expect(part).toMatchObject({ status: 206, body: "234", headers: { "content-range": "bytes 2-4/10" } });
    expect(Date.parse(part.headers["last-modified"])).toBeGreaterThan(0);
    expect((await get(`${DATA}/notes`, { "if-none-match": part.headers.etag })).status).toBe(304);
    expect((await get(`${DATA}/notes`, { range: "bytes=20-" })).status).toBe(416);
    expect((await get(`${DATA}.overview/notes`, {}, "HEAD")).headers["content-length"]).toBe("10");
    for (const path of ["absent", "absent/", "A"]) expect((await get(`${DATA}/${path}`)).status).toBe(404);
    const { body } = await get(`${DATA}/`, { accept: "application/json" });
    expect(JSON.parse(body)).toEqual([".zattrs", ".zgroup", "A/", "B/", "notes"]);
  });

  test("asks the bucket for nothing else, and answers nobody else", async ({ s3, user }) => {
    const { get, link } = await user.view(KEYS, PLATE);
    s3.requests.length = 0;
    for (const path of [`${DATA}/../papers/notes`, `${DATA}/%2e%2e/papers/notes`, `${DATA}/..%2fpapers%2fnotes`])
      expect((await get(path)).status, path).toBe(403);
    for (const path of [`${DATA}2/notes`, "/data/", "/data/papers/notes"]) expect((await get(path)).status).toBe(404);
    for (const headers of [{ host: `other.test:${link.port}` }, { origin: "http://other.test" }])
      expect((await get(`${DATA}/notes`, headers)).status).toBe(403);
    expect((await get(`${DATA}/notes`, {}, "DELETE")).status).toBe(405);
    expect(s3.requests).toEqual([]);
    await get(`${DATA}/notes?acl`, { cookie: "a=1", "x-amz-request-payer": "requester" });
    await get(`${DATA}/%252e%252e/notes%3Facl`);
    const inside = "/lab/screen/plate.zarr";
    expect(s3.requests.map(({ url }) => url)).toEqual([`${inside}/notes`, `${inside}/%252e%252e/notes%3Facl`]);
    expect(Object.keys(s3.requests[0].headers).join()).not.toMatch(/cookie|payer/);
  });

  test("passes on a slow-down and a plain refusal, follows no redirect, and tells of expired keys", async ({
    s3,
    user,
  }) => {
    const other = await serveBuckets(folder);
    const { get, said } = await user.view(variablesOf(temporaryKeys(1)), PLATE);
    s3.intercept = (_, response) => response.writeHead(503, { "retry-after": "7" }).end("session/token+1==");
    expect(await get(`${DATA}/notes`)).toMatchObject({ status: 503, body: "", headers: { "retry-after": "7" } });
    s3.intercept = ({ url }, response) => response.writeHead(307, { location: other.url + url }).end();
    expect(await get(`${DATA}/notes`)).toMatchObject({ status: 502, body: expect.stringContaining("redirects") });
    other.close();
    expect(other.requests).toEqual([]);
    Object.assign(s3, { intercept: () => false, mayList: false });
    expect(await get(`${DATA}/absent`)).toMatchObject({ status: 403, body: "" });
    s3.expired.add(temporaryKeys(1).accessKeyId);
    expect((await get(`${DATA}/notes`, {}, "HEAD")).status).toBe(401);
    const { status, body } = await get(`${DATA}/notes`);
    expect([status, body]).toEqual([401, expect.stringContaining("they have expired")]);
    await expect.poll(said, { timeout: 30_000 }).toContain("they have expired");
    expect(body + said()).not.toMatch(SECRETS);
  });

  test("streams a body, and drops its request when the page does", async ({ s3, user }) => {
    const { send } = await user.view(KEYS, PLATE);
    let dropped: Promise<unknown>;
    s3.intercept = (_, response) => {
      dropped = once(response, "close");
      return response.writeHead(200, { "content-length": 100 }).write("first") || true;
    };
    const [response] = await once(send(`${DATA}/notes`), "response");
    expect(String(await once(response, "data"))).toBe("first");
    response.destroy();
    await dropped;
  });

  test("takes a path in a zip, a prefix of stores, and a bucket that may not be listed", async ({ s3, user }) => {
    const zip = await user.view(KEYS, "s3://lab/screen/tiled.zip/0");
    expect([zip.source, (await zip.get("/data/tiled.zip", { range: "bytes=0-1" })).body]).toEqual([
      "data/tiled.zip/0",
      "PK",
    ]);
    const many = await user.view(KEYS, "s3://lab/screen");
    const { examples } = JSON.parse((await many.get("/config.json")).body);
    expect(examples.map(({ name }) => name)).toEqual(["plate.zarr", "tiled.zip", "unnamed"]);
    expect((await many.get(`/${examples[2].source}/.zgroup`)).status).toBe(200);
    s3.mayList = false;
    const odd = await user.view(KEYS, `s3://lab/${ODD}`);
    expect((await odd.get(`/${odd.source}/0/0.0`)).body).toBe("\x07".repeat(256));
  });

  test("fails before it serves anything", async ({ user }) => {
    mkdirSync(join(folder, "empty"));
    await expect(user.view({}, PLATE)).rejects.toThrow(/may not be read without keys/);
    await expect(user.view(KEYS, "s3://lab/screen/plate.zar")).rejects.toThrow(/There is nothing at/);
    await expect(user.view(KEYS, "s3://empty")).rejects.toThrow(/There is nothing at/);
    await expect(user.view(KEYS, "s3://lab/screen/papers")).rejects.toThrow(/not a Zarr store/);
  });
});
