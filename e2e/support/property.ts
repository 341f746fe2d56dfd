import fc from "fast-check";

/** Checks a property with a fixed seed, so that a failure comes back on every run. */
export const forAll = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 150 });
export const forAllAsync = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 1, numRuns: 60 });

export const whole = (min, max) => fc.integer({ min, max });
/** Eighths, which add up without rounding. */
export const coordinate = whole(-800, 800).map((n) => n / 8);
export const point = fc.tuple(coordinate, coordinate);
export const size = fc.tuple(whole(1, 200), whole(1, 200));
export const rect = fc.tuple(point, size).map(([[x, y], [w, h]]) => ({ x0: x, y0: y, x1: x + w, y1: y + h }));
export const pairsOf = (items) => items.flatMap((a, i) => items.slice(0, i).map((b) => [a, b]));
export const asJson = (value) => JSON.parse(JSON.stringify(value));
