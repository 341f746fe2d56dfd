/** What a user types or pastes, all as text. */
export interface TypedKeys {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken: string;
  expiration: string;
  region: string;
  endpoint: string;
}

const NAMES: Record<keyof TypedKeys, string> = {
  accessKeyId: "(?:aws_)?access_?key(?:_?id)?",
  secretAccessKey: "(?:aws_)?secret_?(?:access_?)?key",
  sessionToken: "(?:aws_)?(?:session|security)_?token",
  expiration: "(?:aws_credential_)?expiration",
  region: "(?:aws_(?:default_)?)?region",
  endpoint: "(?:aws_)?endpoint_url(?:_s3)?",
};
const VALUE = `["']?[ \\t]*[=:][ \\t]*(?:"([^"\\n]*)"|'([^'\\n]*)'|([^\\s"';]+))`;

/**
 * Reads the lines that a shell, PowerShell or a credentials file holds, or the JSON that the AWS command line prints.
 * Gives undefined for any other text, and "several" for more than one set of keys.
 */
export function parsePastedKeys(pasted: string): Partial<TypedKeys> | "several" | undefined {
  const text = pasted
    .replace(/^\s*[#;].*/gm, "")
    .replace(/[“”]/g, '"')
    .replaceAll("\\/", "/");
  const found: Partial<TypedKeys> = {};
  for (const [field, name] of Object.entries(NAMES) as [keyof TypedKeys, string][]) {
    const matches = [...text.matchAll(new RegExp(`(?<![\\w/+])${name}${VALUE}`, "gi"))];
    const values = new Set(matches.map(([, double, single, bare]) => double ?? single ?? bare ?? ""));
    if (values.size > 1 && field === "accessKeyId") return "several";
    for (const value of values) if (value !== "null") found[field] = value;
  }
  return Object.keys(found).length > 0 ? found : undefined;
}
