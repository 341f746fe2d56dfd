// What a layer opens with, from the stored settings to the review of its pixels.
import { describe, expect, test } from "vitest";
import { imageDataset, plateDataset, wellDataset } from "../../../e2e/support/memory-dataset";
import { box, storedImage } from "../../../e2e/support/small-images";
import { atOnce, opened, withOverview } from "../../../e2e/support/small-scenes";
import { sampleSourceOf, tileRig, viewOf } from "../../../e2e/support/tile-rig";
import { dimensionsOf } from "../../model/plane-request";
import { drawnChannels } from "../../model/rendering";
import { FirstPicture } from "./first-picture";
import { reviewOpening } from "./review";

/** A smooth slope from 1000 to 1255. */
const slope = ({ x, y }) => 1000 + x + 16 * y;
const stained = (channels, { rendering, ...more } = {}) =>
  storedImage({
    axes: "cyx",
    shape: [channels.length, 16, 16],
    value: slope,
    rendering: { channels: { ...channels }, ...rendering },
    ...more,
  });
const FITTING = { window: [900, 1300] };

/** Opens a layer, shows its first tiles, and has them judged. */
async function shown(dataset, { layer = {}, asStored } = {}) {
  const { scene, problems, codes } = await opened(dataset, { asStored });
  const samples = await scene.samples(undefined);
  const picture = new FirstPicture(scene, undefined, samples, samples[0].dtype, {
    source: sampleSourceOf(),
    report: (problem) => problems.push(problem),
    onChange() {},
    edits: () => ({ layer, position: {} }),
  });
  const waitingAtFirst = [...picture.waiting];
  await picture.settled();
  const view = viewOf(scene, box(0, 0, 200, 200), { channels: drawnChannels(picture.mixing) });
  await tileRig({ onPixels: (tile, pixels) => picture.onPixels(tile, pixels) }).load(view);
  picture.judge();
  await picture.settled();
  const each = (key) => Object.values(picture.mixing.channels).map((channel) => channel[key]);
  return { picture, scene, samples, waitingAtFirst, each, codes: [...new Set(codes())] };
}
const shownImage = (stored, options) => shown(imageDataset(stored), options);

