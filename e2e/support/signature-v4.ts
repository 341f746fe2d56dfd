// Checks Signature Version 4 as a server does. It shares no code with the signer that Zarrscope uses.
import { createHash, createHmac } from "node:crypto";

const AUTHORIZATION =
  /^AWS4-HMAC-SHA256 Credential=([^/]+)\/(\d{8})\/([^/]+)\/s3\/aws4_request, ?SignedHeaders=([^,]+), ?Signature=([\da-f]{64})$/;

export function parseAuthorization(header: string) {
  const [, accessKeyId, date, region, signedHeaders, signature] = AUTHORIZATION.exec(header) ?? [];
  return accessKeyId ? { accessKeyId, date, region, signedHeaders, signature } : undefined;
}

const uriEncode = (text: string) =>
  [...Buffer.from(text)]
    .map((byte) => {
      const letter = String.fromCharCode(byte);
      return /[\w.~-]/.test(letter) ? letter : `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
    })
    .join("");

/** The path is taken as it was sent, which is the stricter of the two ways in which servers take it. */
export function signatureOf({ method, url, headers }, secret: string): string {
  const { date, region, signedHeaders } = parseAuthorization(headers.authorization);
  const [path, query = ""] = url.split("?");
  const parameters = query
    .split("&")
    .filter(Boolean)
    .map((pair) => pair.split("="))
    .map(([name, value = ""]) => `${uriEncode(decodeURIComponent(name))}=${uriEncode(decodeURIComponent(value))}`);
  const lines = signedHeaders.split(";").map((name) => `${name}:${headers[name]?.trim()}\n`);
  const request = [
    method,
    path,
    parameters.sort().join("&"),
    lines.join(""),
    signedHeaders,
    headers["x-amz-content-sha256"],
  ];
  const scope = [date, region, "s3", "aws4_request"];
  const digest = createHash("sha256").update(request.join("\n")).digest("hex");
  const text = ["AWS4-HMAC-SHA256", headers["x-amz-date"], scope.join("/"), digest].join("\n");
  return [...scope, text]
    .reduce((key, part) => createHmac("sha256", key).update(part).digest(), Buffer.from(`AWS4${secret}`))
    .toString("hex");
}
