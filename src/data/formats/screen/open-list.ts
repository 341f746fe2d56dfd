import type { Dataset } from "../../../model/dataset";
import { storeOf } from "../../stores/source";
import type { Store } from "../../stores/store";
import { detectDelimiter, splitLines, textOfFile } from "../../tables/delimited";
import { findName } from "../../tables/frame";
import { nameOfStore, type SourceOptions } from "../format";
import { ScreenDataset } from "./dataset";

type OpenSource = (store: Store, options: SourceOptions) => Promise<Dataset>;

export async function openList(root: Store, options: SourceOptions, openSource: OpenSource) {
  const name = nameOfStore(root);
  const bytes = await root.get("", { signal: options.signal });
  if (!bytes) return undefined;
  const text = textOfFile(bytes, name);
  const [header, ...lines] = splitLines(text, detectDelimiter(text), name).map(({ cells }) => cells);
  const addressColumn = findName(header!, ["url", "uri", "path", "filepath"])!;
  const columns = header!.filter((column) => column !== addressColumn);
  const entries = lines.map((line) => {
    const cells = Object.fromEntries(columns.map((column) => [column, line[header!.indexOf(column)] ?? ""]));
    const address = line[header!.indexOf(addressColumn)]!;
    const folder = address.replace(/\/+$/, "").replace(/^.*\/|(\.ome)?\.zarr$/g, "");
    return { name: cells[findName(columns, ["name", "plate", "barcode"]) ?? ""] || folder, address, folder, cells };
  });
  const { report = () => {}, signal, storeAt = storeOf, expectWebAssembly } = options;
  return new ScreenDataset({
    name,
    entries,
    columns,
    overview: root.beside?.(".overview"),
    report,
    signal,
    expectWebAssembly,
    open: ({ address }, report) =>
      openSource(storeAt(new URL(address, root.location).href), { report, ...(signal && { signal }) }),
  });
}
