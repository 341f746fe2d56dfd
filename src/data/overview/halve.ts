import { readBox } from "../../model/block";
import type { Reader } from "../../model/dataset";
import { allocate, samplesOf, toSample } from "../../model/dtype";
import { readChunk } from "../formats/read-chunk";
import type { WritableStore } from "../stores/store";
import { touching, writePlanes } from "./stitch";
import type { Tasks } from "./tasks";

/** Makes a chunk from the four beneath it. Pixels outside every field are left out of the mean, or edges would dim. */
export async function halveChunk(
  reader: Reader,
  out: WritableStore,
  task: Tasks["halve"]["input"],
): Promise<undefined> {
  const { array, finerPath, rects } = task;
  const finer = await reader.array(finerPath);
  const [height, width] = array.chunkShape.slice(-2) as [number, number];
  const [top, left] = [task.row * height * 2, task.column * width * 2];
  const [rows, columns] = [
    Math.min(2 * height, finer.shape.at(-2)! - top),
    Math.min(2 * width, finer.shape.at(-1)! - left),
  ];
  const covered = new Uint8Array(rows * columns);
  for (const { x0, y0, x1, y1 } of rects) {
    const [[firstRow, endRow], [first, end]] = [touching(y0, y1, top, rows), touching(x0, x1, left, columns)];
    for (let y = firstRow; y < endRow && first < end; y++) covered.fill(1, y * columns + first, y * columns + end);
  }
  for (const plane of task.planes) {
    const to = [...plane.map((index) => index + 1), top + rows, left + columns];
    const source = await readBox(finer, [...plane, top, left], to, (coords) =>
      readChunk(reader, finerPath, finer, coords),
    );
    const [sums, counts] = [new Float64Array(height * width), new Uint8Array(height * width)];
    for (let y = 0; y < rows; y++) {
      for (let x = 0; x < columns; x++) {
        const value = Number(source[y * columns + x]);
        if (!covered[y * columns + x] || Number.isNaN(value)) continue;
        sums[(y >> 1) * width + (x >> 1)]! += value;
        counts[(y >> 1) * width + (x >> 1)]!++;
      }
    }
    const data = allocate(array.dtype, height * width);
    const nothing = array.dtype.startsWith("float") ? Number.NaN : 0;
    for (let i = 0; i < data.length; i++)
      samplesOf(data)[i] = toSample(array.dtype, counts[i] ? sums[i]! / counts[i]! : nothing);
    await writePlanes(out, { ...task, planes: [plane] }, [data]);
  }
  return undefined;
}
