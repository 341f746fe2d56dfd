import { ProblemError, warning } from "../../base/problem";
import type { LoadedColumn } from "../../data/tables/worker/service";
import type { OpenLayer } from "../../engine/session/open-layer";
import { packedPalette, type Scale } from "../../model/color-scale";
import { joinIds, NO_ROW, parseId } from "../../model/table-join";
import type { Catalog, Loads } from "../tables";
import { byId } from "./by-id";
import type { FoundLabels, LabelSet } from "./label-set";
import { type ById, type LabelColors, type LabelStyle, type LabelTest, NO_VALUE_COLOR } from "./label-style";
import type { LabelFilter, LabelSettings } from "./state";

/** A column for a set, in whichever table has it if none is named. */
export interface ColumnChoice {
  column: string;
  table?: string | null | undefined;
}

/** Columns that are kept beside those on screen, so that going back to one is quick. */
const COLUMNS_KEPT = 6;
const FLOAT_MOST = 3e38;

/** float32 keeps more of a value's digits once the start of the scale is taken off. */
const baseOf = (scale: Scale & { kind: "numbers" }) => (Math.abs(scale.min) > scale.max - scale.min ? scale.min : 0);
const finite = (value: number) => Math.max(-FLOAT_MOST, Math.min(FLOAT_MOST, value));

/** One word a row, as the shader reads it. Categories that are new to the scale join it. */
function encode(column: LoadedColumn, scale: Scale): Uint32Array {
  if (column.kind === "categorical" && scale.kind === "categories") {
    const known = new Map(scale.categories.map((name, code) => [name, code]));
    const own = column.categories.map((name) => known.get(name) ?? scale.categories.push(name) - 1);
    const words = new Uint32Array(column.codes.length);
    for (let row = 0; row < words.length; row++) words[row] = own[column.codes[row]!] ?? NO_ROW;
    return words;
  }
  const numbers = column.kind === "numeric" || column.kind === "id" ? column.values : [];
  const floats = new Float32Array(column.kind === "categorical" ? column.codes.length : numbers.length);
  const words = new Uint32Array(floats.buffer).fill(NO_ROW);
  if (scale.kind !== "numbers") return words;
  const base = baseOf(scale);
  for (let row = 0; row < numbers.length; row++) {
    const value = Number(numbers[row]);
    if (!Number.isNaN(value)) floats[row] = finite(value - base);
  }
  return words;
}

/** Each object's colour, which saves the GPU a look-up in every pixel. Without `ends`, the values are codes. */
function paint(values: Uint32Array, palette: Uint32Array, ends: number[] | undefined): Uint32Array {
  const [words, floats] = [new Uint32Array(values.length), new Float32Array(values.buffer)];
  const [low = 0, high = 1] = ends ?? [];
  const gain = finite(255 / (high - low));
  for (let i = 0; i < words.length; i++) {
    const level = ends ? Math.max(0, Math.min(255, (floats[i]! - low) * gain)) + 0.5 : values[i]!;
    words[i] = values[i] === NO_ROW ? NO_VALUE_COLOR : palette[level & 255]!;
  }
  return words;
}

function scaleOf(columns: LoadedColumn[], name: string): Scale {
  if (columns.some(({ kind }) => kind === "text" || kind === "id")) {
    const message = `Column "${name}" holds names or ids, too many to colour or filter by. Choose a measurement or a class.`;
    throw new ProblemError("table_column_not_numeric", name, message);
  }
  const categories = columns.flatMap((column) => (column.kind === "categorical" ? column.categories : []));
  if (categories.length > 0) return { kind: "categories", categories: [...new Set(categories)] };
  const ranges = columns.flatMap(({ summary }) => summary.range ?? []);
  const of = (pick: typeof Math.min, key: "min" | "max" | "low" | "high") =>
    ranges.length > 0 ? pick(...ranges.map((range) => range[key])) : 0;
  const [min, max, low, high] = [of(Math.min, "min"), of(Math.max, "max"), of(Math.min, "low"), of(Math.max, "high")];
  return { kind: "numbers", min, max, ...(low < high ? { low, high } : { low: min, high: max }) };
}

