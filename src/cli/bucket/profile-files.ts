// The AWS command line's two files of profiles.
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";

export type Environment = Record<string, string | undefined>;

/** A nested setting goes by both its names, as in "s3.endpoint_url". */
export type Settings = Map<string, string>;

export interface Profile {
  /** Undefined where that file does not have the profile. */
  credentials: Settings | undefined;
  config: Settings | undefined;
  /** The section that the profile's `services` names. */
  services: Settings | undefined;
  /** Of all profiles. */
  names: string[];
}

const unquoted = (text: string) => text.replace(/^(["'])(.*)\1$/, "$2");

function parseSections(text: string): Map<string, Settings> {
  const sections = new Map<string, Settings>();
  let settings: Settings | undefined;
  let parent: { name: string; indent: number } | undefined;
  for (const line of text.split(/\r\n?|\n/)) {
    if (/^\s*([#;]|$)/.test(line)) continue;
    const [, kind, title] = /^\s*\[\s*(?:(profile|services)\s+)?([^\]]*?)\s*\]/.exec(line) ?? [];
    if (title !== undefined) {
      const section = kind ? `${kind} ${unquoted(title)}` : title;
      settings = sections.get(section) ?? new Map();
      sections.set(section, settings);
      parent = undefined;
      continue;
    }
    const [, space = "", written, rest = ""] = /^(\s*)([\w.-]+)\s*[=:](.*)$/.exec(line) ?? [];
    if (!written || !settings) continue;
    const name = written.toLowerCase();
    // In a command, quotes and "#" are the shell's.
    const value = name === "credential_process" ? rest.trim() : unquoted(rest.replace(/\s[#;].*/, "").trim());
    if (parent && space.length > parent.indent) {
      settings.set(`${parent.name}.${name}`, value);
      continue;
    }
    parent = value ? undefined : { name, indent: space.length };
    if (value) settings.set(name, value);
  }
  return sections;
}

async function readSections(given: string | undefined, name: string, env: Environment) {
  const home = (process.platform === "win32" ? env.USERPROFILE : env.HOME) || homedir();
  const path = given ? given.replace(/^~(?=[/\\])/, () => home) : join(home, ".aws", name);
  const bytes = await readFile(path).catch(({ code }) => {
    if (code === "ENOENT" || code === "ENOTDIR") return new Uint8Array();
    throw new Error(`${path} cannot be read (${code}). Check its permissions.`);
  });
  // Windows PowerShell writes UTF-16.
  return parseSections(new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes));
}

export async function readProfile(name: string, env: Environment): Promise<Profile> {
  const credentials = await readSections(env.AWS_SHARED_CREDENTIALS_FILE, "credentials", env);
  const config = await readSections(env.AWS_CONFIG_FILE, "config", env);
  const own = config.get(`profile ${name}`) ?? (name === "default" ? config.get(name) : undefined);
  const names = [...config.keys()]
    .filter((section) => section === "default" || section.startsWith("profile "))
    .map((section) => section.replace(/^profile /, ""));
  return {
    credentials: credentials.get(name),
    config: own,
    services: config.get(`services ${own?.get("services")}`),
    names: [...new Set([...credentials.keys(), ...names])],
  };
}
