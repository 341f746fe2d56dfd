/** An origin such as "https://data.example.org", one with "*." before its host for all subdomains, or "*" for any. */
export const ORIGIN_PATTERN = /^(\*|https?:\/\/((\*\.)?[a-z\d_.-]+|\[[\da-f:]+\])(:\d+)?\/?)$/i;

export function matchesOrigin(patterns: readonly string[], origin: string): boolean {
  return patterns.some((pattern) => {
    if (pattern === "*") return true;
    const plain = pattern.replace("//*.", "//");
    if (!URL.canParse(plain)) return false;
    const { protocol, host, origin: own } = new URL(plain);
    return plain === pattern ? origin === own : origin.startsWith(`${protocol}//`) && origin.endsWith(`.${host}`);
  });
}
