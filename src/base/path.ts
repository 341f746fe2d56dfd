/** Joins paths inside a store. The result has no leading, trailing or doubled slash. */
export function joinPath(...parts: string[]): string {
  return parts
    .join("/")
    .split("/")
    .filter((segment) => segment !== "" && segment !== ".")
    .join("/");
}

/** Joins paths and follows each "..". Undefined if that climbs out of the store. */
export function resolvePath(base: string, relative: string): string | undefined {
  const segments: string[] = [];
  for (const segment of joinPath(base, relative).split("/")) {
    if (segment !== "..") segments.push(segment);
    else if (segments.pop() === undefined) return undefined;
  }
  return segments.some(escapes) ? undefined : segments.join("/");
}

/** `path` as seen from `folder`; undefined if it is not inside. */
export function pathWithin(folder: string, path: string): string | undefined {
  if (folder === "") return path;
  return `${path}/`.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : undefined;
}

/** The names directly inside `folder`, among the folders that hold the files at `keys`. */
export function foldersIn(folder: string, keys: Iterable<string>): string[] {
  const names = new Set<string>();
  for (const key of keys) {
    const rest = pathWithin(folder, key);
    if (rest?.includes("/")) names.add(rest.slice(0, rest.indexOf("/")));
  }
  return [...names];
}

/** Whether a path from metadata would climb out of the node that declares it. */
export function escapes(path: string): boolean {
  return path.split(/[/\\]/).includes("..");
}
