import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { zarrscope } from "../support/command";
import { fullPlate, writePlate } from "../support/synthetic";
import { expect, test } from "../support/test";

test("an indexed plate of many channels takes contrast from its one hit, in under 100 requests", async ({
  app,
  host,
}) => {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  const field = (well) => ({
    axes: "cyx",
    shape: [12, 16, 16],
    chunks: [1, 16, 16],
    dtype: "uint16",
    channels: undefined,
    value: ({ c, x }) => (c === 1 && well === 10 ? 3000 : 100 + x),
  });
  writePlate(
    join(folder, "p.zarr"),
    fullPlate(6, 8, (well) => [field(well)]),
  );
  expect((await zarrscope("index", join(folder, "p.zarr"))).status).toBe(0);
  const { url, log } = await host(folder);
  await app.open(`${url}/p.zarr`);
  const { channels } = (await app.state()).layers[0];
  expect([channels[0].window[1], channels[1].window[1]]).toEqual([115, 3000]);
  expect(log.length).toBeLessThan(100);
  rmSync(folder, { recursive: true });
});
