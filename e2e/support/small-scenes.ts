// Scenes over a `memoryDataset`, with no queue.
import { openScene } from "../../src/engine/scene/open-scene";
import { DEFAULT_PLATE_OPTIONS } from "../../src/model/plate";
import { imageDataset, memoryDataset, plateDataset } from "./memory-dataset";
import { box, planeAt, storedImage } from "./small-images";

export const EVERYWHERE = box(-1e12, -1e12, 1e12, 1e12);

export const atOnce = (task) => task(new AbortController().signal);

export const requestFor = ({ plane = planeAt(), acquisition, ...options } = {}) => ({
  plane,
  acquisition,
  options: { ...DEFAULT_PLATE_OPTIONS, ...options },
});

/** `problems` and `changes` collect what the scene says. `images` lists all that it places. */
export async function opened(dataset, options = {}) {
  const problems = [];
  const changes = [];
  const scene = await openScene(dataset, {
    id: "source",
    schedule: atOnce,
    report: (problem) => problems.push(problem),
    onSceneChange: (change) => changes.push(change),
    ...options,
  });
  const images = (request = requestFor()) => scene.select(request, EVERYWHERE, 0).flatMap((group) => group.images);
  const codes = () => problems.map(({ code }) => code);
  return { dataset, scene, problems, codes, changes, images };
}

/** A lone image whose outer corner is at the origin, unless it has a scale or translation of its own. */
export async function openedImage(description, options) {
  const source = await opened(imageDataset(storedImage({ translation: { x: 0.5, y: 0.5 }, ...description })), options);
  const [placed] = source.images();
  return { ...source, placed, pyramid: placed.pyramid };
}

/** One row of 13 wells. The survey takes 12 of them, which leaves `GUESSED_WELL` to be presumed from those. */
export const rowOfWells = (fieldsOf) => plateDataset(1, 13, fieldsOf);
export const GUESSED_WELL = "A/7";

/** Gives a plate an overview. `footprints` are those of every well, and `mosaic` describes the stitched image. */
export function withOverview(dataset, footprints, mosaic, copy = dataset) {
  const stored = storedImage(mosaic);
  const { plate } = dataset.root;
  const overview = {
    copy,
    reader: memoryDataset(undefined, { mosaic: stored }),
    unit: undefined,
    footprints: new Map(plate.wells.map(({ path }) => [path, footprints])),
    survey: [plate.wells[0].path],
    mosaics: [{ ...stored, path: "mosaic", acquisition: undefined, starts: {}, uncovered: new Set() }],
    plate,
  };
  dataset.overview = async () => overview;
  return overview;
}
