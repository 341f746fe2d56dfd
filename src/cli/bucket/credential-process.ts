import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { objectOf } from "../../base/json";
import type { Keys } from "../../data/stores/s3/keys";
import type { Environment } from "./profile-files";

function parseOutput(output: string) {
  try {
    return objectOf(JSON.parse(output.trim()));
  } catch {
    // The parser's message would quote the output.
    return {};
  }
}

/** Neither the command nor its output is ever quoted, since either may hold a secret. */
export async function runCredentialProcess(command: string, profile: string, env: Environment): Promise<Keys> {
  const failure = (why: string) =>
    new Error(`The credential_process of profile "${profile}" ${why}. Run it yourself to see why.`);
  // On a terminal it may ask for a code, or name a page to sign in at.
  const child = spawn(command, {
    shell: true,
    env,
    stdio: ["inherit", "pipe", process.stderr.isTTY ? "inherit" : "ignore"],
  });
  const [output, [status, signal]] = await Promise.all([text(child.stdout), once(child, "close")]).catch(({ code }) => {
    throw failure(`could not be started (${code})`);
  });
  if (status !== 0) throw failure(`ended with ${signal ?? `status ${status}`}`);
  const { Version, AccessKeyId, SecretAccessKey, SessionToken, Expiration } = parseOutput(output);
  if (Version !== 1 || typeof AccessKeyId !== "string" || typeof SecretAccessKey !== "string")
    throw failure('did not print JSON with "Version": 1, "AccessKeyId" and "SecretAccessKey"');
  const expiresAt = Expiration ? Date.parse(String(Expiration)) : undefined;
  if (Number.isNaN(expiresAt)) throw failure('printed an "Expiration" that is not a date');
  if (expiresAt !== undefined && expiresAt <= Date.now()) throw failure("printed keys that have already expired");
  return {
    accessKeyId: AccessKeyId,
    secretAccessKey: SecretAccessKey,
    sessionToken: typeof SessionToken === "string" ? SessionToken : undefined,
    expiresAt,
  };
}
