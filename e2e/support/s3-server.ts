// An S3 service on loopback that checks signatures. Each folder in `folder` is a bucket, addressed by path.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join, relative } from "node:path";
import { bucketPage } from "./bucket-pages";
import { parseAuthorization, signatureOf } from "./signature-v4";

export const LASTING = { accessKeyId: "AKIDLASTING", secretAccessKey: "lasting/secret+1" };
export const temporaryKeys = (n: number) => ({
  accessKeyId: `ASIDTEMPORARY${n}`,
  secretAccessKey: `temporary/secret+${n}`,
  sessionToken: `session/token+${n}==`,
});
/** Matches a secret or token of any of those keys, also when it is encoded. */
export const SECRETS = /(lasting|temporary)\W\w*secret|session\W\w*token\W\w*\d/;

const keysIn = (bucket: string) =>
  readdirSync(bucket, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(bucket, join(entry.parentPath, entry.name)));

function sendObject(request, response, file: string) {
  const bytes = readFileSync(file);
  const etag = `"${createHash("md5").update(bytes).digest("hex")}"`;
  response.setHeader("etag", etag).setHeader("last-modified", statSync(file).mtime.toUTCString());
  if (request.headers["if-none-match"] === etag) return response.writeHead(304).end();
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? "") ?? [];
  if (from === undefined) return response.writeHead(200, { "content-length": bytes.length }).end(bytes);
  const start = from ? Number(from) : Math.max(0, bytes.length - Number(to));
  if (start >= bytes.length) return response.writeHead(416).end();
  const part = bytes.subarray(start, from && to ? Number(to) + 1 : undefined);
  const range = `bytes ${start}-${start + part.length - 1}/${bytes.length}`;
  response.writeHead(206, { "content-length": part.length, "content-range": range }).end(part);
}

/** The fields of what it gives may be changed while it runs. */
export async function serveBuckets(folder: string, options = {}) {
  const s3 = {
    url: "",
    region: "us-east-1",
    users: [LASTING, ...[1, 2, 3].map(temporaryKeys)],
    /** Access key IDs. */
    expired: new Set<string>(),
    forbidden: new Set<string>(),
    publicBuckets: ["public"],
    /** Without it, an absent key is refused. */
    mayList: true,
    /** "all" allows the headers of a signed request, "simple" only requests without a preflight. */
    cors: "all",
    /** Gives true if it has answered the request itself. */
    intercept: (_request, _response): unknown => false,
    requests: [],
    close: () => server.close().closeAllConnections(),
    ...options,
  };

  function faultOf(request, bucket: string): [status: number, code: string, more?: string] | undefined {
    if (!existsSync(join(folder, bucket))) return [404, "NoSuchBucket"];
    const { authorization, "x-amz-security-token": token } = request.headers;
    if (!authorization) return s3.publicBuckets.includes(bucket) ? undefined : [403, "AccessDenied"];
    const claim = parseAuthorization(authorization);
    if (!claim) return [400, "AuthorizationHeaderMalformed"];
    if (claim.region !== s3.region) return [400, "AuthorizationHeaderMalformed", `<Region>${s3.region}</Region>`];
    const user = s3.users.find(({ accessKeyId }) => accessKeyId === claim.accessKeyId);
    if (!user || (user.sessionToken && !token)) return [403, "InvalidAccessKeyId"];
    if (user.sessionToken !== token) return [400, "InvalidToken"];
    if (s3.expired.has(user.accessKeyId)) return [400, "ExpiredToken"];
    const mustBeSigned = Object.keys(request.headers).filter((name) => name === "host" || name.startsWith("x-amz-"));
    if (mustBeSigned.some((name) => !claim.signedHeaders.split(";").includes(name))) return [403, "AccessDenied"];
    if (signatureOf(request, user.secretAccessKey) !== claim.signature) return [403, "SignatureDoesNotMatch"];
    return s3.forbidden.has(user.accessKeyId) ? [403, "AccessDenied"] : undefined;
  }

  const server = createServer((request, response) => {
    const { method, url, headers } = request;
    s3.requests.push({ method, url, headers, signer: parseAuthorization(headers.authorization ?? "")?.accessKeyId });
    if (s3.cors !== "none") {
      response.setHeader("access-control-allow-origin", "*");
      response.setHeader("access-control-expose-headers", "Content-Range, ETag");
    }
    if (method === "OPTIONS") {
      const allowed = { "access-control-allow-headers": headers["access-control-request-headers"] ?? "" };
      return response.writeHead(s3.cors === "all" ? 200 : 403, s3.cors === "all" ? allowed : {}).end();
    }
    if (s3.intercept(request, response)) return;
    // As at Amazon, an error quotes the token.
    const refuse = (status, code, more = "") =>
      response
        .writeHead(status, { "content-type": "application/xml" })
        .end(`<Error><Code>${code}</Code>${more}<Token-0>${headers["x-amz-security-token"]}</Token-0></Error>`);
    const [path, query] = url.split("?");
    const [, bucket, ...names] = decodeURIComponent(path).split("/");
    const fault = faultOf(request, bucket);
    if (fault) return refuse(...fault);
    if (method !== "GET" && method !== "HEAD") return refuse(405, "MethodNotAllowed");
    const file = join(folder, bucket, ...names);
    if (existsSync(file) && statSync(file).isFile()) return sendObject(request, response, file);
    if (!s3.mayList) return refuse(403, "AccessDenied");
    if (names.join("") !== "") return refuse(404, "NoSuchKey");
    response.end(bucketPage(keysIn(file), new URLSearchParams(query), { pageSize: 3 }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  s3.url = `http://127.0.0.1:${server.address().port}`;
  return s3;
}
