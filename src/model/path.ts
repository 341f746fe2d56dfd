/** Joins paths inside a store. The result has no leading, trailing or doubled slash. */
export function joinPath(...parts: string[]): string {
  return parts
    .join("/")
    .split("/")
    .filter((segment) => segment !== "" && segment !== ".")
    .join("/");
}

/** Whether a path from metadata would climb out of the node that declares it. */
export function escapes(path: string): boolean {
  return path.split(/[/\\]/).includes("..");
}
