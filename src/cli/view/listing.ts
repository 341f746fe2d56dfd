import { readdir, stat } from "node:fs/promises";

export const byName = new Intl.Collator("en", { numeric: true }).compare;

/** The names in a folder that would be served, each folder's with "/" after it. `resolve` refuses a link or follows it. */
export async function namesIn(folder: string, resolve: (name: string) => Promise<string>): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.map(async (entry) => {
    const kind = entry.isSymbolicLink() ? await resolve(entry.name).then(stat, () => undefined) : entry;
    return kind?.isDirectory() ? `${entry.name}/` : kind?.isFile() ? entry.name : [];
  });
  return (await Promise.all(names)).flat().sort(byName);
}

const asText = (name: string) => name.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** For people; a request that accepts JSON gets the names as that. */
export function listingPage(title: string, names: string[]): string {
  const items = names.map(
    (name) => `<li><a href="${encodeURIComponent(name).replace(/%2F$/, "/")}">${asText(name)}</a></li>`,
  );
  return `<!doctype html><meta charset="utf-8"><title>${asText(title)}</title><h1>${asText(title)}</h1><ul>${items.join("\n")}</ul>`;
}
