import { isObject, type JsonObject } from "../base/json";
import { ProblemError } from "../base/problem";
import type { Selection } from "./selection";
import type { Viewer } from "./viewer";

const invalid = (fault: string) => new ProblemError("selection_invalid", "", `The widget's selection ${fault}.`);

function selectObject(viewer: Viewer, object: unknown): void {
  const layers = viewer.getState().layers.map(({ labels }) => ({
    labels: Object.fromEntries(Object.keys(labels).map((name): [string, JsonObject] => [name, { selected: [] }])),
  }));
  if (object !== null) {
    const { layer = 0, labels, image = "", id } = isObject(object) ? object : ({} as JsonObject);
    const target = typeof layer === "number" ? layers[layer] : undefined;
    if (!target || typeof labels !== "string" || typeof image !== "string")
      throw invalid('needs an "object" with the name of its "labels", the path of its "image" and an "id"');
    // A larger number has been rounded on its way here, and would select another object.
    if (typeof id !== "string" && !Number.isSafeInteger(id)) throw invalid('needs the "id" of its object as text');
    target.labels[labels] = { visible: true, selected: [{ image, id: String(id) }] };
  }
  viewer.setState({ layers });
}

/** Does what the user would have done to get from `current` to `wanted`. What `wanted` leaves out stays as it is. */
export async function applySelection(viewer: Viewer, wanted: JsonObject, current: Selection): Promise<void> {
  const differs = (key: keyof Selection) =>
    key in wanted && JSON.stringify(wanted[key]) !== JSON.stringify(current[key] ?? null);
  if (differs("object")) selectObject(viewer, wanted.object);
  const { plate, well, field } = wanted;
  // A copy of the selection with another well still has the old well's field, and with another plate its well.
  const byPlate = differs("plate") && !differs("well") && !differs("field");
  const byField = differs("field") || !differs("well");
  const inner = (byField ? field : undefined) ?? ("well" in wanted ? well : current.well);
  const path = (byPlate ? undefined : inner) ?? ("plate" in wanted ? plate : current.plate) ?? "";
  if (typeof path !== "string") throw invalid('needs a path such as "B/3" as its "well", or "B/3/0" as its "field"');
  const leavesField = well != null && !("field" in wanted) && current.field !== null;
  if (byPlate || differs("well") || differs("field") || leavesField) await viewer.focus(path);
}
