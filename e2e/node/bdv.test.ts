import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { mapPoint, openDataset, routeBetween } from "../../src/entries/data-node";
import { directoryHandle, pickedFiles } from "./reading/browser-files";
import { CORPUS, under } from "./reading/builders";
import { fixture, geometry, n5, n5Array, n5Block, pixels, source } from "./reading/containers";
import { serve } from "./reading/faulty-server";

const H5 = readFileSync(fixture("hdf5/bdv.h5"));
const CALIBRATION = "0.5 0 0 0 0 0.5 0 0 0 0 2 0";
const shift = (x: number) => `1 0 0 ${x} 0 1 0 0 0 0 1 0`;

/** `setups` are [channel, tile]. */
function spim(setups, chain, { loader = "hdf5", path = "bdv.h5", missing = "" } = {}) {
  const list = setups.map(
    (
      [channel, tile],
      id,
    ) => `<ViewSetup><id>${id}</id><size>6 4 2</size><voxelSize><unit>um</unit><size>0.5 0.5 2</size></voxelSize>
      <attributes><channel>${channel}</channel><tile>${tile}</tile></attributes></ViewSetup>`,
  );
  const views = setups.flatMap(([, tile], id) =>
    [0, 1].map((time) => {
      const transforms = chain(tile, time).map((rows) => `<ViewTransform><affine>${rows}</affine></ViewTransform>`);
      return `<ViewRegistration timepoint="${time}" setup="${id}">${transforms.join("")}</ViewRegistration>`;
    }),
  );
  return `<SpimData><BasePath type="relative">.</BasePath><SequenceDescription>
    <ImageLoader format="bdv.${loader}"><${loader} type="relative">${path}</${loader}></ImageLoader>
    <ViewSetups>${list.join("")}<Attributes name="channel"><Channel><id>1</id><name>GFP</name></Channel></Attributes></ViewSetups>
    <Timepoints type="pattern"><integerpattern>0-1:1</integerpattern></Timepoints><MissingViews>${missing}</MissingViews>
    </SequenceDescription><ViewRegistrations>${views.join("")}</ViewRegistrations></SpimData>`;
}

const dropped = (xml: string) => ({ files: [new File([xml], "a.xml"), new File([H5], "bdv.h5")] });
const TWO_CHANNELS = [
  [0, 0],
  [1, 0],
];

test("setups that lie alike are channels, the last transform applies first, and int16 is uint16", async () => {
  const xml = spim(TWO_CHANNELS, () => [shift(10), CALIBRATION], { missing: '<View setup="0" timepoint="0"/>' });
  const { url } = await serve({ "a.xml": xml, "bdv.h5": H5 });
  for (const from of [dropped(xml), `${url}/a.xml`]) {
    const image = await (await openDataset(from)).image();
    expect(geometry(image)).toEqual([
      "t c z:micrometer y:micrometer x:micrometer",
      "1,1,2,0.5,0.5 + 0,0,0,0,10",
      "1,1,2,1,1 + 0,0,0,0.25,10.25",
    ]);
    expect(await pixels(image, 1, [null, null, 0, 0, 0])).toEqual([0, 40100, 41000, 41100]);
  }
});

test("tiles are images in one space, which can change with time", async () => {
  const xml = spim([...TWO_CHANNELS, [1, 1]], (tile, time) => [shift(tile * (3 + time)), CALIBRATION]);
  const { root } = await source(dropped(xml));
  expect(root).toMatchObject({
    kind: "collection",
    names: { setup0: "tile 0", setup2: "tile 1" },
    channels: { names: ["Channel 0", "GFP"], byImage: { setup0: [0, 1], setup2: [1] } },
  });
  const corner = (space) => mapPoint(routeBetween(space, space.images[1].system, "world").mapping, [0, 0, 1, 0, 2]);
  expect([corner(root.space), corner(root.spaceAt(1))]).toEqual([
    [0, 0, 2, 0, 4],
    [0, 0, 2, 0, 5],
  ]);
  expect(await pixels(await (await openDataset(dropped(xml))).image("setup2"), 0, [1, 0, 0, 0, 0])).toEqual([41200]);
});

test("over N5, in a picked folder", async () => {
  const nodes = {
    setup0: { dataType: "uint8", downsamplingFactors: [[1, 1, 1]] },
    "setup0/timepoint0": { resolution: [9, 9, 9] },
  };
  const files = {
    "a.xml": spim([[0, 0]], () => [CALIBRATION], { loader: "n5", path: "a.n5" }),
    ...under(
      "a.n5",
      n5({ ...nodes, "setup0/timepoint0/s0": n5Array([2, 1, 1]), "setup0/timepoint1/s0": n5Array([2, 1, 1]) }),
    ),
    "a.n5/setup0/timepoint1/s0/0/0/0": n5Block([2, 1, 1], [5, 6]),
  };
  for (const from of [directoryHandle(files), { files: pickedFiles(files) }]) {
    const image = await (await openDataset(from)).image();
    expect([image.levels[0].scale, await pixels(image)]).toEqual([
      [1, 2, 0.5, 0.5],
      [0, 0, 5, 6],
    ]);
  }
});

test("HDF5 without its XML has its setups as channels", async () => {
  const image = await (await openDataset(fixture("hdf5/bdv.h5"))).image();
  expect([image.levels[0].shape, await pixels(image, 0, [1, 3, 0, 0, 0])]).toEqual([[2, 4, 2, 4, 6], [41300]]);
});

test.each([
  ["bdv_invalid", "<OME/>"],
  ["bdv_invalid", spim(TWO_CHANNELS, () => ["1 2 3"])],
  ["bdv_invalid", spim(TWO_CHANNELS, () => []).replace("0-1:1", "0-999999999")],
  ["bdv_unsupported", spim(TWO_CHANNELS, () => [], { loader: "klb" })],
  ["linked_file_not_found", spim(TWO_CHANNELS, () => [], { path: "gone.h5" })],
  ["path_outside_store", spim(TWO_CHANNELS, () => [], { path: "../bdv.h5" })],
])("refuses with %s", async (code, xml) => {
  await expect(openDataset(dropped(xml))).rejects.toMatchObject({ code });
});

describe.skipIf(!CORPUS)("files from Fiji and pybdv", () => {
  test.each([
    ["hdf5-bdv-cells/xyc-fluo-cells-bdv-hdf5.xml", [3, 1, 512, 512]],
    ["hdf5-bdv-movie/mir-stack-movie.xml", [3, 13, 113, 93]],
    ["n5-bdv-volume/image.xml", [256, 256, 256]],
  ])("%s", async (path, shape) => {
    const dataset = await openDataset(join(CORPUS, path));
    expect([dataset.kind, (await dataset.image()).levels[0].shape]).toEqual(["image", shape]);
  });
});
