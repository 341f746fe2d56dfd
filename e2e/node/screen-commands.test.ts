import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, beforeEach, expect, test, vi } from "vitest";
import { infoCommand } from "../../src/cli/info";
import { validateCommand } from "../../src/cli/validate";
import { bucketTarget } from "../../src/cli/view/bucket-target";
import { startServer } from "../../src/cli/view/server";
import { targetOf } from "../../src/cli/view/target";
import { openDataset, validate } from "../../src/entries/data-node";
import { LASTING, serveBuckets } from "../support/s3-server";
import { writeScreen } from "../support/screens";
import { put, writeGroup } from "../support/synthetic";

const root = mkdtempSync(join(tmpdir(), "zarrscope-screen-commands-"));
const servers = [];
beforeEach(() => void vi.spyOn(process.stderr, "write").mockReturnValue(true));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});
afterAll(() => {
  for (const server of servers) server.close();
  rmSync(root, { recursive: true });
});

const tiny = (name, more = {}) => ({ name, rows: 1, columns: 2, fields: 1, side: 2, ...more });
const sound = writeScreen(join(root, "bucket/sound"), [
  tiny("P1", { cells: { batch: "one" } }),
  tiny("P2", { zarr: 3 }),
]);
const faulty = writeScreen(join(root, "faulty"), [tiny("gone", { missing: true }), tiny("P2"), tiny("P3")]);
rmSync(join(root, "faulty/P3.ome.zarr/A/2"), { recursive: true });

async function run(command, ...args) {
  const printed = [];
  vi.spyOn(console, "log").mockImplementation((text) => printed.push(text));
  return { status: await command(args), text: printed.join("\n") };
}

async function viewing(target) {
  const server = await startServer(root, target, 0);
  servers.push(server);
  const allow = ({ href }) => {
    if (!href.startsWith(server.url)) throw new Error(`${href} is not on the command's server.`);
  };
  const screen = await openDataset(server.url + target.source, { allow });
  const statusOf = async (path) => (await fetch(`${server.url}data/${path.replace(/^\//, "")}`)).status;
  return { plates: [...new Set((await screen.list()).map(({ plate }) => plate))], statusOf };
}

test.each([sound, join(root, "bucket/sound")])("validates each plate of a list or a folder (%#)", async (source) => {
  const { status, text } = await run(validateCommand, source);
  expect(status).toBe(0);
  expect(text).toContain("P1: valid OME-Zarr 0.4\nP2: valid OME-Zarr 0.5");
  expect(text).toContain("Of 2 stores, 2 valid: 0 errors");
});

test("names the plates that are missing or not valid", async () => {
  const { valid, entries, problems } = await validate(faulty);
  expect(valid).toBe(false);
  expect(entries.map(({ verdict }) => verdict)).toEqual(["unreadable", "valid", "invalid"]);
  expect(problems.filter(({ severity }) => severity === "error").map(({ path }) => path)).toEqual(["gone", "P3/A/2"]);
});

test("describes each plate, and fails for one that cannot be read", async () => {
  const { status, text } = await run(infoCommand, sound);
  expect(status).toBe(0);
  expect(text).toMatch(/plates\.csv: screen\n.*Plates or images +2.*P1: plate.*Listed batch +one.*P2\/A\/1\/0: image/s);
  expect(await run(infoCommand, faulty)).toMatchObject({ status: 2, text: expect.stringContaining("P3: plate") });
});

test("serves a list with the stores that it names, wherever they are, and nothing else", async () => {
  vi.stubEnv("HOME", root);
  const [list, far] = [join(root, "lists #1/all.csv"), join(root, "bucket/sound")];
  const lines = ["up,../faulty/P2.ome.zarr/0", `path,${far}/P1.ome.zarr`, `url,${pathToFileURL(far)}/P2.ome.zarr`];
  const more = ["home,~/bucket/sound/P1.ome.zarr", "link,link.zarr", "inner,inner/more.tsv"];
  const others = ["folder,../faulty", "notes,notes.json", "private,private"];
  put(list, ["name,path", ...lines, ...more, ...others].join("\n"));
  put(join(root, "lists #1/inner/more.tsv"), "nested\t../../faulty/P2.ome.zarr");
  symlinkSync(`${far}/P2.ome.zarr`, join(root, "lists #1/link.zarr"));
  for (const name of ["notes.json", "private/a", "other.csv"]) put(join(root, "lists #1", name), "{}");
  for (const path of [list, `${far}/P1.ome.zarr`]) writeGroup(`${path}.overview`, {});
  const { plates, statusOf } = await viewing(await targetOf(list));
  expect(plates).toEqual(["up", "path", "url", "home", "link", "nested"]);
  const beside = `${root}/lists%20%231`;
  for (const path of [`${beside}/all.csv`, `${far}/P1.ome.zarr`])
    expect(await statusOf(`${path}.overview/.zgroup`)).toBe(200);
  for (const path of ["", "notes.json", "private/a", "other.csv", "../faulty/P3.ome.zarr/.zattrs"])
    expect(await statusOf(`${beside}/${path}`), path).toBe(404);
  rmSync(`${far}/P1.ome.zarr.overview`, { recursive: true });
});

test("serves a folder of plates as a screen, with its overview", async () => {
  writeGroup(join(root, "faulty.overview"), {});
  const { plates, statusOf } = await viewing(await targetOf(join(root, "faulty")));
  expect(plates).toEqual(["P2", "P3"]);
  expect(await statusOf("faulty.overview/.zgroup")).toBe(200);
});

test("serves a list or a prefix of a private bucket", async () => {
  put(join(root, "bucket/lists/a.csv"), "url\n../sound/P1.ome.zarr\ns3://bucket/sound/P2.ome.zarr\n../sound");
  const s3 = await serveBuckets(root);
  servers.push(s3);
  vi.stubEnv("HOME", root);
  for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) vi.stubEnv(name, undefined);
  vi.stubEnv("AWS_ACCESS_KEY_ID", LASTING.accessKeyId);
  vi.stubEnv("AWS_SECRET_ACCESS_KEY", LASTING.secretAccessKey);
  const view = async (source) => viewing(await bucketTarget({ scheme: "", source }, { "endpoint-url": s3.url }));
  const listed = await view("s3://bucket/lists/a.csv");
  expect(listed.plates).toEqual(["P1", "P2"]);
  expect(await listed.statusOf("sound/plates.csv")).toBe(404);
  expect((await view("s3://bucket/sound")).plates).toEqual(["P1", "P2"]);
});
