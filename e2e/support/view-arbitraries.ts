// Valid channel settings and view patches, for property tests.
import fc from "fast-check";
import { asJson, coordinate, point, whole } from "./property";

const hex = (length) =>
  fc.string({ unit: fc.constantFrom(..."0123456789abcdef"), minLength: length, maxLength: length });
const some = (model) => fc.record(model, { requiredKeys: [] });
export const text = fc.oneof(
  fc.string({ unit: "grapheme", minLength: 1 }),
  fc.constantFrom("a+b %20&c=#", "[1:2, 3:4]", "12", "True"),
);

export const CHANNEL = {
  visible: fc.boolean(),
  label: text,
  color: hex(6).map((digits) => `#${digits}`),
  lut: fc.constantFrom(null, "fire", "Mine.lut"),
  window: fc.tuple(coordinate, fc.double({ noNaN: true, noDefaultInfinity: true })),
  family: fc.constantFrom("linear", "polynomial", "exponential", "logarithmic"),
  coefficient: whole(1, 80).map((n) => n / 16),
  inverted: fc.boolean(),
  noiseReduction: fc.boolean(),
};
export const groups = fc.array(fc.record({ name: text, visible: fc.boolean(), channels: fc.subarray([0, 1, 2]) }), {
  maxLength: 3,
});
export const mode = fc.constantFrom("max", "min", "mean");

const layer = some({
  source: text,
  opacity: fc.constantFrom(0, 0.5, 1),
  acquisition: whole(0, 3),
  channels: fc.dictionary(fc.constantFrom("0", "1", "59"), some(CHANNEL)),
  groups,
});

export const viewPatch = some({
  camera: some({ center: point, scale: fc.double({ min: 1e-9, max: 1e9, noNaN: true }) }),
  plane: fc.constantFrom("xy", "xz", "yz"),
  position: fc.dictionary(fc.constantFrom("z", "t", "angle"), whole(0, 99)),
  projection: fc.option(fc.record({ axis: fc.constant("z"), from: whole(0, 4), to: whole(4, 9), mode })),
  plate: some({ field: fc.option(whole(0, 8)), wells: fc.subarray(["A/1", "B/2"]) }),
  layers: fc.array(layer, { maxLength: 3 }),
}).map(asJson);
