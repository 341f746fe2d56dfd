import { wellFinder } from "../places";
import { combine, range, where } from "./codes";
import type { SheetLog } from "./log";
import type { Keys, Reason, SheetOptions } from "./reading";
import type { Sheet } from "./sheet";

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
    this.rows = range(sheet.length);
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
    const { values, codes } = this.sheet.column(name);
    if (values.length < 3) return false;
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
    this.rows = where(this.rows, (row) => {
      const reason = reasonOf(row);
      if (reason) this.leaveOut(reason, row);
      return !reason;
    });
  }

  leaveOut(reason: Reason, row: number): void {
    this.log.leaveOut(reason, () => this.sheet.line(row));
  }

  keepOnly(name: string, value: string, reason: Reason): void {
    const { values, codes } = this.sheet.column(name);
    const code = values.indexOf(value);
    this.drop((row) => (codes[row] === code ? undefined : reason));
  }
}
