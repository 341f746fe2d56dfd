// One level of an assembled image as one array, whose chunks come from its members.

import { ProblemError } from "../../../base/problem";
import type { ArrayInfo } from "../../../model/image";
import { digest } from "../zarr/array-metadata";
import type { Assembly } from "./assembly";
import type { Container, StoredArray } from "./container";

export interface LevelArray extends StoredArray {
  chunkName(coords: number[]): string;
}

export async function levelArray(container: Container, assembly: Assembly, level: number): Promise<LevelArray> {
  const { stack, sample = stack.map(() => 0), unsigned } = assembly;
  const { member, crop } = assembly.levels[level]!;
  const firstPath = member(sample)!;
  const { info: first } = await container.array(firstPath);
  const reinterpreted = unsigned && first.dtype === "int16";
  const chunkShape = [...stack.map(() => 1), ...first.chunkShape];
  const info: ArrayInfo = {
    shape: [...stack, ...(crop ?? first.shape)],
    chunkShape,
    dtype: reinterpreted ? "uint16" : first.dtype,
    fill: reinterpreted ? Number(first.fill) & 0xffff : first.fill,
    encoding: {
      ...first.encoding,
      ...(reinterpreted && { type: "uint16" }),
      shape: chunkShape,
      order: [...stack.keys(), ...first.encoding.order.map((axis) => axis + stack.length)],
    },
    signature: digest(JSON.stringify([first.signature, firstPath, stack, crop, reinterpreted])),
  };
  const encoding = JSON.stringify(first.encoding);
  const split = (coords: number[]) => [member(coords.slice(0, stack.length)), coords.slice(stack.length)] as const;
  return {
    info,
    async chunk(coords, signal) {
      const [path, own] = split(coords);
      if (path === undefined) return undefined;
      const array = await container.array(path);
      if (array.info !== first && JSON.stringify(array.info.encoding) !== encoding) {
        const message = `"${path}" differs from "${firstPath}" in type, chunk size or compression, so they cannot be shown as one image. Open it by its own path.`;
        throw new ProblemError("datasets_unlike", path, message);
      }
      const { shape, chunkShape } = array.info;
      return own.every((index, axis) => index * chunkShape[axis]! < shape[axis]!)
        ? array.chunk(own, signal)
        : undefined;
    },
    chunkName(coords) {
      const [path, own] = split(coords);
      return container.chunkName(path ?? firstPath, own);
    },
  };
}
