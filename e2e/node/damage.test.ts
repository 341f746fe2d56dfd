import { expect, test } from "vitest";
import { openDataset } from "../../src/entries/data-node";
import { validate } from "../../src/entries/validation-node";
import { DAMAGE, damagedChunks } from "../support/damage";
import { memory, multiscale, zarray } from "./reading/builders";

test.each(["blosc-zstd-shuffle", "blosc-blosclz-bitshuffle", "zstd", "lz4", "gzip", "bz2", "xz-crc64", "adler32"])(
  "the reader and the validator name the same damaged chunks of %s",
  async (name) => {
    const { shape, compressors } = DAMAGE[name].encoding;
    const cases = damagedChunks(DAMAGE[name]).slice(0, 40);
    const more = { dtype: "<u2", compressor: { id: compressors[0].name }, dimension_separator: "/" };
    const store = memory({
      ".zgroup": { zarr_format: 2 },
      ".zattrs": { multiscales: [multiscale()] },
      "0/.zarray": zarray([cases.length, ...shape], [1, ...shape], more),
      ...Object.fromEntries(cases.map(({ bytes }, row) => [`0/${row}/0`, bytes])),
    });
    const image = await (await openDataset(store)).image();
    const named: string[] = [];
    for (const row of cases.keys()) {
      await image.read(0, [row, 0]).catch(({ code, path }) => code === "chunk_corrupt" && named.push(path));
    }
    const refused = [...cases.keys()].filter((row) => cases[row].verdict === null).map((row) => `0/${row}/0`);
    expect(named).toEqual(expect.arrayContaining(refused));

    const { problems } = await validate(store);
    const messages = problems
      .filter(({ code }) => code === "chunk_corrupt")
      .flatMap((problem) => problem.occurrences ?? [problem])
      .map(({ message }) => /"(0\/\d+\/0)"/.exec(message)[1]);
    expect(messages.sort()).toEqual(named.sort());
  },
);
