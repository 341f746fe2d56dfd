// A screen of `memoryDataset`s.
import { ProblemError } from "../../src/base/problem";
import { ScreenDataset } from "../../src/data/formats/screen/dataset";
import { plateDataset } from "./memory-dataset";
import { storedImage } from "./small-images";

/** Wells of one field of `side` pixels, so cells are `side × scale` wide. `stains` name the channels. */
export function stainedPlate({
  rows = 2,
  columns = 3,
  side = 100,
  scale = 1,
  unit = "micrometer",
  stains = ["DNA"],
} = {}) {
  const rendering = { channels: { ...stains.map((label) => ({ label, window: [0, 100] })) } };
  const field = { axes: "cyx", shape: [stains.length, side, side], scale: { x: scale, y: scale }, rendering };
  return plateDataset(rows, columns, () => [storedImage({ ...field, unit: unit ?? undefined })]);
}

/** `datasets` go by name; one that is undefined is listed but not there. `opened` lists those that were asked for. */
export function screenDataset(datasets, cellsOf = () => ({})) {
  const opened = [];
  const entries = Object.keys(datasets).map((name, i) => ({ name, address: name, folder: name, cells: cellsOf(i) }));
  const dataset = new ScreenDataset({
    name: "screen",
    entries,
    columns: Object.keys(cellsOf(0)),
    overview: undefined,
    report() {},
    locate: () => undefined,
    async open({ name }) {
      opened.push(name);
      if (!datasets[name]) throw new ProblemError("not_found", "", "Nothing is there.");
      return { dataset: datasets[name] };
    },
  });
  return Object.assign(dataset, { opened });
}

export const manyPlates = (count, make = () => stainedPlate()) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`P${i + 1}`, make(i)]));
