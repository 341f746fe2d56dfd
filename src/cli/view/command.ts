import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { writeLink } from "../../engine/state/link";
import { BUCKET_OPTIONS, BUCKET_USAGE, bucketSourceOf } from "../source-access";
import { say, UsageError } from "../terminal";
import { bucketTarget } from "./bucket-target";
import { targetOf } from "./target";

export const usage = `zarrscope view [path or URL] [options]
  Shows a store in the browser. Serves the viewer, and that path alone, to this computer until stopped.
  A list of plates is served with the plates that it names, wherever they are.

  --port N           the port on 127.0.0.1 (default: any free one)
  --no-open          only print the link
${BUCKET_USAGE}`;

async function openBrowser(link: string): Promise<void> {
  const failed = () => say("No browser could be started. Open the link yourself.");
  try {
    const child = await (await import("open")).default(link);
    child.once("error", failed).once("exit", (status) => status && failed());
  } catch {
    failed();
  }
}

export async function run(args: string[]): Promise<number> {
  const options = {
    port: { type: "string", default: "0" },
    "no-open": { type: "boolean" },
    ...BUCKET_OPTIONS,
  } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (positionals.length > 1) throw new UsageError("Give one path or URL. Put one that has spaces in quotes.");
  if (!/^\d+$/.test(values.port) || Number(values.port) > 65535)
    throw new UsageError(`--port takes a number up to 65535, not "${values.port}".`);
  // This file is built into dist/lib/node.
  const app = join(dirname(fileURLToPath(import.meta.url)), "../../app");
  if (!existsSync(join(app, "index.html"))) throw new Error(`The viewer is missing from ${app}. Run "npm run build".`);

  const inBucket = bucketSourceOf(positionals[0], values);
  const target = inBucket ? await bucketTarget(inBucket, values) : await targetOf(positionals[0]);
  const server = await (await import("./server")).startServer(app, target, Number(values.port));
  const link = writeLink(server.url, target.source ? [target.source] : []);
  console.log(link);
  say(`Serving ${target.description} to this computer only. Press Ctrl+C to stop.`);
  const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  if (!values["no-open"]) await openBrowser(link);
  await stopped;
  server.close();
  return 0;
}
