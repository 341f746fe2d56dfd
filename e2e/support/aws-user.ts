// Runs the built command as a user whose only AWS settings are those of the test.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { put } from "./synthetic";

const CLI = resolve("dist/lib/node/cli.js");

export const variablesOf = ({ accessKeyId, secretAccessKey, sessionToken }) => ({
  AWS_ACCESS_KEY_ID: accessKeyId,
  AWS_SECRET_ACCESS_KEY: secretAccessKey,
  ...(sessionToken && { AWS_SESSION_TOKEN: sessionToken }),
});

/** `endpoint` is always set, so that no s3:// source can lead to Amazon. */
export function awsUser(home: string, endpoint: string, cli = CLI) {
  const running = [];
  const optionsFor = (variables) => ({
    cwd: home,
    env: { PATH: process.env.PATH, HOME: home, USERPROFILE: home, AWS_ENDPOINT_URL: endpoint, ...variables },
  });
  return {
    home,
    write: (name: "config" | "credentials", content: string) => put(join(home, ".aws", name), content),
    run: (variables, ...args) =>
      new Promise((done) => {
        const child = execFile(process.execPath, [cli, ...args], optionsFor(variables), (error, stdout, stderr) =>
          done({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
        );
        running.push(child);
      }),
    async view(variables, ...args) {
      const child = spawn(process.execPath, [cli, "view", "--no-open", ...args], optionsFor(variables));
      running.push(child);
      let said = "";
      child.stderr.on("data", (part) => {
        said += part;
      });
      const failed = once(child, "close").then(() => Promise.reject(new Error(said)));
      const link = new URL(String(await Promise.race([once(child.stdout, "data"), failed])));
      /** Not `fetch`, which would tidy the path and the Host header. */
      const send = (path, headers = {}, method = "GET") =>
        request({ host: "127.0.0.1", port: link.port, path, headers, method }).end();
      async function get(...asked) {
        const [response] = await once(send(...asked), "response");
        return { status: response.statusCode, headers: response.headers, body: await text(response) };
      }
      return { link, source: link.searchParams.get("source"), send, get, said: () => said };
    },
    stop() {
      for (const child of running) child.kill();
    },
  };
}
