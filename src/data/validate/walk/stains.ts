import { listOf, objectOf, textOf } from "../../../base/json";
import { stainsOf } from "../../../model/channel-names";
import { omeOf } from "../../formats/ngff/reader";
import type { Description } from "../rules/description";
import { show } from "../rules/place";
import { resolvePath } from "./nodes";
import type { Walk } from "./walk";

/** Compares the channels of a plate's or a well's fields, from the documents that the walk has read. */
export async function checkStains(walk: Walk, root: Description): Promise<void> {
  const firsts = new Map<number | undefined, { path: string; labels: (string | undefined)[] }>();
  const wells = root.kinds.has("plate") ? root.wells.flatMap(({ path }) => resolvePath("", path) ?? []) : [""];
  for (const well of wells) {
    for (const field of walk.describe(await walk.read(well, "group"), "well").fields) {
      const path = resolvePath(well, field.path);
      const node = path === undefined ? undefined : await walk.read(path, "group");
      const { channels } = objectOf(omeOf(node?.attributes).omero);
      if (path === undefined || !channels) continue;
      const labels = listOf(channels).map((channel) => textOf(objectOf(channel).label));
      const first = firsts.get(field.acquisition) ?? { path, labels };
      firsts.set(field.acquisition, first);
      if (labels.length === first.labels.length && stainsOf(labels) === stainsOf(first.labels)) continue;
      const message = `The channels are ${show(labels)}, but those of ${first.path} are ${show(first.labels)}. The viewer matches them by name; many readers go by position.`;
      walk.warn("channels_differ", path, "", message);
    }
  }
}
