// Follows what each document refers to, and applies the rules that span nodes.
import { forEachLimited } from "../../../base/concurrency";
import { joinPath } from "../../../base/path";
import { describeAttributes } from "../rules/attributes";
import type { Description, Reference } from "../rules/description";
import { counted, show } from "../rules/place";
import { checkLabelPlace } from "./label-place";
import type { Turn } from "./level";
import { visitLevels } from "./levels";
import { resolvePath, type ZarrNode } from "./nodes";
import { ROLES, type Role } from "./roles";
import { checkOmeXml, findSeries } from "./series";
import { visitTables } from "./tables";
import type { Group, Walk } from "./walk";

interface Visit {
  role?: Role;
  turn?: Turn;
  /** The plate that this is in, at any depth. */
  plate?: Description | undefined;
  /** The image that this is a label of. */
  labelled?: Group | undefined;
  /** The nodes that a scene above gives a place of their own. */
  placedByScene?: Set<string> | undefined;
  /** Told of the root's own wells or images, as they are found and finished. */
  onPart?(change: "found" | "done", count: number): void;
}

const GROUPS_AT_ONCE = 6;
/** Links on a disk can make a hierarchy endless without repeating a path. */
const DEEPEST = 32;

export async function visitGroup(walk: Walk, node: ZarrNode, visit: Visit): Promise<void> {
  const { path } = node;
  if (!walk.firstVisit(path)) return;
  if (path.split("/").length > DEEPEST) {
    return walk.error(
      "limit_exceeded",
      path,
      "",
      `Groups nest more than ${DEEPEST} deep here. Look for a link that leads back up.`,
    );
  }
  const { role, plate, labelled, placedByScene, onPart, turn = { index: 0, of: 1 } } = visit;
  const group: Group = { node, found: await describeWithMembers(walk, node, role) };
  const { found } = group;
  walk.addFaults(path, found.faults, role?.invalid);
  checkZarrFormat(walk, group);
  const each = async (from: string, references: Reference[], as: Role, more: Visit = {}) => {
    onPart?.("found", references.length);
    await forEachLimited(references, GROUPS_AT_ONCE, async (reference, i) => {
      const its = { index: turn.index * references.length + i, of: turn.of * references.length };
      const child = await walk.follow(from, reference, as);
      if (child) await visitGroup(walk, child, { role: as, plate, turn: its, ...more });
      onPart?.("done", 1);
    });
  };

  const isLabel = role === ROLES.label || found.kinds.has("label");
  if (isLabel) await checkLabel(walk, group, labelled);
  for (const pyramid of found.pyramids) await visitLevels(walk, group, pyramid, isLabel, turn);
  if (isLabel && labelled && !placedByScene?.has(path)) await checkLabelPlace(walk, group, labelled);
  if (isLabel && !plate) await visitTables(walk, group, labelled?.node.path);
  if (found.kinds.has("image") && !isLabel && role !== ROLES.vectors) {
    // A plate's thousands of fields are each asked once whether they have labels, not three times.
    const labels = await walk.read(joinPath(path, "labels"), plate ? "maybe" : "optional");
    if (labels.kind === "group")
      await visitGroup(walk, labels, { role: ROLES.labels, plate, turn, labelled: group, placedByScene });
    else if (labels.kind === "array") {
      walk.error(
        ROLES.labels.wrongNode,
        labels.path,
        "",
        "The name labels is kept for the group of label images, and this is an array. Rename it.",
      );
    }
    await visitTables(walk, group, path);
  }
  if (found.kinds.has("labels") && !plate) await findUnlistedLabels(walk, group);
  await each(path, found.labels, ROLES.label, { labelled, placedByScene });

  if (found.kinds.has("plate")) {
    await checkRows(walk, group);
    await each(path, found.wells, ROLES.well, { plate: found });
    await visitTables(walk, group, undefined);
  }
  if (plate) checkFields(walk, group, plate);
  walk.fields += found.fields.length;
  await each(path, found.fields, ROLES.field);
  if (found.kinds.has("bf2raw")) {
    const { role: as, listedIn, images } = await findSeries(walk, group);
    await each(listedIn, images, as);
    await checkOmeXml(walk, path, images.length);
  }
  await each(path, found.parts, ROLES.series);
  await checkParameters(walk, group);
  await each(path, found.vectorFields, ROLES.vectors);
  // Those that are missing have been reported, as their systems were sought.
  const members = [...new Set(found.members.flatMap((member) => resolvePath(path, member.path) ?? []))];
  const inScene = found.kinds.has("scene") ? new Set(members) : undefined;
  onPart?.("found", members.length);
  await forEachLimited(members, GROUPS_AT_ONCE, async (member) => {
    const child = await walk.read(member, "group");
    if (child.kind === "group") await visitGroup(walk, child, { plate, placedByScene: inScene });
    onPart?.("done", 1);
  });
}