describe("contrast", () => {
  test("that shows the data stands, and costs no request of its own", async () => {
    const dataset = imageDataset(stained([FITTING]));
    const { each, codes, picture } = await shown(dataset);
    expect([each("window"), codes, picture.judged]).toEqual([[[900, 1300]], [], true]);
    expect(dataset.requests).toEqual(["array 0", "chunk 0/0.0.0"]);
  });

  test("that is not stored comes from each channel's own data, which the channel waits for", async () => {
    const value = (pixel) => slope(pixel) * (1 + pixel.c);
    const { each, codes, waitingAtFirst, picture } = await shownImage(stained([FITTING, {}], { value }));
    expect(each("window").join(" ")).toBe("900,1300 2000,2510");
    expect([codes, waitingAtFirst, picture.waiting.size]).toEqual([[], [1], 0]);
  });

  test.each([
    ["black", [0, 65535]],
    ["saturated", [0, 10]],
  ])(
    "that gives a %s picture is overruled, unless it is wanted as stored or a link sets its own",
    async (_, window) => {
      const outcome = async (options) => {
        const { each, codes } = await shownImage(stained([{ window }]), options);
        return [...each("window"), ...codes];
      };
      expect(await outcome()).toEqual([[1000, 1255], "contrast_overruled"]);
      expect(await outcome({ asStored: { contrast: true } })).toEqual([window]);
      expect(await outcome({ layer: { channels: { 0: FITTING } } })).toEqual([window]);
    },
  );

  test("that is dark only because a channel holds nothing but noise stands", async () => {
    const value = ({ x, y }) => 100 + ((3 * x + 5 * y) % 7);
    const { each, codes } = await shownImage(stained([{ window: [100, 1500] }], { value }));
    expect([each("window"), codes]).toEqual([[[100, 1500]], []]);
  });

  test("is overruled only in the channels at fault, hidden ones too", async () => {
    const hidden = [FITTING, { window: [0, 10] }].map((own) => ({ ...own, visible: false }));
    const { each } = await shownImage(stained([{ window: [0, 65535] }, ...hidden]));
    expect(each("window").join(" ")).toBe("1000,1255 900,1300 1000,1255");
  });

  test("that was stored empty is remarked on, unless a link sets its own", async () => {
    const stored = stained([{}], { rendering: { hasEmptyWindow: true } });
    expect((await shownImage(stored)).codes).toEqual(["contrast_overruled"]);
    expect((await shownImage(stored, { layer: { channels: { 0: FITTING } } })).codes).toEqual([]);
  });

  test("that came from a sample without signal is replaced once a tile with signal is shown", async () => {
    const value = ({ x, y }) => (x >> 3 === 3 && y >> 3 === 0 ? 1000 + x + 8 * y : 0);
    const { each } = await shownImage(stained([{}], { shape: [1, 160, 160], chunks: [1, 8, 8], value }));
    expect(each("window")).toEqual([[1024, 1087]]);
  });

  test("of a further view comes from the channel that it shows", async () => {
    const rendering = { channels: { 0: FITTING, 1: FITTING, 4096: { shows: 1 } } };
    const value = (pixel) => slope(pixel) + 40 * pixel.c;
    const { picture } = await shownImage(stained([{}, {}], { rendering, value }));
    expect(picture.mixing.channels[4096].window).toEqual([1040, 1295]);
  });

  test("is pooled by stain, where fields have their stains in another order", async () => {
    const stains = [
      { label: "DAPI", ...FITTING },
      { label: "GFP", window: [0, 5000] },
    ];
    const { each } = await shown(wellDataset([stained(stains), stained(stains.toReversed())]));
    expect(each("window").join(" ")).toBe("900,1300 0,5000");
  });

  test("is pooled over further wells, where the survey has read only one", async () => {
    const dataset = plateDataset(1, 4, (path) =>
      Array(25).fill(stained([{ window: [1000, path === "A/1" ? 1010 : 1300] }])),
    );
    expect((await shown(dataset)).each("window")).toEqual([[1000, 1300]]);
  });

  test("that differs much between fields is pooled", async () => {
    const fields = [1010, 1300].map((end) => stained([{ window: [1000, end] }]));
    const { each, codes } = await shown(wellDataset(fields));
    expect([each("window"), codes]).toEqual([[[1000, 1300]], ["windows_pooled"]]);
  });

  test("comes from the overview only where that holds values far above the sampled fields'", async () => {
    const windowWith = async (top) => {
      const dataset = plateDataset(1, 2, () => [stained([{}])]);
      const mosaic = { axes: "cyx", shape: [1, 16, 33], value: ({ x }) => (x < 16 ? 1000 : top) };
      withOverview(dataset, [{ name: "0", size: [16, 16], corner: null }], mosaic);
      return (await shown(dataset)).each("window")[0];
    };
    expect([await windowWith(1700), await windowWith(1800)].join(" ")).toBe("1000,1255 1000,1800");
  });
});

