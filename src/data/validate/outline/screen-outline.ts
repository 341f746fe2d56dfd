import { cached } from "../../../base/cache";
import { joinPath } from "../../../base/path";
import type { Dataset } from "../../../model/dataset";
import { splitEntryPath } from "../../../model/screen";
import type { ScreenDataset } from "../../formats/screen/dataset";
import type { Store } from "../../stores/store";
import type { Entry, NodeDetails, Outline } from "./entry";
import type { Fact } from "./facts";
import { filled } from "./summaries";

type OpenOutline = (storeOf: () => Store, dataset: Dataset | undefined) => Promise<Outline>;

/** The entries of a screen, each with the outline that it has alone. None is read until it is described. */
export function screenOutline(dataset: ScreenDataset, openOutline: OpenOutline): Outline {
  const { entries, columns } = dataset.root.screen;
  const outlineOf = cached(async (name: string) => {
    const { store, dataset: opened } = await dataset.entry(name);
    return openOutline(() => store, opened);
  });
  const listedFacts = (name: string): Fact[] => {
    const { address = "", cells = {} } = entries.find((entry) => entry.name === name) ?? {};
    const said = Object.entries(cells).filter(([, cell]) => cell !== "" && cell !== name);
    return [["Address", address], ...said.map(([column, cell]): Fact => [`Listed ${column}`, cell])];
  };

  async function fill(details: NodeDetails, entry: Entry): Promise<void> {
    const [name, inside] = splitEntryPath(entry.path);
    if (inside === "") details.facts = listedFacts(name);
    const outline = await outlineOf(name);
    const own = await outline.describe(inside === "" ? outline.root : { ...entry, path: inside });
    Object.assign(details, own, {
      path: entry.path,
      facts: [...details.facts, ...own.facts],
      children: own.children.map((child) => ({ ...child, path: joinPath(name, child.path) })),
    });
  }

  return {
    root: { path: "", kind: "screen" },
    async describe(entry) {
      const details: NodeDetails = { ...entry, facts: [], children: [], files: [] };
      if (entry.path !== "") return filled(details, () => fill(details, entry));
      details.facts.push(["Plates or images", entries.length.toLocaleString("en")]);
      if (columns.length > 0) details.facts.push(["Columns", columns.join(", ")]);
      details.children = entries.map(({ name }) => ({ path: name, kind: "source" }));
      return details;
    },
  };
}
