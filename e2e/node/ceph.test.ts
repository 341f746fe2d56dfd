// The commands against a real S3 service. All else about private buckets is tested against e2e/support/s3-server.ts.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { AwsClient } from "aws4fetch";
import { expect, onTestFinished, test } from "vitest";
import { awsUser, variablesOf } from "../support/aws-user";
import { hasCeph, startCeph } from "../support/ceph";
import { digestOf } from "../support/command";
import { LASTING } from "../support/s3-server";
import { flatField, fullPlate, writePlate } from "../support/synthetic";

const NAME = "100% µ+x=(1)'日本*.zarr";
const SOURCE = `s3://lab/my screen/${NAME}`;

async function upload(folder: string, prefix: string): Promise<void> {
  const client = new AwsClient({ ...LASTING, service: "s3", region: "us-east-1" });
  const put = async (url, body) => expect((await client.fetch(url, { method: "PUT", body })).status).toBe(200);
  await put(new URL("/lab", prefix));
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile()) await put(`${prefix}/${relative(folder, path)}`, readFileSync(path));
  }
}

test("Ceph accepts the signatures of every command, and its refusals are understood", async ({ skip }) => {
  skip(!process.env.ZARRSCOPE_CEPH, "ZARRSCOPE_CEPH is not set");
  expect(hasCeph(), "ceph-mon, ceph-osd and radosgw are installed").toBe(true);
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-ceph-"));
  const ending = new AbortController();
  onTestFinished(() => {
    ending.abort();
    rmSync(folder, { recursive: true, maxRetries: 5 });
  });
  mkdirSync(join(folder, "ceph"));
  const url = await startCeph(join(folder, "ceph"), LASTING, ending.signal);
  const user = awsUser(folder, url);
  onTestFinished(user.stop);
  const plate = join(folder, "plate.zarr");
  writePlate(
    plate,
    fullPlate(1, 2, (well) => [flatField(10 + well)]),
  );
  await upload(plate, `${url}/lab/my%20screen/${encodeURIComponent(NAME)}`);
  const keys = variablesOf(LASTING);

  const validated = await user.run(keys, "validate", "--json", "--chunks", "all", SOURCE);
  expect(JSON.parse(validated.stdout)).toMatchObject({ valid: true, complete: true });
  await user.run(keys, "index", SOURCE, "--out", "remote");
  await user.run({}, "index", plate, "--out", "local");
  expect(digestOf(join(folder, "remote"))).toBe(digestOf(join(folder, "local")));

  const { get } = await user.view(keys, "s3://lab/my screen");
  const { examples } = JSON.parse((await get("/config.json")).body);
  expect(examples.map(({ name }) => name)).toEqual([NAME]);
  const part = await get(`/${examples[0].source}/A/2/0/0/0.0`, { range: "bytes=2-4" });
  expect(part).toMatchObject({ status: 206, body: "\v\v\v", headers: { "content-range": "bytes 2-4/256" } });
  expect((await get(`/${examples[0].source}/absent`, {}, "HEAD")).status).toBe(404);

  const refusals = [
    [{}, SOURCE, /may not be read without keys/],
    [{ ...keys, AWS_ACCESS_KEY_ID: "OTHER" }, SOURCE, /InvalidAccessKeyId/],
    [{ ...keys, AWS_SECRET_ACCESS_KEY: "other" }, SOURCE, /SignatureDoesNotMatch/],
    [keys, "s3://typo/a.zarr", /no such bucket/],
  ];
  for (const [variables, source, why] of refusals)
    expect((await user.run(variables, "info", source)).stderr).toMatch(why);
}, 600_000);
