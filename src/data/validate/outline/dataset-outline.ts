import { joinPath } from "../../../base/path";
import type { Dataset } from "../../../model/dataset";
import type { Entry, NodeDetails, Outline } from "./entry";
import { plateFacts } from "./facts";
import { addSummary, filled } from "./summaries";

/** The hierarchy of any format, as its reader sees it. */
export function datasetOutline(dataset: Dataset, signal?: AbortSignal): Outline {
  const { root } = dataset;
  async function fill(details: NodeDetails): Promise<void> {
    const { path, kind, facts, children } = details;
    const add = (as: Entry["kind"], names: string[]) => {
      for (const name of names) children.push({ kind: as, path: joinPath(path, name) });
    };
    await addSummary(details, dataset, signal);
    add("array", details.image?.levels.flatMap((level) => level.path || []) ?? []);
    if (kind === "image")
      children.push(...(await dataset.labels(path)).map((label): Entry => ({ kind: "label", path: label.path })));
    if (kind === "plate" && root.kind === "plate") {
      facts.push(...plateFacts(root.plate));
      add(
        "well",
        root.plate.wells.map((well) => well.path),
      );
    } else if (kind === "well" || kind === "collection") {
      const { fields } = path === "" && "well" in root ? root.well : await dataset.well(path, signal);
      facts.push(["Images", String(fields.length)]);
      add(
        "image",
        fields.map(({ name }) => name),
      );
      if (path === "" && "well" in root) add("label", root.labels ?? []);
    }
  }
  return {
    root: { path: "", kind: root.kind },
    describe(entry) {
      const details: NodeDetails = { ...entry, facts: [], children: [], files: [] };
      return filled(details, () => fill(details));
    },
  };
}
