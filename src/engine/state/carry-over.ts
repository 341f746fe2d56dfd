import type { Claim } from "../../model/as-stored";
import type { PlateOptions } from "../../model/plate";
import { merge } from "./merge";
import type { StateSchema } from "./state-schema";
import { type LayerPatch, sameOpening, type ViewPatch, type ViewState } from "./view-state";

function without<T extends object>(object: T, ...keys: (keyof T)[]): T {
  return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key as keyof T))) as T;
}

/** What is open, as far as it decides which edits outlive a patch. */
export interface Opened {
  /** By layer. */
  layers: boolean[];
  /** Whether the view is of one plate or image of a screen. */
  isInEntry: boolean;
  /** The side of a plate's cells under some options; undefined for anything else. */
  cellSide(options: PlateOptions): number | undefined;
}

function carryLayer(
  edits: LayerPatch,
  next: LayerPatch | undefined,
  acquisition: number | undefined,
  open: boolean,
): LayerPatch {
  if (next?.source !== undefined && next.source !== edits.source) return {};
  const changed = (key: "multiscale" | "axes" | "axisOrder" | "dataset" | "translation") =>
    next?.[key] !== undefined && String(next[key]) !== String(edits[key]);
  // Each acquisition, pyramid, dataset and reading of the metadata has its own channels.
  const other =
    (["multiscale", "axes", "axisOrder", "dataset", "translation"] as const).some(changed) ||
    (next?.acquisition ?? acquisition) !== acquisition;
  if (open && switches(edits, next, "contrast", "channels")) return without(edits, "channels", "groups", "colorModel");
  return open && other ? without(edits, "channels", "groups") : edits;
}

/** Whether a patch turns "As stored" on or off for any of the claims. Edits would hide what that does. */
function switches(edits: LayerPatch, next: LayerPatch | undefined, ...claims: Claim[]): boolean {
  return claims.some(
    (claim) => (next?.asStored?.[claim] ?? edits.asStored?.[claim] ?? false) !== (edits.asStored?.[claim] ?? false),
  );
}

/** The user's edits that still make sense after `patch`. A camera, for one, means nothing in another world. */
export function carryOver(
  { worldKeys }: StateSchema,
  edits: ViewPatch,
  state: ViewState,
  patch: ViewPatch,
  opened: Opened,
): ViewPatch {
  const [lead, next] = [edits.layers?.[0], patch.layers?.[0]];
  const layers = patch.layers
    ? edits.layers?.map((own, i) => carryLayer(own, patch.layers![i], state.layers[i]?.acquisition, opened.layers[i]!))
    : edits.layers;
  const replanes = lead && opened.layers[0] && switches(lead, next, "plane");
  const kept = { ...(replanes ? without(edits, "position") : edits), layers };
  if (lead && (next?.source ?? lead.source) !== lead.source) return { layers };
  if (!opened.layers.includes(true)) return kept;
  if (lead && !sameOpening(lead, { ...merge(lead, next), overview: lead.overview, asStored: lead.asStored }))
    return without(kept, ...worldKeys, "position", "projection");

  const options = merge(state.plate, patch.plate);
  const turned = (patch.plane ?? state.plane) !== state.plane;
  if (turned || String(options.wells) !== String(state.plate.wells)) return without(kept, ...worldKeys);
  const orderOf = ({ groupBy, sortBy, descending }: PlateOptions) =>
    JSON.stringify([groupBy ?? null, sortBy ?? null, descending ?? false]);
  // A view of one plate follows it to its new place, by its anchor.
  if (orderOf(options) !== orderOf(state.plate)) return opened.isInEntry ? kept : without(kept, ...worldKeys);
  if (!patch.plate || JSON.stringify(options) === JSON.stringify(state.plate)) return kept;
  const [before, after] = [opened.cellSide(state.plate), opened.cellSide(options)];
  if (!edits.camera || !before || !after) return without(kept, ...worldKeys);
  // Cells change size with their layout; scaling the camera alike keeps the same wells in view.
  const [{ center, scale }, ratio] = [state.camera, after / before];
  return {
    ...without(kept, ...worldKeys),
    camera: { center: [center[0] * ratio, center[1] * ratio], scale: scale * ratio },
  };
}
