import { joinPath } from "../../base/path";
import { type Problem, ProblemError, warning } from "../../base/problem";
import { HttpStore } from "../../data/stores/http-store";
import { decodeName } from "../../data/stores/path-spelling";
import { LOCAL, parseSourceUrl } from "../../data/stores/source";
import type { PlateColumn } from "../../data/tables/sheets/reading";
import type { TableClient } from "../../data/tables/worker/client";
import type { ImportResult } from "../../data/tables/worker/service";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { ProblemLog } from "../../engine/session/problem-log";
import type { LayerState } from "../../engine/state/view-state";
import { labelNamesOrNone } from "../../model/dataset";
import { TABLE_LIMITS } from "../../model/table";
import type { Loads } from "./loads";
import { lookUp, sheetContext } from "./sheet-lookups";
import type { SheetLink } from "./state";

export const sheetName = (source: string) =>
  source.startsWith(LOCAL)
    ? source.slice(LOCAL.length).replace(/^\d+\//, "")
    : decodeName(source.replace(/[?#].*$/, "").replace(/^.*\//, ""));

const versions = new WeakMap<File, number>();
let filesSeen = 0;

/** Tells dropped files apart. Their dates do not: those of one archive are all the same. */
export function versionOf(file: File | undefined): number | undefined {
  if (file && !versions.has(file)) versions.set(file, ++filesSeen);
  return file && versions.get(file);
}

function problemsOf(result: ImportResult, name: string): Problem[] {
  if ("question" in result)
    return [
      warning("csv_question_open", name, `${result.question.message} The sheet is not shown until that is answered.`),
    ];
  if (!("failure" in result)) return result.problems;
  // Of a folder of plate maps, most are for other plates.
  return [result.failure.code === "csv_other_plate" ? { ...result.failure, severity: "warning" } : result.failure];
}

/** The user's sheets of one layer. Each is read once for each set of answers. */
export class SheetImports {
  /** By source: what the user is being told of each. */
  readonly #told = new Map<string, { result: ImportResult; problems: Problem[] }>();

  constructor(
    private readonly layer: OpenLayer,
    private readonly loads: Loads,
    private readonly state: () => LayerState,
    private readonly files: Map<string, File>,
    private readonly client: () => TableClient,
    private readonly log: ProblemLog | undefined,
  ) {}

  /** Undefined if the file itself could not be had, which is then reported. */
  async get(link: SheetLink): Promise<ImportResult | undefined> {
    const { sheets } = this.state().tables;
    const result = await this.#join(link, sheets);
    if (result && JSON.stringify(sheets) === JSON.stringify(this.state().tables.sheets))
      this.#tell(link.source, result);
    return result;
  }

  /** What a file would give as a sheet. Nothing is told of it. */
  async tryOut(file: File, answers: Record<string, string>): Promise<ImportResult | undefined> {
    const source = `${LOCAL}${versionOf(file)}/${file.name}`;
    this.files.set(source, file);
    const result = await this.#join({ source, answers }, this.state().tables.sheets);
    this.files.delete(source);
    this.loads.forget(([kind, name]) => kind === "sheet" && name === source);
    return result;
  }

  /** Forgets a sheet's file, and that it could not be had. */
  forgetFile(source: string): void {
    this.loads.forget(([kind, name]) => kind === "sheet" && name === source);
    for (const problem of this.log?.list() ?? []) if (problem.path === source) this.#takeBack(problem);
  }

  async #join(link: SheetLink, sheets: SheetLink[]): Promise<ImportResult | undefined> {
    let result = await this.#import(link);
    if (result?.mayBeMap) {
      const others = sheets.filter(({ source }) => source !== link.source);
      const results = await Promise.all(others.map((other) => this.#import(other)));
      const ofPlates = results.flatMap((other) => (other && "table" in other && other.plateColumns ? other : []));
      const columns = ofPlates.flatMap(({ plateColumns = [] }) => plateColumns);
      if (columns.length > 0)
        result = await this.#import(
          link,
          columns,
          ofPlates.map(({ table }) => table.id),
        );
    }
    return result;
  }

  /** Takes back what was said of the sheets that are gone. */
  forgetRemoved(): void {
    const { sheets } = this.state().tables;
    for (const source of this.#told.keys()) if (!sheets.some((link) => link.source === source)) this.#withdraw(source);
  }

  #tell(source: string, result: ImportResult): void {
    if (this.#told.get(source)?.result === result) return;
    this.#withdraw(source);
    const problems = problemsOf(result, sheetName(source));
    this.#told.set(source, { result, problems });
    for (const problem of problems) this.layer.source.report(problem);
  }

  #withdraw(source: string): void {
    const told = this.#told.get(source)?.problems ?? [];
    this.#told.delete(source);
    for (const problem of told) this.#takeBack(problem);
  }

  #takeBack({ code, path }: Problem): void {
    this.log?.set(
      code,
      this.log.list().filter((other) => other.code === code && other.path !== path),
    );
  }

  /** `from` names the tables that `plateColumns` come from. */
  #import({ source, answers }: SheetLink, plateColumns: PlateColumn[] = [], from: number[] = []) {
    const { layer, loads } = this;
    const version = versionOf(this.files.get(source));
    return loads.get(["sheet", source, answers, version, from], async () => {
      const name = sheetName(source);
      // The sheet may describe labels that the picture has not yet needed to list.
      const [file, listed] = await Promise.all([
        loads.get(["sheet", source, "file", version], () => this.#read(source)),
        labelNamesOrNone(layer.source.dataset!, layer.content!.samples[0]!.path, () => {}),
      ]);
      if (!file) return undefined;
      const labels = [...new Set([...listed, ...Object.keys(this.state().labels)])].map((set) =>
        joinPath("labels", set),
      );
      const client = this.client();
      const options = { name, labels, plateColumns, ...(answers && { answers }), ...sheetContext(layer) };
      let step = await client.call("importSheet", { file, correctable: true, ...options });
      while ("lookup" in step) {
        const { ticket, lookup } = step;
        const found = await lookUp(layer, lookup, name, loads.fail).catch(async (error) => {
          await client.call("resumeSheet", { ticket, found: {} }).catch(() => {});
          throw error;
        });
        step = await client.call("resumeSheet", { ticket, found });
      }
      return step;
    });
  }

  async #read(source: string): Promise<Blob> {
    const dropped = this.files.get(source);
    if (dropped) return dropped;
    if (source.startsWith(LOCAL)) {
      const message = `"${sheetName(source)}" is on the computer where this link was made. Drop it on the page again.`;
      throw new ProblemError("local_source", source, message);
    }
    const store = new HttpStore(parseSourceUrl(source), this.layer.source.http);
    const bytes = await store.get("", { maxBytes: TABLE_LIMITS.textBytes });
    if (!bytes) throw new ProblemError("not_found", source, `There is no file at ${source}. Check the address.`);
    return new Blob([bytes as Uint8Array<ArrayBuffer>]);
  }
}
