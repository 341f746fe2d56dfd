import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ProblemError } from "../../src/base/problem";
import type { Source } from "../../src/data/stores/source";
import { openDataset } from "../../src/entries/data-node";
import { viewInSystem } from "../../src/model/space";
import {
  bytesOf,
  FIXTURES,
  type Files,
  floats,
  group,
  image04,
  image06,
  memory,
  plate04,
  scale,
  sharded,
  systems,
  under,
} from "./reading/builders";

const RUNS = { seed: 6, numRuns: Number(process.env.ZARRSCOPE_RUNS ?? 300), timeout: 5000 };

/** The first pixels of the first image, or the problem. Any other error fails the test. */
async function outcome(source: Source, withSpace = false): Promise<unknown[] | ProblemError> {
  try {
    const dataset = await openDataset(source);
    if (withSpace) viewInSystem(await dataset.space());
    const image = await dataset.image();
    return [
      ...(
        await image.read(
          0,
          image.levels[0]!.shape.map((size) => [0, Math.min(size, 7)]),
        )
      ).data,
    ];
  } catch (error) {
    if (error instanceof ProblemError) return error;
    throw error;
  }
}

const parts = [
  { transformation: scale(2), inputAxes: [0], outputAxes: [1] },
  { type: "identity", input: ["x"], output: ["y"] },
];
const steps = [
  { type: "byDimension", transformations: parts },
  { type: "bijection", forward: { type: "displacements", path: "f" }, inverse: { type: "mapAxis", mapAxis: [1, 0] } },
  {
    type: "affine",
    affine: [
      [1, 2, 3],
      [4, 5, 6],
    ],
  },
];
const edge = { type: "sequence", transformations: steps, input: { path: "a", name: "physical" }, output: "stage" };
const STORES: Files[] = [
  image04(),
  plate04(1),
  { ...sharded("end"), "c/0/0": new Uint8Array(40) },
  image06([{ ...scale(1, 2), input: "physical", output: "world" }], {
    type: "rotation",
    rotation: [
      [0, 1],
      [-1, 0],
    ],
  }),
  {
    "zarr.json": group({ scene: { coordinateSystems: systems("stage"), coordinateTransformations: [edge] } }),
    ...under("a", image06()),
    ...under("f", floats([1, 1, 2], [1, 2])),
  },
];

/** Every place in the documents where a value can be replaced. */
function slotsIn(value: unknown): [holder: Files, key: string][] {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return [];
  return Object.entries(value).flatMap(([key, part]) => [[value as Files, key] as [Files, string], ...slotsIn(part)]);
}

const odd = fc.oneof(
  fc.constantFrom(
    undefined,
    null,
    0,
    -1,
    0.5,
    2 ** 31,
    1e308,
    "",
    "..",
    "__proto__",
    "\ud800",
    "a",
    "0",
    [],
    {},
    [[]],
    { toString: 1 },
  ),
  fc.jsonValue({ maxDepth: 2 }),
);

test("mutated metadata gives pixels or a problem", async () => {
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat()), odd), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.nat(STORES.length - 1), changes, async (store, edits) => {
      const files = structuredClone(STORES[store]!);
      for (const [at, value] of edits) {
        const slots = slotsIn(files);
        const [holder, key] = slots[at % slots.length]!;
        holder[key] = structuredClone(value);
      }
      const result = await outcome(memory(files), store >= 3);
      expect(Array.isArray(result) || result.message.length > 20).toBe(true);
    }),
    { ...RUNS, numRuns: 4 * RUNS.numRuns },
  );
});

const damage = fc.tuple(fc.noBias(fc.nat()), fc.option(fc.integer({ min: 1, max: 255 })));
function damaged(file: Uint8Array, [at, mask]: [number, number | null]): Uint8Array<ArrayBuffer> {
  const bytes = bytesOf(file);
  if (mask === null) return bytes.slice(0, at % bytes.length);
  bytes[at % bytes.length]! ^= mask;
  return bytes;
}

test("a damaged chunk gives pixels or a problem, and never wrong pixels past a checksum", async () => {
  const folder = new URL("codecs.zarr/", FIXTURES);
  const names = readdirSync(folder).filter((name) => !/^(\.|big|nested|f-order)/.test(name));
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...names), damage, async (name, change) => {
      const read = (file: string) => readFileSync(new URL(`${name}/${file}`, folder));
      const result = await outcome(memory({ ".zarray": read(".zarray"), "0.0": damaged(read("0.0"), change) }));
      if (!Array.isArray(result)) expect(result.code).toBe("chunk_corrupt");
      else if (/32$|zlib|gzip|bz2|lzma/.test(name)) expect(result).toEqual(JSON.parse(String(read(".zattrs"))).values);
    }),
    { ...RUNS, numRuns: 2 * RUNS.numRuns },
  );
});

test("a damaged zip gives pixels or a problem", async () => {
  await fc.assert(
    fc.asyncProperty(fc.constantFrom("stored.ozx", "zip64.zip"), damage, async (name, change) => {
      const result = await outcome(new Blob([damaged(readFileSync(new URL(name, FIXTURES)), change)]));
      expect(Array.isArray(result) ? result.length : 35).toBe(35);
    }),
    RUNS,
  );
});
