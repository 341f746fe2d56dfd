interface Unit {
  name: string;
  symbol: string;
  /** In metres or in seconds. */
  size: number;
  aliases?: string[];
}

const METRIC: Unit[] = [
  { name: "kilometer", symbol: "km", size: 1e3 },
  { name: "meter", symbol: "m", size: 1 },
  { name: "millimeter", symbol: "mm", size: 1e-3 },
  { name: "micrometer", symbol: "µm", size: 1e-6, aliases: ["um", "μm", "micron"] },
  { name: "nanometer", symbol: "nm", size: 1e-9 },
  { name: "picometer", symbol: "pm", size: 1e-12 },
];
const LENGTHS: Unit[] = [
  ...METRIC,
  { name: "centimeter", symbol: "cm", size: 1e-2 },
  { name: "decimeter", symbol: "dm", size: 1e-1 },
  { name: "angstrom", symbol: "Å", size: 1e-10 },
  { name: "inch", symbol: "in", size: 0.0254 },
  { name: "foot", symbol: "ft", size: 0.3048 },
  { name: "yard", symbol: "yd", size: 0.9144 },
  { name: "mile", symbol: "mi", size: 1609.344 },
  { name: "femtometer", symbol: "fm", size: 1e-15 },
];
const TIMES: Unit[] = [
  { name: "day", symbol: "d", size: 86400 },
  { name: "hour", symbol: "h", size: 3600, aliases: ["hr"] },
  { name: "minute", symbol: "min", size: 60 },
  { name: "second", symbol: "s", size: 1, aliases: ["sec"] },
  { name: "millisecond", symbol: "ms", size: 1e-3 },
  { name: "microsecond", symbol: "µs", size: 1e-6, aliases: ["us", "μs"] },
  { name: "nanosecond", symbol: "ns", size: 1e-9 },
  { name: "picosecond", symbol: "ps", size: 1e-12 },
  { name: "femtosecond", symbol: "fs", size: 1e-15 },
];

function lookUp(units: Unit[], text: string | undefined): Unit | undefined {
  if (!text) return undefined;
  const lower = text.trim().toLowerCase().replace("metre", "meter");
  const singular = lower.length > 3 ? lower.replace(/s$/, "") : lower;
  return units.find((u) => u.name === singular || u.symbol.toLowerCase() === lower || u.aliases?.includes(singular));
}

/** The specification's name for a unit however it is abbreviated; unknown units stay as they are. */
export function canonicalUnit(text: string): string {
  return (lookUp(LENGTHS, text) ?? lookUp(TIMES, text))?.name ?? text;
}

export const isLengthUnit = (unit: string | undefined) => lookUp(LENGTHS, unit) !== undefined;

/** How many `to` make one `from`; 1 unless both are lengths. */
export function lengthFactor(from: string | undefined, to: string | undefined): number {
  if (from === to) return 1;
  const [a, b] = [lookUp(LENGTHS, from), lookUp(LENGTHS, to)];
  return a && b ? a.size / b.size : 1;
}

export const isKnownUnit = (unit: string | undefined) => isLengthUnit(unit) || lookUp(TIMES, unit) !== undefined;

/** As `lengthFactor`, and for times too. */
export function unitFactor(from: string | undefined, to: string | undefined): number {
  const a = lookUp(TIMES, from);
  const b = lookUp(TIMES, to);
  return a && b ? a.size / b.size : lengthFactor(from, to);
}

export function unitSymbol(unit: string | undefined): string {
  if (!unit || /^pixels?$/i.test(unit)) return "px";
  return (lookUp(LENGTHS, unit) ?? lookUp(TIMES, unit))?.symbol ?? unit;
}

export function formatNumber(value: number, digits = 4): string {
  return Math.abs(value) >= 10 ** digits && Math.abs(value) < 1e21
    ? String(Math.round(value))
    : String(Number(value.toPrecision(digits)));
}

function readable(value: number, unit: string | undefined): { perUnit: number; symbol: string } {
  const known = lookUp(LENGTHS, unit);
  if (!known || value === 0) return { perUnit: 1, symbol: unitSymbol(unit) };
  const metres = Math.abs(value) * known.size * (1 + 1e-9);
  const best = METRIC.find((u) => u.size <= metres) ?? METRIC.at(-1)!;
  return { perUnit: known.size / best.size, symbol: best.symbol };
}

/** A length in the metric unit that suits it: 1500 micrometres read "1.5 mm". */
export function formatLength(value: number, unit: string | undefined): string {
  const { perUnit, symbol } = readable(value, unit);
  return `${formatNumber(value * perUnit)} ${symbol}`;
}

/** The longest bar of 1, 2 or 5 times a power of ten that fits `maxPixels`. */
export function scaleBar(unitsPerPixel: number, unit: string | undefined, maxPixels: number) {
  const { perUnit, symbol } = readable(unitsPerPixel * maxPixels, unit);
  const longest = unitsPerPixel * maxPixels * perUnit * (1 + 1e-9);
  const decade = 10 ** Math.floor(Math.log10(longest));
  const length = decade * ([5, 2].find((step) => step * decade <= longest) ?? 1);
  return { pixels: length / perUnit / unitsPerPixel, label: `${formatNumber(length)} ${symbol}` };
}

/** A table's cell or an object's property, for the user to read. */
export function formatValue(value: unknown): string {
  if (typeof value === "number")
    return Number.isInteger(value) || !Number.isFinite(value) ? String(value) : formatNumber(value, 5);
  return value === null || value === undefined ? "" : typeof value === "object" ? JSON.stringify(value) : String(value);
}
