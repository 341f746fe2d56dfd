import { corpusEntries, wronglyDrawn } from "../support/corpus-probes";
import { writeFile, writeGroup, writeVolume } from "../support/n5-writer";
import { expectPicture, pattern, patternAt } from "../support/pattern";
import { expect, test } from "../support/test";

test("the corpus's BigDataViewer documents show the values of the arrays that they name", async ({
  app,
  page,
  corpus,
}) => {
  // Each document's entry, and the indices that its time and channel axes put in front.
  const documents = [
    ["n5-bdv-volume/image", "setup0/timepoint0", []],
    ["n5-bdv-volume/segmentation", "setup0/timepoint0", []],
    ["hdf5-bdv-cells/xyc-fluo-cells-bdv-hdf5", "t00000/s02/0/cells", [2]],
    ["hdf5-bdv-movie/mir-stack-movie", "t00002/s00/0/cells", [2]],
  ];
  const entries = documents.map(([stem, path, front]) => {
    const { probes } = corpusEntries().find(({ source, image }) => source.startsWith(`${stem}.`) && image === path);
    return { source: `${stem}.xml`, probes: probes.map((probe) => ({ ...probe, index: [...front, ...probe.index] })) };
  });
  expect(await wronglyDrawn({ app, page, corpus }, entries)).toEqual([]);
});

const SHAPE = [12, 20, 24];
const [COS, SIN] = [0.96, 0.28];
/** `affine` is the XML's, from pixels to the world; `toPixel` is its inverse, worked out apart. */
const PLACES = [
  { tile: 0, angle: 0, channels: [0, 1], affine: () => "1 0 0 0 0 1 0 0 0 0 1 0", toPixel: (z, y, x) => [z, y, x] },
  {
    tile: 1,
    angle: 0,
    channels: [0, 1],
    affine: (t) => `1 0 0 ${26 + 9 * t} 0 1 0 ${-2 * t} 0 0 1 0`,
    toPixel: (z, y, x, t) => [z, y + 2 * t, x - 26 - 9 * t],
  },
  // Turned about y, as light-sheet angles are, and with only the second channel.
  {
    tile: 0,
    angle: 1,
    channels: [1],
    affine: () => `${COS} 0 ${-SIN} 8 0 1 0 23 ${SIN} 0 ${COS} 0`,
    toPixel: (z, y, x) => [COS * z - SIN * (x - 8), y - 23, COS * (x - 8) + SIN * z],
  },
];
const SETUPS = PLACES.flatMap((place) => place.channels.map((channel) => ({ ...place, channel })));
const valueIn = (setup, time, patterned) => (patterned + 40 * setup + 13 * time) % 256;

function writeStore(folder) {
  const [setups, views] = [[], []];
  for (const [id, { tile, angle, channel, affine }] of SETUPS.entries()) {
    setups.push(`<ViewSetup><id>${id}</id><size>${SHAPE.toReversed().join(" ")}</size>
      <attributes><channel>${channel}</channel><tile>${tile}</tile><angle>${angle}</angle></attributes></ViewSetup>`);
    writeGroup(`${folder}/views.n5/setup${id}`, { dataType: "uint8", downsamplingFactors: [[1, 1, 1]] });
    for (const t of [0, 1]) {
      writeVolume(`${folder}/views.n5/setup${id}/timepoint${t}/s0`, SHAPE, (...at) => valueIn(id, t, pattern(...at)));
      views.push(`<ViewRegistration timepoint="${t}" setup="${id}">
        <ViewTransform type="affine"><affine>${affine(t)}</affine></ViewTransform></ViewRegistration>`);
    }
  }
  writeFile(
    `${folder}/views.xml`,
    `<SpimData><BasePath type="relative">.</BasePath><SequenceDescription>
      <ImageLoader format="bdv.n5"><n5 type="relative">views.n5</n5></ImageLoader>
      <ViewSetups>${setups.join("")}</ViewSetups>
      <Timepoints type="range"><first>0</first><last>1</last></Timepoints>
    </SequenceDescription><ViewRegistrations>${views.join("")}</ViewRegistrations></SpimData>`,
  );
}

const pictureAt = (z, t) => (x, y) => {
  const color = [0, 0, 0];
  for (const [id, { channel, toPixel }] of SETUPS.entries()) {
    const patterned = patternAt(toPixel(z, y, x, t), SHAPE, 0.12);
    if (patterned === null) return null;
    if (patterned) color[channel] = valueIn(id, t, patterned);
  }
  return color;
};

test("tiles, channels, a turned angle and motion over time lie where their affines say", async ({
  app,
  page,
  host,
}, testInfo) => {
  writeStore(testInfo.outputPath());
  const { url } = await host(testInfo.outputPath());
  await page.setViewportSize({ width: 320, height: 240 });
  const channels = { 0: { color: "#ff0000", window: [0, 255] }, 1: { color: "#00ff00", window: [0, 255] } };
  await app.open(`${url}/views.xml`, { view: { layers: [{ channels }] } });
  expect(await app.problems()).toEqual([]);
  for (const [z, t] of [
    [8, 0],
    [4, 1],
  ]) {
    await app.set({ position: { z, t } });
    await expectPicture(app, pictureAt(z, t));
  }

  const { center, scale } = (await app.state()).camera;
  const [picked] = await app.pick(160 + (40 - center[0]) / scale, 120 + (3 - center[1]) / scale);
  const stored = pattern(4, 5, 5);
  expect(picked).toMatchObject({ image: "setup2", values: { 0: valueIn(2, 1, stored), 1: valueIn(3, 1, stored) } });
  // The fitted view has room for where the second tile ends up.
  expect(center[0] + 160 * scale).toBeGreaterThan(58.4);
});