export function checkZarrFormat(walk: Walk, { node, found }: Group): void {
  const needed = found.version >= 5 ? 3 : 2;
  if (needed === walk.nodes.format || found.kinds.size === 0) return;
  const message = `OME-Zarr 0.${found.version} must be stored as Zarr v${needed}, and this is v${walk.nodes.format}. Convert the arrays or the metadata.`;
  walk.error("zarr_format_mismatch", node.path, "", message);
}

/** A transformation can be held to a system of another node only once that node is read. */
async function describeWithMembers(walk: Walk, node: ZarrNode, role: Role | undefined): Promise<Description> {
  const found = walk.describe(node, role?.kind);
  if (found.members.length === 0) return found;
  const systems = new Map<string, Description["systems"] | undefined>();
  await forEachLimited(found.members, GROUPS_AT_ONCE, async (member) => {
    if (systems.has(member.path)) return;
    systems.set(member.path, undefined);
    const child = await walk.follow(node.path, member, ROLES.member);
    if (child) systems.set(member.path, walk.describe(child, undefined).systems);
  });
  for (const { path, system, location } of found.members) {
    if (systems.get(path)?.has(system) !== false) continue;
    const message = `"${path}" has no coordinate system called ${show(system)}. Declare it there, or correct the name.`;
    walk.error("system_not_found", node.path, location.replace(/path$/, "name"), message);
  }
  const rankElsewhere = (path: string, system: string) => systems.get(path)?.get(system);
  return describeAttributes(node.attributes, { ...walk.expectedVersion, kind: role?.kind, rankElsewhere });
}

async function checkParameters(walk: Walk, { node, found }: Group): Promise<void> {
  await forEachLimited(found.parameters, GROUPS_AT_ONCE, async (reference) => {
    const array = await walk.follow(node.path, reference, ROLES.parameters);
    if (!array) return;
    const [{ shape, faults }, wanted] = [walk.describeArray(array), reference.shape];
    walk.addFaults(array.path, faults);
    if (
      !shape ||
      (shape.length === wanted.length && wanted.every((size, axis) => (size ?? shape[axis]) === shape[axis]))
    )
      return;
    const message = `The transformation needs an array of shape [${wanted.map((size) => size ?? "any")}], not ${show(shape)}. Write it again.`;
    walk.error(ROLES.parameters.wrongNode, array.path, "shape", message);
  });
  await forEachLimited(found.vectorFields, GROUPS_AT_ONCE, async ({ path, location, rank }) => {
    const target = resolvePath(node.path, path);
    const axes =
      target === undefined ? undefined : walk.describe(await walk.read(target, "group"), "image").pyramids[0]?.axes;
    if (!axes) return;
    const hasVectors = axes.some(({ type }) => type === "displacement" || type === "coordinate");
    if (hasVectors && axes.length === (rank ?? axes.length)) return;
    const message = `The vector field "${path}" must have the axes of the input, and one more of type displacement or coordinate. Correct its axes.`;
    walk.error("transform_path_invalid", node.path, location, message);
  });
}

