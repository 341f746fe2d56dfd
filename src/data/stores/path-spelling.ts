export function decodeName(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/**
 * A key as part of a URL. Where it leads back down the `given` segments of an address, it is spelled as they are:
 * only the server knows whether "+" is a space, or "%2F" a slash.
 */
export function encodePath(key: string, given: string[] = []): string {
  const [segment, ...below] = given;
  if (segment) {
    const name = decodeName(segment);
    if (key === name) return segment;
    if (key.startsWith(`${name}/`)) return `${segment}/${encodePath(key.slice(name.length + 1), below)}`;
  }
  // Half a surrogate pair cannot be encoded.
  return encodeURIComponent(key.replace(/\p{Cs}/gu, "\ufffd")).replaceAll("%2F", "/");
}
