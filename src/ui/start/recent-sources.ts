import { listOf, objectOf } from "../../base/json";
import { readStored, writeStored } from "../browser-storage";

export interface RecentSource {
  source: string;
  name: string;
  kind: string;
}

const MOST = 8;

export function recentSources(): RecentSource[] {
  try {
    return listOf(JSON.parse(readStored("recent") ?? "[]"))
      .map(objectOf)
      .flatMap(({ source, name, kind }) =>
        typeof source === "string" ? { source, name: String(name), kind: String(kind) } : [],
      );
  } catch {
    return [];
  }
}

export function forgetSource(source: string): void {
  writeStored("recent", JSON.stringify(recentSources().filter((recent) => recent.source !== source)));
}

/** Only what has an address can be opened again. */
export function rememberSource(entry: RecentSource): void {
  if (!/^(https?|s3|gs):/i.test(entry.source) && /^[a-z]+:/i.test(entry.source)) return;
  const others = recentSources().filter(({ source }) => source !== entry.source);
  writeStored("recent", JSON.stringify([entry, ...others].slice(0, MOST)));
}
