// Opening a layer's source again at another dataset, or with another translation.

import type { Session } from "../../engine/session/session";
import type { LayerPatch } from "../../engine/state/view-state";
import { layerPatch } from "../../engine/state/view-state";

/** Choices among the axes, pyramids and systems of one reading, which another need not have. */
const OF_ONE_READING = ["axes", "axisOrder", "multiscale", "coordinateSystem"];

/** An empty `dataset` or `translation` removes it. */
export function reopen(
  session: Session,
  index: number,
  change: Pick<LayerPatch, "source" | "dataset" | "translation">,
) {
  const { dataset, translation } = session.layerEdits[index]!;
  session.update(layerPatch(index, { dataset, translation, ...change }));
  // A patch cannot take a key away.
  const entries = Object.entries(session.layerEdits[index]!);
  const kept = entries.filter(([key, value]) => value !== "" && !OF_ONE_READING.includes(key));
  if (kept.length < entries.length) session.setLayers(session.layerEdits.with(index, Object.fromEntries(kept)), false);
}
