// Whatever loads late, run from the tarball in a project that has no other package.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, resolve } from "node:path";
import { deserialize } from "node:v8";
import { parseAst } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { openDataset } from "../../src/entries/data-node";
import { awsUser, variablesOf } from "../support/aws-user";
import { pack, run, write } from "../support/installed-package";
import { LASTING, serveBuckets } from "../support/s3-server";
import { flatField, fullPlate, writeImage, writePlate } from "../support/synthetic";
import { fixture } from "./reading/containers";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
let packed: ReturnType<typeof pack>;
let project: string;
const installed = (path) => join(project, "node_modules/zarrscope", path);
const zarrscope = (...args) => run(project, join(project, "node_modules/.bin/zarrscope"), ...args);

beforeAll(() => {
  packed = pack();
  project = packed.install();
}, 120_000);
afterAll(() => packed.remove());

/** The names that a syntax tree imports, requires or resolves. */
function* specifiersIn(node) {
  if (typeof node !== "object" || node === null) return;
  const { callee } = node;
  const resolves = callee?.property?.name === "resolve" && callee.object.type === "CallExpression";
  const named = /^_*require$/.test(callee?.name ?? "") || resolves ? node.arguments[0] : node.source;
  const text =
    named?.type === "TemplateLiteral" && named.quasis.length === 1 ? named.quasis[0].value.cooked : named?.value;
  if (typeof text === "string") yield text;
  for (const child of Object.values(node)) if (typeof child === "object") yield* specifiersIn(child);
}

test("the built files ask for nothing that is neither packed, declared nor built into Node", () => {
  expect(readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["zarrscope"]);
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const files = readdirSync(installed("dist/lib"), { recursive: true }).filter((name) => name.endsWith(".js"));
  const asked = files.flatMap((name) => {
    const file = installed(join("dist/lib", name));
    return [...specifiersIn(parseAst(readFileSync(file, "utf8")))].map((specifier) => ({ file, specifier }));
  });
  const isThere = ({ file, specifier }) =>
    specifier.startsWith(".")
      ? existsSync(resolve(dirname(file), specifier))
      : isBuiltin(specifier) || declared.some((name) => `${specifier}/`.startsWith(`${name}/`));
  expect(asked.map(({ specifier }) => specifier)).toEqual(expect.arrayContaining(["react", "node:worker_threads"]));
  expect(asked.filter((one) => !isThere(one))).toEqual([]);
});

