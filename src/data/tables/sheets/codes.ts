// Columns as small integers. The loops are plain, since a typed array's own methods are several times slower.

/** A column as its distinct texts, so that each is looked at once. Code 0 is the empty cell. */
export interface Coded {
  values: string[];
  codes: Int32Array;
}

export function encode(length: number, textAt: (row: number) => string): Coded {
  const known = new Map([["", 0]]);
  const codes = new Int32Array(length);
  let last = "";
  let code = 0;
  for (let row = 0; row < length; row++) {
    const text = textAt(row);
    if (text !== last) {
      code = known.get(text) ?? known.size;
      if (code === known.size) known.set(text, code);
      last = text;
    }
    codes[row] = code;
  }
  return { values: [...known.keys()], codes };
}

export function range(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

/** What `values` has at each of `places`. */
export function pick(values: ArrayLike<number>, places: Int32Array): Int32Array {
  const picked = new Int32Array(places.length);
  for (let i = 0; i < places.length; i++) picked[i] = values[places[i]!]!;
  return picked;
}

export function where(numbers: Int32Array, passes: (number: number) => boolean): Int32Array {
  const kept = new Int32Array(numbers.length);
  let count = 0;
  for (let i = 0; i < numbers.length; i++) if (passes(numbers[i]!)) kept[count++] = numbers[i]!;
  return kept.subarray(0, count);
}

export function largest(numbers: Int32Array): number {
  let most = 0;
  for (let i = 0; i < numbers.length; i++) if (numbers[i]! > most) most = numbers[i]!;
  return most;
}

/** How often each code comes. */
export function tally(codes: Int32Array): Int32Array {
  const counts = new Int32Array(largest(codes) + 1);
  for (let i = 0; i < codes.length; i++) if (codes[i]! >= 0) counts[codes[i]!]!++;
  return counts;
}

/** Numbers the distinct combinations of codes among `rows` from 0, in the order in which they first come. */
export function combine(rows: Int32Array, columns: Int32Array[]): { codes: Int32Array; count: number } {
  const codes = new Int32Array(rows.length);
  let count = Math.min(1, rows.length);
  for (const column of columns) {
    const before = count;
    const possible = (largest(column) + 1) * before;
    // Both hold a combination's number plus 1.
    const dense = possible <= 8 * column.length + 4096 ? new Int32Array(possible) : undefined;
    const sparse = new Map<number, number>();
    count = 0;
    for (let i = 0; i < rows.length; i++) {
      const key = column[rows[i]!]! * before + codes[i]!;
      let known = dense ? dense[key] : sparse.get(key);
      if (!known) {
        known = ++count;
        if (dense) dense[key] = known;
        else sparse.set(key, known);
      }
      codes[i] = known - 1;
    }
  }
  return { codes, count };
}
