#!/usr/bin/env node
import { setMaxListeners } from "node:events";
import { version } from "../../package.json";
import { messageOf } from "../base/problem";
import { INDEX_USAGE, indexCommand } from "./index/command";
import { INFO_USAGE, infoCommand } from "./info";
import { say, UsageError } from "./terminal";
import { VALIDATE_USAGE, validateCommand } from "./validate";
import * as view from "./view/command";

const COMMANDS: Record<string, { usage: string; run(args: string[]): Promise<number> }> = {
  view,
  info: { usage: INFO_USAGE, run: infoCommand },
  validate: { usage: VALIDATE_USAGE, run: validateCommand },
  index: { usage: INDEX_USAGE, run: indexCommand },
};

async function main([name = "", ...args]: string[]): Promise<number> {
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  const usage =
    command?.usage ?? [...Object.values(COMMANDS).map((each) => each.usage), "zarrscope --version"].join("\n\n");
  if (name === "--version") {
    console.log(version);
    return 0;
  }
  if ([name, ...args].some((word) => word === "--help" || word === "-h")) {
    console.log(usage);
    return 0;
  }
  try {
    if (!command) throw new UsageError(name ? `There is no command "${name}".` : "Give a command.");
    return await command.run(args);
  } catch (error) {
    const misused =
      error instanceof UsageError || String((error as NodeJS.ErrnoException).code).startsWith("ERR_PARSE_ARGS");
    say(`zarrscope: ${messageOf(error)}${misused ? `\n\n${usage}` : ""}`);
    return 2;
  }
}

// Hundreds of requests may listen to one signal.
setMaxListeners(0);
// A reader such as `head` may close the pipe early, and a terminal may hang up. Dying of it would skip the clearing up.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    const hungUp = stream.isTTY && error.code === "EIO";
    if (stream === process.stdout && error.code !== "EPIPE" && !hungUp) throw error;
  });
}
process.exitCode = await main(process.argv.slice(2));
