import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { digestOf, zarrscope } from "../support/command";
import { image04, plate04, under } from "./reading/builders";
import { serve } from "./reading/faulty-server";

const PLATE = under("p.zarr", {
  ...plate04(4),
  "A/1/.zattrs": { well: { images: [{ path: "0" }, { path: "1" }] } },
  ...under("A/1/1", image04()),
  "A/1/0/labels/.zattrs": { labels: [] },
});
const isChunk = (key) => /\/0\/0\/\d[/.]\d$/.test(key);

async function index(behaviour) {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const out = join(folder, "out");
  const result = await zarrscope("index", `${(await serve(PLATE, behaviour)).url}/p.zarr`, "--out", out, "--jobs", "2");
  return { ...result, digest: existsSync(out) ? digestOf(join(out, "0")) : undefined };
}

test("index writes the same overview where absent keys are refused", async () => {
  const [plain, refusing] = [await index({}), await index({ absent: 403 })];
  expect([plain.status, refusing.status, refusing.digest]).toEqual([0, 0, plain.digest]);
});

describe.each([undefined, 403] as const)("where absent keys get %s", (absent) => {
  test.each([403, 401, 404, "page"])("index writes nothing once access lapses with %s", async (refusal) => {
    let lapsed = false;
    const fault = ({ key }) => {
      lapsed ||= isChunk(key);
      return lapsed ? refusal : undefined;
    };
    const { status, stderr, digest } = await index({ absent, fault });
    expect([status, digest]).toEqual([2, undefined]);
    expect(stderr).toMatch(/refused access|web page|vanished|does not exist/);
  });

  test("index writes nothing if only the metadata may be read", async () => {
    const { status, stderr, digest } = await index({ absent, fault: ({ key }) => (/\d$/.test(key) ? 403 : undefined) });
    expect([status, digest]).toEqual([2, undefined]);
    expect(stderr).toMatch(/refused/);
  });

  test.each(["info", "validate"])("%s does not pass for complete once access lapses", async (command) => {
    let lapsed = false;
    const fault = ({ key }) => {
      lapsed ||= key.includes("labels");
      return lapsed ? 403 : undefined;
    };
    const result = await zarrscope(command, `${(await serve(PLATE, { absent, fault })).url}/p.zarr`);
    expect(result.status).toBe(2);
    expect(result.stdout + result.stderr).toContain("refused access");
  });
});

test("validate names a refusal of all chunks", async () => {
  const { url } = await serve(PLATE, { absent: 403, fault: ({ key }) => (/\d$/.test(key) ? 403 : undefined) });
  const { problems } = JSON.parse((await zarrscope("validate", `${url}/p.zarr`, "--json")).stdout);
  expect(problems.map(({ code }) => code)).toContain("chunks_denied");
});

test("index does not lay fields on a grid because their positions were withheld", async () => {
  const { status, digest } = await index({ fault: ({ key }) => (key.endsWith("ome.xml") ? 403 : undefined) });
  expect([status, digest]).toEqual([2, undefined]);
});