/** Turns a set's settings into what the GPU needs for each of its images, loading columns as they are asked for. */
export class Coloring {
  /** What was last drawn, to stay on screen while its successor loads. */
  readonly #shown = new WeakMap<FoundLabels, LabelStyle>();
  readonly #derived = new WeakMap<object, Map<unknown, unknown>>();
  readonly #painted = new WeakMap<Uint32Array, { key: string; words: Uint32Array }>();
  /** The table in which a column was last found. */
  readonly #homes = new Map<string, string>();
  #recent: string[] = [];

  constructor(
    private readonly layer: OpenLayer,
    private readonly catalog: Catalog,
    private readonly loads: Loads,
  ) {}

  styleOf(labels: FoundLabels, settings: LabelSettings): LabelStyle | undefined {
    const colors = this.#colors(labels, settings);
    const filter = settings.filter ? this.#test(labels, settings.filter) : null;
    const { opacity, outline, onlySelected } = settings;
    const selected = this.#derive(settings.selected, labels, () => {
      const own = settings.selected.filter(({ image }) => image === labels.image.path);
      const ids = BigUint64Array.from(own.flatMap(({ id }) => parseId(id) ?? []));
      return joinIds(ids, new Uint32Array(ids.length));
    });
    if (colors !== undefined && filter !== undefined) {
      this.#shown.set(labels, {
        opacity,
        outline,
        onlySelected,
        colors: colors ?? undefined,
        filter: filter ?? undefined,
        selected: onlySelected || selected.ids.length > 0 ? selected.index : undefined,
      });
    }
    return this.#shown.get(labels);
  }

  /** One scale for the whole set. It comes from the same few images whatever is in view, so that links stay true. */
  scale(set: LabelSet, choice: ColumnChoice): Promise<Scale | undefined> {
    return this.loads.get(this.#key("scale", set, choice), async () => {
      const load = async (images: (FoundLabels | null)[]) => {
        const columns = new Map<number, Promise<LoadedColumn>>();
        for (const table of await Promise.all(images.map((labels) => labels && this.#tableWith(labels, choice))))
          if (table && !columns.has(table.id)) columns.set(table.id, this.#column(table.id, choice.column));
        return Promise.all(columns.values());
      };
      let columns = await load(await Promise.all(this.layer.content!.samples.map((image) => set.read(image))));
      if (columns.length === 0) columns = await load([...set.found.values()]);
      if (columns.length > 0) return scaleOf(columns, choice.column);
      // The column may be in a table that could not be read, which has been reported.
      if (this.catalog.client.readFailed) return undefined;
      const message = `Labels "${set.name}" have no property or joined column "${choice.column}". Choose another.`;
      this.layer.source.report(warning("table_column_not_found", set.name, message));
      return undefined;
    });
  }

  #key(kind: string, { name, url }: LabelSet, { column, table }: ColumnChoice, ...rest: unknown[]): unknown[] {
    return [kind, column, table ?? null, name, url, this.catalog.revision, ...rest];
  }

  async #column(table: number, column: string): Promise<LoadedColumn> {
    return this.catalog.tell(await this.catalog.client.call("column", { table, column }));
  }

  async #tableWith(labels: FoundLabels, { column, table }: ColumnChoice) {
    const key = table ?? this.#homes.get(column);
    const likely = key === undefined ? undefined : await this.catalog.joined(key, labels);
    if (likely?.columns.includes(column)) return likely;
    const found = table ? undefined : (await this.catalog.allJoined(labels)).find((t) => t.columns.includes(column));
    if (found) this.#homes.set(column, found.key);
    return found;
  }

  /** Undefined while loading; null if no image has the column. */
  #values(labels: FoundLabels, choice: ColumnChoice): (ById & { scale: Scale }) | null | undefined {
    const { set, image } = labels;
    this.#touch(choice.column);
    return this.loads.peek(this.#key("values", set, choice, image.path), async () => {
      const [scale, table] = await Promise.all([this.scale(set, choice), this.#tableWith(labels, choice)]);
      if (!scale) return undefined;
      const [join, values] = table
        ? await Promise.all([
            this.loads.get(["join", table.id, table.region], async () => {
              const joined = await this.catalog.client.call("join", {
                table: table.id,
                labels: table.region,
              });
              const message = `${joined.duplicates} rows of table "${table.name}" repeat an id of "${table.region}". The first row of each id is used.`;
              if (joined.duplicates > 0) this.layer.source.report(warning("table_ids_repeated", table.path, message));
              return joined;
            }),
            this.loads.get(this.#key("encoded", set, choice, table.id), async () =>
              encode(await this.#column(table.id, choice.column), scale),
            ),
          ])
        : [];
      return {
        ...(join && values ? byId(join, values) : { index: { first: 0 }, values: Uint32Array.of(NO_ROW) }),
        scale,
      };
    });
  }

  #touch(column: string): void {
    if (this.#recent.at(-1) === column) return;
    this.#recent = [...this.#recent.filter((other) => other !== column), column];
    const inUse = 2 * Object.keys(this.layer.defaults?.labels ?? {}).length + 2;
    if (this.#recent.length <= COLUMNS_KEPT + inUse) return;
    const oldest = this.#recent.shift();
    this.loads.forget(([kind, name]) => (kind === "values" || kind === "encoded") && name === oldest);
  }

  #colors(labels: FoundLabels, { colorBy, table, range, lut }: LabelSettings): LabelColors | null | undefined {
    const found = colorBy === null ? null : this.#values(labels, { column: colorBy, table });
    if (found === undefined) return undefined;
    if (found === null) {
      if (!labels.hasColors) return null;
      const { store, pyramid, set } = labels;
      const stored = this.loads.peek(["colors", set.url, pyramid.path], () =>
        this.catalog.client.call("labelColors", { store: store!, path: pyramid.path }),
      );
      return stored && { ...stored, kind: "stored" };
    }
    const { scale, index, values } = found;
    const ends =
      scale.kind === "numbers" ? (range ?? [scale.low, scale.high]).map((end) => end - baseOf(scale)) : undefined;
    const key = JSON.stringify([ends, lut]);
    if (this.#painted.get(values)?.key !== key) {
      const name = ends && lut;
      this.#painted.set(values, {
        key,
        words: paint(
          values,
          this.#derive(this, name, () => packedPalette(name)),
          ends,
        ),
      });
    }
    return { kind: "column", index, values: this.#painted.get(values)!.words };
  }

  #test(labels: FoundLabels, filter: LabelFilter): LabelTest | null | undefined {
    const found = this.#values(labels, filter);
    if (!found) return found;
    const { scale } = found;
    const categories = "categories" in filter ? filter.categories : undefined;
    if (scale.kind === "categories") {
      const passes = this.#derive(filter, String(scale.categories), () => {
        const wanted = new Set(categories);
        return Uint32Array.from([null, ...scale.categories], (name) => Number(!categories || wanted.has(name)));
      });
      return { ...found, kind: "categories", passes };
    }
    if (categories) {
      // Classes that are numbers, such as cluster 3.
      const values = this.#derive(filter, found.values, () => {
        const wanted = new Set(categories.map((name) => Math.fround(Number(name ?? Number.NaN) - baseOf(scale))));
        return Uint32Array.from(new Float32Array(found.values.buffer), (value) =>
          Number.isNaN(value) ? NO_ROW : Number(wanted.has(value)),
        );
      });
      const passes = this.#derive(filter, null, () => Uint32Array.of(Number(categories.includes(null)), 0, 1));
      return { index: found.index, values, kind: "categories", passes };
    }
    const { min = -Infinity, max = Infinity } = filter as { min?: number; max?: number };
    return { ...found, kind: "numbers", range: [finite(min - baseOf(scale)), finite(max - baseOf(scale))] };
  }

  /** The same array for as long as `owner` lives, so that it is uploaded once. */
  #derive<T>(owner: object, key: unknown, make: () => T): T {
    const known = this.#derived.get(owner) ?? new Map();
    this.#derived.set(owner, known);
    if (!known.has(key)) known.set(key, make());
    return known.get(key);
  }
}
