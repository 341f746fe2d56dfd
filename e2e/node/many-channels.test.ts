import { expect, test } from "vitest";
import { openSource } from "../../src/data/formats/open";
import { readChunk } from "../../src/data/formats/read-chunk";
import { nodeStoreOf } from "../../src/data/stores/node-source";
import { FirstPicture } from "../../src/engine/opening/first-picture";
import { sampleSource } from "../../src/engine/opening/off-screen";
import { openScene } from "../../src/engine/scene/open-scene";
import { memory } from "./reading/builders";

/** Opens an image whose channel `c` holds `c + 1` and `c + 1001`, and counts how often its settings change. */
async function open(count: number) {
  const axes = [..."cyx"].map((name) => ({ name, type: name === "c" ? "channel" : "space" }));
  const datasets = [{ path: "0", coordinateTransformations: [{ type: "scale", scale: [1, 1, 1] }] }];
  const shape = [count, 2, 8];
  const values = Uint16Array.from({ length: 16 * count }, (_, i) => (i >> 4) + 1 + (i % 16 < 8 ? 0 : 1000));
  const files = {
    ".zgroup": { zarr_format: 2 },
    ".zattrs": { multiscales: [{ version: "0.4", axes, datasets }] },
    "0/.zarray": {
      zarr_format: 2,
      shape,
      chunks: shape,
      dtype: "<u2",
      compressor: null,
      filters: null,
      fill_value: 0,
      order: "C",
    },
    "0/0.0.0": new Uint8Array(values.buffer),
  };
  const { signal } = new AbortController();
  const source = sampleSource(
    (task) => task(signal),
    (...chunk) => readChunk(...chunk, signal),
  );
  const report = (problem) => expect.fail(problem.message);
  const dataset = await openSource(nodeStoreOf(memory(files)), {});
  const scene = await openScene(dataset, { id: "", schedule: source.schedule, report, onSceneChange() {} });
  let changes = 0;
  const environment = { source, report, onChange: () => changes++, edits: () => ({ layer: {}, position: {} }) };
  const picture = new FirstPicture(scene, undefined, await scene.samples(undefined), "uint16", environment);
  await picture.settled();
  return { changes, windows: Object.values(picture.mixing.channels).map(({ window }) => window) };
}

test("each of 4,096 channels gets its own window, in no more changes of the settings than 256 take", async () => {
  const [few, many] = [await open(256), await open(4096)];
  expect(many.windows).toEqual(Array.from({ length: 4096 }, (_, c) => [c + 1, c + 1001]));
  expect(many.changes).toBe(few.changes);
});
