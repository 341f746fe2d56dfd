// How a bucket and its keys are written in a URL.

const AMAZON_HOST = /^(?:(.+)\.)?s3(?:[.-](?:dualstack\.)?([a-z]{2}(?:-[a-z]+)+-\d+))?\.amazonaws\.com(?:\.cn)?$/;
const AMAZON_REGION = /^[a-z]{2}(-[a-z]+)+-\d+$/;

export const isAmazon = (url: URL) => AMAZON_HOST.test(url.host);

/** The region that an address at Amazon names. */
export const regionInHost = (url: URL) => AMAZON_HOST.exec(url.host)?.[2];

/** The same object at Amazon's host for `region`. Any other service has one host for all regions. */
export function inRegion(url: URL, region: string): URL {
  const parts = AMAZON_HOST.exec(url.host);
  if (!parts || !AMAZON_REGION.test(region)) return url;
  const moved = new URL(url);
  const bucket = parts[1] ? `${parts[1]}.` : "";
  moved.host = `${bucket}s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`;
  return moved;
}

/** The bucket that holds `url`, with a slash at its end. Outside Amazon it is taken to be the first name in the path. */
export function bucketRootOf(url: URL): string {
  if (AMAZON_HOST.exec(url.host)?.[1] || url.pathname === "/") return `${url.origin}/`;
  return `${url.origin}/${url.pathname.split("/")[1]}/`;
}

/** As Signature Version 4 wants it: all but letters, digits and "-._~". */
const encodeStrictly = (text: string) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

export const encodeKey = (key: string) => key.split("/").map(encodeStrictly).join("/");

/** The key that a part of `url`'s path stands for. Only Amazon reads "+" there as a space. */
export function decodeKey(path: string, url: URL): string {
  return (isAmazon(url) ? path.replaceAll("+", " ") : path).replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

/** Some servers check a signature against the address as it was sent, and some encode it anew. Both agree on this form. */
export function canonicalUrl(url: URL): URL {
  const query = [...url.searchParams].map((pair) => pair.map(encodeStrictly).join("=")).join("&");
  return new URL(url.origin + encodeKey(decodeKey(url.pathname, url)) + (query && `?${query}`));
}