describe("channels", () => {
  test("are ticked if the store hides them all, or shows only empty ones", async () => {
    const hidden = { ...FITTING, visible: false };
    expect((await shownImage(stained([hidden, hidden]))).each("visible")).toEqual([true, true]);
    const value = (pixel) => pixel.c * slope(pixel);
    const { each, codes } = await shownImage(stained([FITTING, hidden], { value }));
    expect([each("visible"), codes]).toEqual([[false, true], ["contrast_overruled"]]);
  });

  test("gain a stain that turns up in a well that was only guessed at", async () => {
    const dataset = plateDataset(1, 26, (path) => [stained([{ ...FITTING, label: path === "A/25" ? "RFP" : "DAPI" }])]);
    const { scene, each, picture } = await shown(dataset);
    expect(each("label")).toEqual(["DAPI"]);
    await scene.wells.get("A/25").resolve(atOnce);
    await picture.settled();
    expect([each("label"), scene.wells.get("A/25").pyramid("0").channels]).toEqual([["DAPI", "RFP"], [1]]);
  });

  test("get another colour if the only one with data is black", async () => {
    const value = (pixel) => (pixel.c === 0 ? slope(pixel) : 0);
    const { each } = await shownImage(stained([{ ...FITTING, color: "#000000" }, FITTING], { value }));
    expect(each("color")).toEqual(["#00ff00", "#ff00ff"]);
  });

  test("in a hidden group are shown if nothing else is, as they were ticked", async () => {
    const groups = [{ name: "All", visible: false, channels: [0, 1] }];
    const { picture } = await shownImage(stained([{ ...FITTING, visible: false }, FITTING], { rendering: { groups } }));
    expect(drawnChannels(picture.mixing)).toEqual([1]);
  });

  test("of unlike images in a gallery stay apart, each with its own type and contrast", async () => {
    const images = [stained([{}]), stained([{}], { dtype: "uint8", value: ({ x }) => 10 + x })];
    const { picture, each } = await shown(wellDataset(images, { kind: "collection" }));
    expect([0, 1].map((key) => picture.dtypeOf(key))).toEqual(["uint16", "uint8"]);
    expect(each("window").join(" ")).toBe("1000,1255 10,25");
    expect(each("label")).toEqual(["Channel 1", "Channel 1 (Image 1)"]);
  });

  test("get another colour if all are black, but not if one shows", async () => {
    const black = { ...FITTING, color: "#000000" };
    expect((await shownImage(stained([black, black]))).each("color")).toEqual(["#00ff00", "#ff00ff"]);
    expect((await shownImage(stained([black, FITTING]))).each("color")).toEqual(["#000000", "#ff00ff"]);
  });

  test("leave the greyscale model if it would hide two, and are only remarked on if it hides one", async () => {
    const outcome = async (count) => {
      const stored = stained(Array(count).fill(FITTING), { rendering: { colorModel: "greyscale" } });
      const { picture, codes } = await shownImage(stored);
      return [picture.mixing.colorModel, ...codes];
    };
    expect(await outcome(1)).toEqual(["greyscale"]);
    expect(await outcome(2)).toEqual(["greyscale", "greyscale_hides_channel"]);
    expect(await outcome(3)).toEqual(["color", "contrast_overruled"]);
  });

  test("are matched across fields by name, and a new stain takes its contrast from a field that has it", async () => {
    const fields = [
      stained([{ label: "DAPI" }, { label: "GFP" }]),
      stained([{ label: "RFP" }, { label: "dapi" }], { value: (pixel) => slope(pixel) + (pixel.c ? 0 : 5000) }),
    ];
    const { each, samples, codes } = await shown(wellDataset(fields));
    expect([each("label"), codes]).toEqual([["DAPI", "GFP", "RFP"], ["channels_differ"]]);
    expect(samples.map(({ channels }) => channels)).toEqual([undefined, [2, 0]]);
    expect(each("window").join(" ")).toBe("1000,1255 1000,1255 6000,6255");
    expect(new Set(each("color")).size).toBe(3);
    expect((await shown(wellDataset(fields), { asStored: { channels: true } })).each("label")).toEqual(["DAPI", "GFP"]);
  });
});

test("an empty opening plane gives way to one with data, unless it is wanted as stored", async () => {
  const value = (pixel) => (pixel.z === 7 ? slope(pixel) : 0);
  const stored = storedImage({ axes: "zyx", shape: [9, 16, 16], chunks: [1, 16, 16], value });
  const { picture, each, codes } = await shownImage(stored);
  expect([picture.plane.position, each("window"), codes]).toEqual([{ z: 7 }, [[1000, 1255]], ["plane_overruled"]]);
  expect((await shownImage(stored, { asStored: { plane: true } })).picture.plane.inImages).toEqual({ z: 4 });
});

test("the search of an empty stack for a plane with data stops after 200 chunks", async () => {
  const dataset = imageDataset(
    storedImage({ axes: "tzyx", shape: [50, 50, 6, 6], chunks: [1, 1, 2, 2], value: () => 0 }),
  );
  const { picture, codes } = await shown(dataset);
  expect([picture.plane.inImages, codes]).toEqual([{ t: 0, z: 25 }, []]);
  expect(new Set(dataset.requests).size).toBeLessThan(200);
});

test("the opening plane is the first on which half of the images have data", async () => {
  const field = (...planes) =>
    storedImage({
      axes: "zyx",
      shape: [3, 16, 16],
      chunks: [1, 16, 16],
      value: (at) => (planes.includes(at.z) ? slope(at) : 0),
    });
  const planeOf = async (...fields) => {
    const images = await (await opened(wellDataset(fields))).scene.samples(undefined);
    const subject = {
      mixing: { channels: { 0: { visible: true } }, groups: [], colorModel: "color" },
      kinds: [],
      axes: dimensionsOf(images).filter(({ role }) => role === "z"),
      position: { z: 1 },
      may: { move: true },
      imagesWith: () => images,
    };
    return (await reviewOpening(subject, sampleSourceOf())).position.z;
  };
  expect(await planeOf(field(1, 2), field(2))).toBe(1);
  expect(await planeOf(field(1, 2), field(2), field(2))).toBe(2);
});
