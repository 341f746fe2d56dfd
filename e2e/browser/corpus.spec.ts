import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openDataset } from "../../dist/lib/node/data.js";
import { expect, expectNear, grey, test } from "../support/drawing";
import { indicesOf, range } from "../support/synthetic";
import { CORPUS } from "../support/test";

test.use({ viewport: { width: 201, height: 151 } });

for (const name of [
  "plate-384-imagexpress",
  "plate-cardiomyocytes",
  "idr-6001240",
  "fractal-nuclei",
  "timelapse-segmentation",
]) {
  test(`${name} draws and picks the values that Python reads`, async ({ app, corpus, show }) => {
    const all = JSON.parse(readFileSync(join(CORPUS, "expected.json"), "utf8"));
    const entries = all.filter(({ source }) => source.startsWith(`${name}/`) && !source.includes("/labels/"));
    expect(entries.length).toBeGreaterThan(0);
    for (const { source, image, axes, shape, probes } of entries) {
      await show(`${corpus.url}/${source}`);
      const screen = await app.screen();
      const colors = new Set([...indicesOf([screen.width, screen.height])].map((at) => `${screen.at(...at)}`));
      expect(colors.size, "colours on opening").toBeGreaterThan(10);
      expect((await app.problems()).filter(({ severity }) => severity === "error")).toEqual([]);
      await app.call("focus", image);
      const { center } = (await app.state()).camera;
      const { levels } = await (await openDataset(join(CORPUS, source))).image(image);
      for (const { level, index, value } of probes) {
        const { c = 0, y, x, ...position } = Object.fromEntries(axes.map((axis, i) => [axis, index[i]]));
        const along = (axis, at) =>
          (at + 0.5) * levels[level].scale.at(axis) - (shape.at(axis) * levels[0].scale.at(axis)) / 2;
        const own = (i) => ({ visible: i === c, color: "#ffffff", lut: null, window: [value - 10, value + 7] });
        await app.set({
          position,
          camera: {
            center: [center[0] + along(-1, x), center[1] + along(-2, y)],
            scale: levels[level].scale.at(-1) * 0.8,
          },
          layers: [
            {
              channels: Object.fromEntries(
                range(axes.includes("c") ? shape[axes.indexOf("c")] : 1).map((i) => [i, own(i)]),
              ),
            },
          ],
        });
        expect(await app.pick(100.5, 75.5)).toMatchObject([
          { image, level, index: { ...position, y, x }, values: { [c]: value } },
        ]);
        expectNear((await app.screen()).at(100, 75), grey(150), 2);
      }
    }
  });
}
