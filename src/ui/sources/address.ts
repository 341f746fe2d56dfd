/** People paste addresses with quotes around them, and without the scheme. */
export function completeAddress(text: string): string {
  const bare = text.trim().replace(/^["'<]|["'>]$/g, "");
  if (/^(localhost|127\.0\.0\.1)(:\d+)?\//.test(bare)) return `http://${bare}`;
  return /^[\w-]+(\.[\w-]+)+(?<!\.zarr|\.n5|\.zip|\.ozx|\.h5)(:\d+)?\//.test(bare) ? `https://${bare}` : bare;
}
