import { readFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import { forEachLimited } from "../base/concurrency";
import { messageOf, type Report } from "../base/problem";
import type { DatasetChoices } from "../data/api/opened-dataset";
import { openSource } from "../data/formats/open";
import { nodeStoreOf } from "../data/stores/node-source";
import type { Store } from "../data/stores/store";
import { subStore } from "../data/stores/sub-store";
import type { Entry, NodeDetails, Outline } from "../data/validate/outline/entry";
import { openOutline } from "../data/validate/outline/outline";
import { AXIS_ORDERS } from "../model/image";
import { FailedReads } from "./failed-reads";
import { infoText, type Tree } from "./info-text";
import { accessTo, BUCKET_OPTIONS, BUCKET_USAGE, type SourceAccess, transportOf } from "./source-access";
import { printable, say, UsageError } from "./terminal";

export const INFO_USAGE = `zarrscope info <source> [options]
  Prints the hierarchy, with each image's axes, levels and codecs. <source> is a path, a zip or a URL,
  also of a list or a folder of plates.

  --json             print it as JSON
  --all              describe every plate, well and image, not only the first of a plate or a long list
  --dataset PATH     describe this group or dataset inside the source
  --axis-order ORDER how lists such as "resolution" run: x-first or stored
  --translation FILE rewrite the metadata first, with the jq program in FILE
${BUCKET_USAGE}`;

/** A list of images up to this long is described whole. */
const FEW_IMAGES = 12;
const NODES_AT_ONCE = 6;
const DEEPEST = 16;

/** A store that no reader opens may still have a hierarchy to show. */
async function open(access: SourceAccess, choices: DatasetChoices, { onFailure }: FailedReads) {
  const { dataset: path, translation } = choices;
  const transport = { ...transportOf(access), onFailure };
  let store = nodeStoreOf(access.source, transport);
  const onStore = (found: Store) => {
    store = found;
  };
  let failure: unknown;
  const report: Report = ({ code, message }) =>
    /^(translation_adds_node|list_\w+)$/.test(code) && say(`zarrscope: ${message}`);
  const dataset = await openSource(store, { ...choices, report, onStore, transport }).catch((error) => {
    failure = error;
    return undefined;
  });
  // Zarr is outlined from its documents, and only the reader's store has the translated ones.
  const outlined = () => (translation && dataset?.documents?.store) || subStore(store, path ?? "");
  const outline = await openOutline(outlined, dataset).catch((error) => Promise.reject(failure ?? error));
  return { location: subStore(store, path ?? "").location, outline, failure };
}

const readProgram = (file: string) =>
  readFile(file, "utf8").catch((error) => {
    throw new UsageError(`--translation takes a file that holds a jq program (${messageOf(error)}).`);
  });

async function readTree(outline: Outline, entry: Entry, all: boolean, above: string[] = []): Promise<Tree> {
  const details = await outline.describe(entry);
  // An image's own table has its levels.
  const entries = details.children.filter(({ kind }) => kind !== "array" || !details.image);
  const children: Tree[] = entries.map((child) => ({ entry: child, children: [] }));
  const firstOnly = !all && (details.kind === "plate" || details.kind === "well" || entries.length > FEW_IMAGES);
  await forEachLimited(entries, NODES_AT_ONCE, async (child, i) => {
    const skipped = child.kind === "table" || (firstOnly && entries[i - 1]?.kind === child.kind);
    if (skipped || above.includes(child.path) || above.length > DEEPEST) return;
    children[i] = await readTree(outline, child, all, [...above, entry.path]);
  });
  return { entry, details, children };
}

function jsonOf({ entry, details, children }: Tree): object {
  if (!details) return entry;
  const { path, kind, image, array, acquisition, failure, facts }: NodeDetails = details;
  return {
    path,
    kind,
    ...image,
    ...array,
    facts: Object.fromEntries(facts),
    acquisition: acquisition && Object.fromEntries(acquisition),
    failure,
    children: children.map(jsonOf),
  };
}

export async function infoCommand(args: string[]): Promise<number> {
  const flag = { type: "boolean" } as const;
  const text = { type: "string" } as const;
  const options = { json: flag, all: flag, dataset: text, translation: text, "axis-order": text, ...BUCKET_OPTIONS };
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options });
  const [source] = positionals;
  if (source === undefined || positionals.length > 1) throw new UsageError("Give one store.");
  const translation = values.translation === undefined ? undefined : await readProgram(values.translation);
  const axisOrder = AXIS_ORDERS.find((order) => order === values["axis-order"]);
  if (axisOrder !== values["axis-order"])
    throw new UsageError(`--axis-order takes ${AXIS_ORDERS.join(" or ")}, not "${values["axis-order"]}".`);
  const access = await accessTo(source, values, values.dataset);
  const reads = new FailedReads();
  const choices = { dataset: values.dataset, translation, axisOrder };
  const { location, outline, failure: unopened } = await open(access, choices, reads);
  const tree = await readTree(outline, outline.root, values.all === true);
  console.log(
    values.json ? JSON.stringify({ source: location, ...jsonOf(tree) }, null, 2) : printable(infoText(tree, location)),
  );
  const unread = tree.entry.kind === "screen" ? tree.children.find(({ details }) => details?.failure) : undefined;
  const failure = unopened ?? reads.first ?? unread?.details?.failure;
  if (failure) say(`zarrscope: ${messageOf(failure)}`);
  return failure ? 2 : 0;
}
