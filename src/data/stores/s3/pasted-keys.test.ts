import { expect, test } from "vitest";
import { parsePastedKeys } from "./pasted-keys";

const KEYS = { accessKeyId: "ID", secretAccessKey: "a/b+c", sessionToken: "t/region==" };

test.each([
  "export AWS_ACCESS_KEY_ID=\"ID\"\nexport AWS_SECRET_ACCESS_KEY='a/b+c'\n# AWS_ACCESS_KEY_ID=OLD\nexport AWS_SESSION_TOKEN=t/region==",
  "export AWS_ACCESS_KEY_ID=ID; export AWS_SECRET_ACCESS_KEY=a/b+c AWS_SESSION_TOKEN=“t/region==”",
  '$Env:AWS_ACCESS_KEY_ID="ID"\r\n$Env:AWS_SECRET_ACCESS_KEY="a/b+c"\r\n$Env:AWS_SESSION_TOKEN="t/region=="',
  "SET AWS_ACCESS_KEY_ID=ID\r\nSET AWS_SECRET_ACCESS_KEY=a/b+c\r\nSET AWS_SESSION_TOKEN=t/region==\r\n",
  "[lab]\naws_access_key_id = ID\naws_secret_access_key = a/b+c\naws_session_token = t/region==",
  '{"Credentials": {"AccessKeyId": "ID", "SecretAccessKey": "a\\/b+c", "SessionToken": "t/region=="}}',
])("reads %j", (text) => {
  expect(parsePastedKeys(text)).toEqual(KEYS);
});

test("reads the expiry, the region and the endpoint", () => {
  const text =
    "AWS_CREDENTIAL_EXPIRATION=2030-01-01T10:00:00+00:00\nAWS_DEFAULT_REGION=eu\nAWS_ENDPOINT_URL=https://s3.test";
  expect(parsePastedKeys(text)).toEqual({
    expiration: "2030-01-01T10:00:00+00:00",
    region: "eu",
    endpoint: "https://s3.test",
  });
});

test("leaves a single value to its field, and does not mix two sets of keys", () => {
  for (const value of [...Object.values(KEYS), "https://s3.test:9000"]) expect(parsePastedKeys(value)).toBeUndefined();
  expect(parsePastedKeys("[a]\naws_access_key_id = A\n[b]\naws_access_key_id = B")).toBe("several");
});
