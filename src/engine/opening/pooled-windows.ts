type Window = [number, number];

/** The width of fields' windows may differ by this factor before that is worth a word. */
const NOTABLE_SPREAD = 2;

/** The ninth decile, since on many plates most wells are nearly blank; but of three or more never the highest. */
function highButNotHighest(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted.length <= 2 ? sorted.at(-1)! : sorted[Math.floor(0.9 * (sorted.length - 1))]!;
}

function pool(windows: Window[]): Window {
  return [0 - highButNotHighest(windows.map(([start]) => -start)), highButNotHighest(windows.map(([, end]) => end))];
}

/**
 * One window for fields that each store their own, given well by well. It is wide enough for most, and neither a blank
 * well's narrow window nor one that a hot pixel has stretched can set it. Undefined if none has a width.
 */
export function poolWindows(wells: Window[][]): { window: Window; differ: boolean } | undefined {
  const rising = wells.map((windows) => windows.filter(([start, end]) => start < end)).filter((own) => own.length > 0);
  if (rising.length === 0) return undefined;
  const window = pool(rising.map(pool));
  const width = window[1] - window[0];
  const differ = rising
    .flat()
    .some(([start, end]) => end - start > width * NOTABLE_SPREAD || end - start < width / NOTABLE_SPREAD);
  return { window, differ };
}
