// BigDataViewer's SpimData document.
import { SaxesParser } from "saxes";
import { delay } from "../../../base/concurrency";
import { LIMITS } from "../../../base/limits";
import { messageOf, ProblemError } from "../../../base/problem";
import { type Affine, compose, identity } from "../../../model/mapping";
import { affineFromRows } from "../conventions/canonical-transform";

interface Element {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Element[];
}

export interface Setup {
  id: number;
  name: string;
  size: string;
  unit: string;
  voxelSize: number[];
  /** By kind, such as "channel", "tile" or "angle". */
  attributes: Map<string, { id: string; name: string }>;
}

/** Where BigStitcher keeps one view in OME-Zarr. */
export interface ZarrGroup {
  setup: number;
  time: number;
  path: string;
  /** Of the view inside that image: its channel, then its time point. */
  indices: number[];
}

export interface SpimData {
  format: string;
  /** Of the container, from the document's folder unless it is absolute. */
  path: string;
  zarrGroups: ZarrGroup[];
  setups: Setup[];
  times: number[];
  isMissing(setup: number, time: number): boolean;
  /** From full-resolution pixels to the world, both in z, y, x. */
  registration(setup: number, time: number): Affine | undefined;
}

/** Characters parsed before the page gets a turn. */
const SLICE = 2 ** 17;

async function parseElements(text: string): Promise<Element | undefined> {
  const open: Element[] = [{ name: "", attributes: {}, text: "", children: [] }];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name, attributes, text: "", children: [] };
    open.at(-1)!.children.push(element);
    open.push(element);
  });
  for (const event of ["text", "cdata"] as const) {
    parser.on(event, (part) => {
      open.at(-1)!.text += part;
    });
  }
  parser.on("closetag", () => open.pop());
  for (let at = 0; at < text.length; at += SLICE) {
    if (at > 0) await delay(0);
    parser.write(text.slice(at, at + SLICE));
  }
  parser.close();
  return open[0]!.children[0];
}

const all = (parent: Element | undefined, name: string) => parent?.children.filter((own) => own.name === name) ?? [];
const child = (parent: Element | undefined, name: string) => parent?.children.find((own) => own.name === name);
const textIn = (parent: Element | undefined, name: string) => child(parent, name)?.text.trim() ?? "";
const numbersIn = (parent: Element | undefined, name: string) =>
  textIn(parent, name).split(/\s+/).filter(Boolean).map(Number);

/** A range, a list, or a pattern such as "2,6-12:3". */
function parseTimes(element: Element | undefined): number[] {
  const listed = all(element, "id").map(({ text }) => text);
  const range = child(element, "first") && `${textIn(element, "first")}-${textIn(element, "last")}`;
  const pattern = range ?? (listed.join(",") || textIn(element, "integerpattern") || "0");
  const times = new Set<number>();
  let steps = 0;
  for (const part of pattern.replace(/\s/g, "").split(",")) {
    const [, first, last = first, step = "1"] = /^(\d{1,9})(?:-(\d{1,9})(?::([1-9]\d*))?)?$/.exec(part) ?? [];
    if (!first) throw new Error(`"${part.slice(0, 40)}" does not name time points`);
    for (let time = Number(first); time <= Number(last); time += Number(step)) {
      if (++steps > LIMITS.groupMembers) throw new Error(`it has more than ${LIMITS.groupMembers} time points`);
      times.add(time);
    }
  }
  return [...times].sort((a, b) => a - b);
}

function parseSetups(list: Element | undefined): Setup[] {
  const names = new Map(
    all(list, "Attributes").flatMap(({ attributes, children }) =>
      children.map((entry) => [`${attributes.name} ${textIn(entry, "id")}`, textIn(entry, "name")] as const),
    ),
  );
  return all(list, "ViewSetup").map((setup) => {
    if (!/^\d+$/.test(textIn(setup, "id"))) throw new Error("a ViewSetup has no id");
    const attributes = (child(setup, "attributes")?.children ?? []).map(({ name, text }) => {
      const id = text.trim();
      return [name, { id, name: names.get(`${name} ${id}`) || id }] as const;
    });
    return {
      id: Number(textIn(setup, "id")),
      name: textIn(setup, "name"),
      size: String(numbersIn(setup, "size")),
      unit: textIn(child(setup, "voxelSize"), "unit"),
      voxelSize: numbersIn(child(setup, "voxelSize"), "size"),
      attributes: new Map(attributes),
    };
  });
}

/** The loader's first version has `timepoint` and a `path` element; later ones have attributes, one of them misspelt. */
function parseZarrGroup(group: Element): ZarrGroup {
  const { setup = "", tp, timepoint = tp ?? "", path = textIn(group, "path"), indicies, indices } = group.attributes;
  const numbers = (indicies ?? indices ?? "").split(/[\s,[\]]+/).filter((part) => part !== "" && part !== "null");
  if (![setup, timepoint, ...numbers].every((part) => /^\d+$/.test(part)))
    throw new Error("the setup, time point and indices of a zgroup must be whole numbers");
  return { setup: Number(setup), time: Number(timepoint), path, indices: numbers.map(Number) };
}

function parseRegistration(view: Element): Affine {
  const chain = all(view, "ViewTransform").map((transform) => {
    const numbers = numbersIn(transform, "affine");
    if (numbers.length === 12 && numbers.every(Number.isFinite)) return affineFromRows(numbers, 3)!;
    throw new Error(`a transform of setup ${view.attributes.setup} is not 12 numbers`);
  });
  // The last that is listed applies first.
  return compose(identity(3), ...chain.reverse()) as Affine;
}

export async function parseSpimData(text: string, name: string): Promise<SpimData> {
  try {
    const root = await parseElements(text);
    if (root?.name !== "SpimData") throw new Error(`it starts with <${root?.name}>, not <SpimData>`);
    const sequence = child(root, "SequenceDescription");
    const loader = child(sequence, "ImageLoader");
    const [setups, times] = [parseSetups(child(sequence, "ViewSetups")), parseTimes(child(sequence, "Timepoints"))];
    if (setups.length === 0 || times.length === 0) throw new Error("it lists no setups or no time points");
    if (setups.length * times.length > LIMITS.views) throw new Error(`it has more than ${LIMITS.views} views`);
    const keyOf = ({ attributes }: Element) => `${Number(attributes.setup)} ${Number(attributes.timepoint)}`;
    const missing = new Set(child(sequence, "MissingViews")?.children.map(keyOf));
    const registrations = new Map<string, Affine>();
    for (const [i, view] of all(child(root, "ViewRegistrations"), "ViewRegistration").entries()) {
      if (i % 1000 === 999) await delay(0);
      registrations.set(keyOf(view), parseRegistration(view));
    }
    const [file, base] = [
      child(loader, "hdf5") ?? child(loader, "n5") ?? child(loader, "zarr"),
      child(root, "BasePath"),
    ];
    const folder = base?.attributes.type === "relative" && file?.attributes.type === "relative" ? base.text.trim() : "";
    return {
      format: loader?.attributes.format ?? "",
      path: (folder && `${folder}/`) + (file?.text.trim() ?? ""),
      zarrGroups: all(child(loader, "zgroups"), "zgroup").map(parseZarrGroup),
      setups,
      times,
      isMissing: (setup, time) => missing.has(`${setup} ${time}`),
      registration: (setup, time) => registrations.get(`${setup} ${time}`),
    };
  } catch (cause) {
    const message = `${name} cannot be read as BigDataViewer XML (${messageOf(cause)}). Check that it is the file that Fiji opens.`;
    throw new ProblemError("bdv_invalid", name, message, { cause });
  }
}
