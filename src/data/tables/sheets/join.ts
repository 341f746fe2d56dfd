import { wellFinder } from "../places";
import type { SheetLog } from "./log";
import type { Keys, Reason, SheetOptions } from "./reading";
import { combine, range, type Sheet } from "./sheet";

/** A sheet on its way to a table: its key columns, and the rows that still count. */
export class Join {
  readonly keys: Keys;
  /** On a lone plate. */
  readonly findWell: ReturnType<typeof wellFinder> | undefined;
  rows: Int32Array;

  constructor(
    readonly sheet: Sheet,
    readonly options: SheetOptions,
    readonly log: SheetLog,
  ) {
    this.keys = log.reading.keys;
    this.findWell = options.plate && wellFinder(options.plate);
    this.rows = range(sheet.lines.length);
  }

  /** The well's one column, or its row and column apart. Empty if rows do not name wells. */
  get wellKeys(): string[] {
    const { well, row, column } = this.keys;
    return well ? [well] : row && column ? [row, column] : [];
  }

  /** Numbers the rows' distinct combinations in some columns. */
  places(names: (string | undefined)[]) {
    const columns = names.flatMap((name) => (name === undefined ? [] : [this.sheet.column(name).codes]));
    return combine(this.rows, columns);
  }

  /** Whether some place has rows with different values in `name`, so that the column tells rows of one place apart. */
  variesWithin(place: (string | undefined)[], name: string): boolean {
    const { codes } = this.sheet.column(name);
    const places = this.places(place);
    const first = new Int32Array(places.count);
    return this.rows.some((row, i) => {
      const at = places.codes[i]!;
      first[at] ||= codes[row]!;
      return codes[row] !== 0 && first[at] !== codes[row];
    });
  }

  /** Leaves out the rows for which there is a reason. */
  drop(reasonOf: (row: number) => Reason | undefined): void {
    this.rows = this.rows.filter((row) => {
      const reason = reasonOf(row);
      if (reason) this.log.leaveOut(reason, this.sheet.lines[row]!);
      return !reason;
    });
  }

  keepOnly(name: string, value: string, reason: Reason): void {
    const { values, codes } = this.sheet.column(name);
    const code = values.indexOf(value);
    this.drop((row) => (codes[row] === code ? undefined : reason));
  }
}
