export type Rgb = [red: number, green: number, blue: number];

/** "#rrggbb" from 3, 6 or 8 hex digits, with or without "#"; alpha is dropped. */
export function normalizeColor(text: string): string | undefined {
  const digits = /^#?([0-9a-f]{3}|[0-9a-f]{6}|[0-9a-f]{8})$/.exec(text.trim().toLowerCase())?.[1];
  if (!digits) return undefined;
  return `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits.slice(0, 6)}`;
}

export function toRgb(color: string): Rgb {
  const value = Number.parseInt(color.slice(1), 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

export function toHex(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** `hue` in turns; saturation and value from 0 to 1. */
export function fromHsv(hue: number, saturation = 1, value = 1): Rgb {
  const part = (offset: number) => {
    const k = (offset + (hue - Math.floor(hue)) * 6) % 6;
    return Math.round(255 * value * (1 - saturation * Math.max(0, Math.min(k, 4 - k, 1))));
  };
  return [part(5), part(3), part(1)];
}
