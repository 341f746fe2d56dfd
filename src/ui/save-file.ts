/** Long enough for any browser to have started the download. */
const KEEP_URL_MS = 60_000;

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}

export const stemOf = (name: string | undefined) => (name ?? "view").replace(/(\.ome)?\.(zarr|ozx|zip)$/i, "");
