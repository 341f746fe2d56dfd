import { toRgb } from "../../model/color";
import { type DType, isFloat, nominalRange } from "../../model/dtype";
import { clamp } from "../../model/geometry";
import { FAMILIES } from "../../model/rendering";
import type { ChannelStyle } from "./frame";

export const needsCurves = (style: ChannelStyle) =>
  style.family !== "linear" || style.inverted || style.noiseReduction || style.table !== undefined;

/** A float32 cannot tell 2^40 from 2^40 + 1, so the shader subtracts the window's start in the stored type. */
function windowUniforms([start, end]: [number, number], dtype: DType) {
  if (isFloat(dtype)) {
    // float64 is rescaled so that the window lies near 1, well inside the range of float32.
    const size = Math.max(Math.abs(start), Math.abs(end)) || 1;
    const exponentShift = dtype === "float64" ? clamp(Math.floor(Math.log2(size)), -1000, 1000) : 0;
    const scaled = start / 2 ** exponentShift;
    const gain = clamp(2 ** exponentShift / (end - start), -1e37, 1e37);
    return { startParts: [Math.fround(scaled), scaled - Math.fround(scaled)], startBits: [0, 0], exponentShift, gain };
  }
  // An empty window is a threshold.
  const from = start === end ? end - 1e-3 : start;
  const [lowest, highest] = nominalRange(dtype);
  // The largest 64-bit integers round up, out of range, as doubles.
  const whole = clamp(Math.floor(from), lowest, highest > 2 ** 53 ? highest - 4096 : highest);
  const unsigned = BigInt(whole) - BigInt(lowest);
  return {
    startParts: [Number(unsigned), from - whole],
    startBits: [Number(unsigned & 0xffffffffn), Number(unsigned >> 32n)],
    exponentShift: 0,
    gain: clamp(1 / (end - from), -1e37, 1e37),
  };
}

export function channelUniforms(style: ChannelStyle, dtype: DType, opacity: number) {
  return {
    ...windowUniforms(style.window, dtype),
    color: toRgb(style.table ? "#ffffff" : style.color).map((part) => (part / 255) * opacity),
    family: FAMILIES.indexOf(style.family),
    coefficient: style.coefficient,
    steepness: Math.min(255 ** style.coefficient, 1e30),
    options: [style.noiseReduction, style.inverted, style.table !== undefined].map(Number),
  };
}
