import { realpath } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { join, sep } from "node:path";

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Any port is allowed, since an SSH tunnel may change it. */
const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

/** Every website that the user visits can send requests here, also under a name of its own that it points at us. */
export function checkCaller({ method, headers }: IncomingMessage, isPage: boolean): void {
  if (!LOOPBACK.test(headers.host ?? "")) throw new Refusal(403, "Use the address that the command printed.");
  // A link to the viewer may be followed from anywhere: the site that holds it learns nothing.
  const followed = isPage && headers["sec-fetch-dest"] === "document";
  const foreign = /^(cross|same)-site$/.test(String(headers["sec-fetch-site"])) && !followed;
  if (foreign || (headers.origin !== undefined && headers.origin !== `http://${headers.host}`))
    throw new Refusal(403, "Other websites may not read from this server.");
  if (method !== "GET" && method !== "HEAD") throw new Refusal(405, "This server only reads.");
}

export function segmentsOf(path: string): string[] {
  let segments: string[];
  try {
    segments = path.split("/").filter(Boolean).map(decodeURIComponent);
  } catch {
    throw new Refusal(400, "The path is not encoded properly.");
  }
  if (segments.some((name) => name === ".." || /[/\\\0]/.test(name)))
    throw new Refusal(403, "The path leaves the folder.");
  return segments;
}

/** The real path of something in `root`, itself a real path. `links` are the names in it that may lead out, and where to. */
export async function resolveWithin(root: string, segments: string[], links?: Map<string, string>): Promise<string> {
  const linked = links?.get(segments[0] ?? "");
  if (linked !== undefined) return resolveWithin(linked, segments.slice(1));
  const real = await realpath(join(root, ...segments)).catch(({ code }) => {
    throw code === "EACCES"
      ? new Refusal(403, "This user may not read it.")
      : new Refusal(404, "There is no such file.");
  });
  if (real !== root && !real.startsWith(join(root, sep))) throw new Refusal(403, "A symbolic link leaves the folder.");
  return real;
}