test("every codec and format gives what it gives in the checkout", async () => {
  const within = (folder) =>
    readdirSync(fixture(folder), { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => `${folder}/${name}`);
  const sources = [
    ...["formats/codecs.zarr", "n5/python.n5", "shards", "blosc"].flatMap(within),
    ...["deflated-in-folder.zip", "stored.ozx", "zip64.zip"].map((name) => `formats/${name}`),
    ...[
      "hdf5/bdv.h5",
      "hdf5/cells.ims",
      "hdf5/conventions.h5/fiji",
      "conventions/views.ome.zarr",
      "proposals/image.zarr",
    ],
  ].map(fixture);
  const readAll = `async (openDataset, source) => {
    const image = await (await openDataset(source)).image();
    return String((await image.read(0, image.axes.map(() => null))).data);
  }`;
  write(project, {
    "read.js": `import { openDataset } from "zarrscope/data";
      const read = (source) => (${readAll})(openDataset, source);
      console.log(JSON.stringify(await Promise.all(process.argv.slice(2).map(read))));`,
  });
  const { stdout, stderr } = spawnSync("node", ["read.js", ...sources], {
    cwd: project,
    encoding: "utf8",
    maxBuffer: 1e9,
  });
  expect(stderr).toBe("");
  const read = new Function(`return ${readAll}`)();
  for (const [i, values] of JSON.parse(stdout).entries())
    expect(values === (await read(openDataset, sources[i])), sources[i]).toBe(true);
});

test("every table reader gives what it gives in the checkout", async () => {
  const [source, names] = [join(project, "image.zarr"), ["dense", "csr", "csc", "csv", "json", "parquet"]];
  writeImage(source, flatField(1));
  cpSync(fixture("tables/image.zarr/tables"), join(source, "tables"), { recursive: true });
  write(project, {
    "tables.js": `import { openDataset } from "zarrscope/data";
      import { serialize } from "node:v8";
      const [source, ...names] = process.argv.slice(2);
      const dataset = await openDataset(source);
      const columns = await Promise.all(names.map(async (name) => (await dataset.table(name)).columns));
      console.log(serialize(columns).toString("base64"));`,
  });
  const dataset = await openDataset(source);
  const expected = await Promise.all(names.map(async (name) => (await dataset.table(name)).columns));
  expect(deserialize(Buffer.from(run(project, "node", "tables.js", source, ...names), "base64"))).toEqual(expected);
});

test("the command gives its version, and translates with jq", () => {
  expect(zarrscope("--version")).toBe(`${manifest.version}\n`);
  write(project, {
    "scale.jq": `include "n5"; walk(if isAttributes then . + ([(id2d | setScale2d([0.375, 0.625])), "um"] | arrayAndUnitToTransform) else . end)`,
  });
  const { levels } = JSON.parse(
    zarrscope("info", fixture("n5/python.n5/uint8"), "--translation", "scale.jq", "--json"),
  );
  expect(levels[0].scale).toEqual([0.625, 0.375]);
});

test("the commands validate, index and view a plate in a private bucket", async () => {
  writePlate(
    join(project, "buckets/lab/plate.zarr"),
    fullPlate(1, 2, (well) => [flatField(10 + well)]),
  );
  const s3 = await serveBuckets(join(project, "buckets"));
  const home = join(project, "home");
  mkdirSync(home);
  const user = awsUser(home, s3.url, installed(manifest.bin.zarrscope));
  onTestFinished(() => {
    user.stop();
    s3.close();
  });
  const [keys, plate] = [variablesOf(LASTING), "s3://lab/plate.zarr"];
  expect(await user.run(keys, "validate", plate)).toMatchObject({ status: 0 });
  const indexed = await user.run(keys, "index", plate, "--out", "overview", "--jobs", "1");
  expect(indexed).toMatchObject({ status: 0, stderr: expect.stringContaining("Indexed 2 fields") });
  const { get, source } = await user.view(keys, plate);
  expect(JSON.parse((await get(`/${source}/.zattrs`)).body).plate.name).toBe("Synthetic");
});

test("each build's notices have the libraries inside its WebAssembly", () => {
  const owners = [
    "Yann Collet",
    "Stephen Dolan",
    "K.Kosako",
    "Rich Felker",
    "Emscripten authors",
    "Igalia",
    "Francesc Alted",
  ];
  for (const folder of ["app", "lib", "lib/node"]) {
    const notices = readFileSync(installed(`dist/${folder}/THIRD-PARTY-NOTICES.txt`), "utf8");
    expect(
      owners.filter((owner) => !notices.includes(owner)),
      folder,
    ).toEqual([]);
    expect(notices).toMatch(/^zstddec \d.*\n\nThe MIT License/m);
    expect(/^send \d/m.test(notices)).toBe(folder === "lib/node");
  }
});

test("the element's types hold without React", () => {
  write(project, {
    "typed.ts": `import "zarrscope/element";
      const element = document.createElement("zarr-scope");
      element.addEventListener("pick", ({ detail }) => detail[0].values);
      element.addEventListener("state", function ({ detail }) { this.viewer?.setState(detail); });
      element.addEventListener("click", ({ clientX }) => clientX);
      element.addEventListener("own", ({ type }) => type);
      element.removeEventListener("problem", ({ detail }) => detail.code);
      // @ts-expect-error
      element.addEventListener("selection", ({ detail }) => detail.camera);
      // @ts-expect-error
      element.addEventListener("pick", (event: KeyboardEvent) => event.key);`,
  });
  const options = "typed.ts --noEmit --strict --target es2022 --module nodenext --skipLibCheck false".split(" ");
  expect(spawnSync(resolve("node_modules/.bin/tsc"), options, { cwd: project, encoding: "utf8" })).toMatchObject({
    status: 0,
    stdout: "",
  });
});