async function checkLabel(walk: Walk, { node, found }: Group, image: Group | undefined): Promise<void> {
  const { path } = node;
  if (!found.kinds.has("image")) {
    walk.error(
      "label_image_invalid",
      path,
      "",
      "A label image must have multiscales as well as image-label. Add its levels.",
    );
  } else if (!found.kinds.has("label") && found.pyramids.length > 0) {
    walk.warn(
      "label_image_invalid",
      path,
      "",
      "A label image should have the key image-label. Add it, with the labels' colours.",
    );
  }
  const [own, its] = [found.pyramids, image?.found.pyramids ?? []];
  if (own.length > 0 && its.length > 0 && own.length !== its.length) {
    const message = `The label image has ${counted(own.length, "pyramid")} and its image ${its.length}. Give it one for each.`;
    walk.error("label_multiscale_count_mismatch", path, own[0]!.location.replace(/\.\d+$/, ""), message);
  }
  own.forEach(({ levels, location }, i) => {
    const wanted = its[i]?.levels.length;
    if (!wanted || levels.length === 0 || levels.length === wanted) return;
    const message = `A label image must have as many levels as its image, but has ${levels.length} where the image has ${wanted}. Add or remove levels.`;
    walk.error("label_dataset_count_mismatch", path, `${location}.datasets`, message);
  });
  // A label image that is checked alone has its source outside.
  if (!found.source || (path === "" && resolvePath(path, found.source.path) === undefined)) return;
  const source = await walk.follow(path, found.source, ROLES.source);
  if (source && !walk.describe(source, undefined).kinds.has("image")) {
    const message = `The label's source, "${source.path}", is not an image. Give the path from the label image to it, usually "../../".`;
    walk.error(ROLES.source.wrongNode, path, found.source.location, message);
  }
}

async function findUnlistedLabels(walk: Walk, { node, found }: Group): Promise<void> {
  const listed = new Set(found.labels.map(({ path }) => joinPath(path).split("/")[0]));
  for (const name of (await walk.options.store?.list?.(node.path).catch((error) => walk.failed(error, node.path))) ??
    []) {
    if (listed.has(name) || (await walk.read(joinPath(node.path, name), "maybe")).kind !== "group") continue;
    walk.warn(
      "label_not_listed",
      node.path,
      "",
      `The group "${name}" is not in the list of labels, so readers miss it. Add it there.`,
    );
  }
}

async function checkRows(walk: Walk, { node, found }: Group): Promise<void> {
  const rows = new Set(found.wells.flatMap(({ path }) => resolvePath(node.path, `${path}/..`) || []));
  await forEachLimited([...rows], GROUPS_AT_ONCE, async (row) => {
    const { kind } = await walk.read(row, "group");
    if (kind !== "absent" && kind !== "array") return;
    walk.warn(
      "row_not_group",
      row,
      "",
      `The row "${row}" is not a Zarr group, so tools that list groups miss its wells. Make it an empty group.`,
    );
  });
}

function checkFields(walk: Walk, { node, found }: Group, { acquisitions, fieldCount }: Description): void {
  const counts = new Map<number | undefined, number>();
  for (const { acquisition, location } of found.fields) {
    counts.set(acquisition, (counts.get(acquisition) ?? 0) + 1);
    const at = location.replace(/path$/, "acquisition");
    if (!acquisitions?.length) continue;
    if (acquisition === undefined && acquisitions.length > 1) {
      walk.error(
        "field_acquisition_invalid",
        node.path,
        at,
        "The plate has several acquisitions, so each field must name its own. Give its id.",
      );
    } else if (acquisition !== undefined && !acquisitions.includes(acquisition)) {
      const message = `The plate has no acquisition ${acquisition}, only ${show(acquisitions)}. Correct the id, or add it to the plate.`;
      walk.error("field_acquisition_invalid", node.path, at, message);
    }
  }
  const most = [...counts.values()].reduce((a, b) => Math.max(a, b), 0);
  if (fieldCount === undefined || most <= fieldCount) return;
  walk.warn(
    "field_count_exceeded",
    node.path,
    "",
    `The well has ${most} fields, but the plate's field_count is ${fieldCount}. Raise it.`,
  );
}
