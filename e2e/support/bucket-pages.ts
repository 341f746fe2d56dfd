/** The ways in which S3-compatible hosts differ. */
export interface BucketDialect {
  pageSize?: number;
  /** Knows only ListObjects version 1, and may leave out its NextMarker. */
  version1?: "with NextMarker" | "without NextMarker" | undefined;
  ignoresEncoding?: boolean;
  ignoresDelimiter?: boolean;
}

const escapeXml = (text: string) =>
  text.replaceAll("&", "&amp;").replace(/[<>"'\r\n]/g, (c) => `&#${c.charCodeAt(0)};`);
const compareBytes = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** A bucket's answer to a listing request. */
export function bucketPage(keys: string[], query: URLSearchParams, dialect: BucketDialect = {}): string {
  const { pageSize = 1000, version1, ignoresEncoding, ignoresDelimiter } = dialect;
  const prefix = query.get("prefix") ?? "";
  const delimited = query.get("delimiter") === "/" && !ignoresDelimiter;
  const version2 = query.get("list-type") === "2" && !version1;
  const encoded = query.get("encoding-type") === "url" && !ignoresEncoding;
  const token = Buffer.from(query.get("continuation-token") ?? "", "base64").toString();
  const after = version2 ? token : (query.get("marker") ?? "");
  const entryOf = (key: string) => (delimited && key.slice(0, key.indexOf("/", prefix.length) + 1)) || key;
  const entries = [...new Set(keys.filter((key) => key.startsWith(prefix)).map(entryOf))]
    .filter((entry) => compareBytes(entry, after) > 0)
    .sort(compareBytes);
  const page = entries.slice(0, pageSize);
  const last = entries.length > pageSize ? page.at(-1) : undefined;
  const spell = (key: string) =>
    escapeXml(encoded ? encodeURIComponent(key).replaceAll("%2F", "/").replaceAll("%20", "+") : key);
  const isFolder = (entry: string) => delimited && entry !== prefix && entry.endsWith("/");
  return [
    '<?xml version="1.0" encoding="UTF-8"?>\n<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">',
    `<Name>bucket</Name><Prefix>${spell(prefix)}</Prefix><IsTruncated>${last !== undefined}</IsTruncated>`,
    last && version2 && `<NextContinuationToken>${Buffer.from(last).toString("base64")}</NextContinuationToken>`,
    last && !version2 && version1 !== "without NextMarker" && `<NextMarker>${spell(last)}</NextMarker>`,
    encoded && "<EncodingType>url</EncodingType>",
    ...page.filter((key) => !isFolder(key)).map((key) => `<Contents><Key>${spell(key)}</Key><Size>1</Size></Contents>`),
    ...page.filter(isFolder).map((key) => `<CommonPrefixes><Prefix>${spell(key)}</Prefix></CommonPrefixes>`),
    "</ListBucketResult>",
  ]
    .filter(Boolean)
    .join("");
}
