import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readAwsSettings } from "./aws-settings";

function homeWith(files: Record<string, string | Uint8Array>) {
  const HOME = mkdtempSync(join(tmpdir(), "zarrscope-home-"));
  onTestFinished(() => rmSync(HOME, { recursive: true }));
  mkdirSync(join(HOME, ".aws"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(HOME, ".aws", name), content);
  return { HOME, USERPROFILE: HOME };
}

const section = (title: string, id: string) => `[${title}]\naws_access_key_id=${id}\naws_secret_access_key=secret\n`;
const keysOf = async (flags, env) => (await readAwsSettings(flags, env)).keys?.load();

test("keys come from --profile, then the environment, then AWS_PROFILE, then the default profile", async () => {
  const home = homeWith({
    credentials: section("default", "DEFAULT") + section("a", "A"),
    config: section("profile a", "SHADOWED") + section("profile b", "B"),
    other: section("default", "OTHER"),
  });
  const variables = { ...home, AWS_ACCESS_KEY_ID: "ENV", AWS_SECRET_ACCESS_KEY: "s", AWS_PROFILE: "b" };
  const found = await Promise.all([
    keysOf({ profile: "a" }, variables),
    keysOf({}, variables),
    keysOf({}, { ...variables, AWS_ACCESS_KEY_ID: "" }),
    keysOf({}, home),
    keysOf({}, { ...home, AWS_SHARED_CREDENTIALS_FILE: "~/.aws/other" }),
    keysOf({}, homeWith({ config: "[default]\nregion = eu-west-1" })),
  ]);
  expect(found.map((keys) => keys?.accessKeyId)).toEqual(["A", "ENV", "B", "DEFAULT", "OTHER", undefined]);
});

test("files are read as people save them", async () => {
  const credentials =
    '\ufeff[my lab] # note\r\n; old\r\n  AWS_ACCESS_KEY_ID = ID ; new\r\n  aws_secret_access_key= "a/b+c#d"\r\n  aws_session_token=t==\r\n';
  const config = Buffer.from(
    '\ufeff[ profile "my lab" ]\r\ns3 =\r\n  region = no\r\nregion = eu-west-2\r\n',
    "utf16le",
  );
  const { region, keys } = await readAwsSettings({ profile: "my lab" }, homeWith({ credentials, config }));
  expect(region).toBe("eu-west-2");
  expect(await keys.load()).toEqual({ accessKeyId: "ID", secretAccessKey: "a/b+c#d", sessionToken: "t==" });
});

test("the endpoint and the region follow the AWS command line's order", async () => {
  const home = homeWith({
    config: `[default]\nregion=profile\nendpoint_url=http://profile/\n[profile s]\nendpoint_url=http://profile\nservices=own\n[services own]\ns3 =\n  endpoint_url = http://services`,
  });
  const general = { ...home, AWS_ENDPOINT_URL: "http://general", AWS_DEFAULT_REGION: "default" };
  const specific = { ...general, AWS_ENDPOINT_URL_S3: "http://s3", AWS_REGION: "region" };
  const found = await Promise.all([
    readAwsSettings({ "endpoint-url": "http://flag" }, specific),
    readAwsSettings({}, specific),
    readAwsSettings({}, general),
    readAwsSettings({ profile: "s" }, home),
    readAwsSettings({}, home),
    readAwsSettings({}, { ...specific, AWS_IGNORE_CONFIGURED_ENDPOINT_URLS: "true" }),
  ]);
  expect(found.map(({ endpoint, region }) => `${endpoint?.url} ${region}`)).toEqual([
    "http://flag region",
    "http://s3 region",
    "http://general default",
    "http://services undefined",
    "http://profile profile",
    "undefined region",
  ]);
});

test.each([
  ["role_arn = arn:aws:iam::1:role/r\ncredential_source = Ec2InstanceMetadata", /assumes a role/],
  ["aws_access_key_id = ID", /secret access key is missing/],
  ["region = eu-west-1", /has no keys/],
  ["credential_process = echo hidden; exit 3", /ended with status 3/],
  ["credential_process = echo hidden", /did not print JSON/],
  [
    `credential_process = echo '{"Version":1,"AccessKeyId":"a","SecretAccessKey":"hidden","Expiration":"2001-01-01T00:00:00Z"}'`,
    /already expired/,
  ],
])("a profile with %j is explained", async (lines, why) => {
  const { message } = await keysOf({ profile: "p" }, homeWith({ config: `[profile p]\n${lines}` })).catch(
    (error) => error,
  );
  expect(message).toMatch(why);
  expect(message).not.toContain("hidden");
});
