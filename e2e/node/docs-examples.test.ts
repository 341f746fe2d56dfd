// Runs the manual's commands and its examples for Node, as someone with only the checkout would.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { linkExampleData, onLoopback, runsInBrowser, runsInNode } from "../guide/examples";
import { examplesIn } from "../guide/markdown";
import { variablesOf } from "../support/aws-user";
import { LASTING, serveBuckets } from "../support/s3-server";
import { type Served, serve } from "../support/server";
import { put } from "../support/synthetic";

const examples = examplesIn();
/** A line goes on while a quotation is open. */
const commands = examples
  .filter(({ language }) => language === "sh")
  .flatMap(({ code }) => code.match(/(?:[^'\n]|'[^']*')+/g).map((line) => line.replace(/ +#.*/, "")));

const INSTALLS = /^npm (link|install --install-links \S+)$/;
const OURS = /^zarrscope /;
const COMMANDS_NOT_RUN: [RegExp, why: string][] = [
  [/^(aws|gcloud) |> cors\.json$/, "It sets up a cloud service."],
  [/^python3 /, "The tests need no Python."],
  [/^npm (install|test|run build)$/, "It has run before this test, and would replace what other tests read."],
  [/^npm (start|run bench|run pictures)\b/, "It writes into the checkout, or takes minutes."],
];
const LANGUAGES_NOT_RUN = {
  python: "The tests need no Python.",
  bash: "They need Slurm.",
  ini: "It configures the AWS command line.",
  nginx: "nginx.spec.ts runs it.",
  text: "portal-site.spec.ts runs the policy, and a link is no program.",
  csv: "A sheet or list is no program.",
};

const folder = mkdtempSync(join(tmpdir(), "zarrscope-manual-"));
const [checkout, project] = [join(folder, "checkout"), join(folder, "project")];
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
let data: Served;
let s3: Awaited<ReturnType<typeof serveBuckets>>;
let env: NodeJS.ProcessEnv;

const shell = (command: string, cwd = project) => promisify(execFile)("sh", ["-c", command], { cwd, env });

beforeAll(async () => {
  // A copy, so that installing changes nothing under the other tests. The sample is most of the files, and no code.
  cpSync("dist", join(checkout, "dist"), { recursive: true, filter: (path) => !/sample(\.zarr|-screen)/.test(path) });
  cpSync("package.json", join(checkout, "package.json"));
  put(join(project, "package.json"), '{ "type": "module" }');
  linkExampleData(project);
  // One well of the sample is plate enough, and much quicker.
  const small = join(folder, "buckets/lab/plate.zarr");
  const root = JSON.parse(readFileSync("dist/app/sample.zarr/zarr.json", "utf8"));
  root.attributes.ome.plate.wells.length = 1;
  put(join(small, "zarr.json"), JSON.stringify(root));
  cpSync("dist/app/sample.zarr/A/1", join(small, "A/1"), { recursive: true });
  [data, s3] = await Promise.all([serve(join(folder, "buckets/lab")), serveBuckets(join(folder, "buckets"))]);
  const { accessKeyId, secretAccessKey } = LASTING;
  put(
    join(folder, ".aws/credentials"),
    `[imaging]\naws_access_key_id=${accessKeyId}\naws_secret_access_key=${secretAccessKey}`,
  );
  env = {
    PATH: [join(folder, "global/bin"), process.env.PATH].join(delimiter),
    HOME: folder,
    AWS_ENDPOINT_URL: s3.url,
    ...variablesOf(LASTING),
    npm_config_prefix: join(folder, "global"),
    npm_config_offline: "true",
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };
  await Promise.all(
    commands
      .filter((command) => INSTALLS.test(command))
      .map((command) =>
        shell(command.replace("/path/to/checkout", checkout), command === "npm link" ? checkout : project),
      ),
  );
});

afterAll(() => {
  data?.close();
  s3?.close();
  rmSync(folder, { recursive: true });
});

test("every example is run, or a rule says why not", () => {
  const isRun = (example) => ["sh", "jq"].includes(example.language) || runsInNode(example) || runsInBrowser(example);
  expect(examples.filter((example) => !isRun(example) && !(example.language in LANGUAGES_NOT_RUN))).toEqual([]);
  const rules = [INSTALLS, OURS, ...COMMANDS_NOT_RUN.map(([pattern]) => pattern)];
  expect(commands.filter((command) => !rules.some((rule) => rule.test(command)))).toEqual([]);
});

test("the npm scripts and Python files that commands name exist", () => {
  for (const command of commands) {
    const [, script] = /^npm (?:run |(?=start|test))(\S+)/.exec(command) ?? [];
    if (script) expect(manifest.scripts).toHaveProperty([script]);
    if (command.startsWith("python3 ")) readFileSync(command.split(" ")[1]);
  }
});

test.each(commands.filter((command) => OURS.test(command)))("%s", async (command) => {
  const local = onLoopback(command.replace("https://s3.example.org", s3.url), { data: data.url });
  // Each in a folder of its own, since some write an overview.
  const cwd = mkdtempSync(join(folder, "run-"));
  cpSync(join(folder, "buckets/lab"), cwd, { recursive: true });
  for (const list of ["list.csv", "plates.csv"]) put(join(cwd, list), "path\nplate.zarr\n");
  symlinkSync(resolve("dist"), join(cwd, "dist"));
  if (!command.startsWith("zarrscope view ")) return void (await shell(local, cwd));
  const server = spawn("sh", ["-c", `exec ${local} --no-open`], { cwd, env, stdio: ["ignore", "pipe", "ignore"] });
  try {
    const [printed] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
    const link = new URL(String(printed));
    const source = link.searchParams.get("source");
    expect((await fetch(link)).status).toBe(200);
    // A folder of stores has no source: the start page offers them.
    if (source) expect((await fetch(new URL(`${source}/zarr.json`, link))).status).toBe(200);
    else expect(await (await fetch(new URL("config.json", link))).text()).toContain("plate.zarr");
  } finally {
    server.kill();
  }
});

test.each(examples.filter(runsInNode))("the script at $place", async ({ code }) => {
  writeFileSync(join(project, "example.js"), onLoopback(code, { data: data.url }));
  await shell("node example.js");
});

test.each(examples.filter(({ language }) => language === "jq"))("the translation at $place", async ({ code }) => {
  writeFileSync(join(project, "example.jq"), code);
  await shell("zarrscope info scan.h5 --translation example.jq");
});
