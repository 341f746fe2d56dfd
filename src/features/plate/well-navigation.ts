// Going from well to well, by arrow keys and by name.
import type { ViewerCore } from "../../engine/core";
import { arrowOf } from "../../engine/input/keyboard";
import type { Region } from "../../engine/scene/region";
import { distanceTo, type Point } from "../../model/geometry";
import { findWell } from "../../model/plate";

/** A pause this long ends a well name. */
const TYPING_MS = 1200;

export const enteredWell = ({ navigation }: ViewerCore) => navigation.entered().find(({ kind }) => kind === "well");

/** Goes to a well: at the present zoom and place if the view is in one, else fitting it. */
export function visitWell(core: ViewerCore, path: string): void {
  const from = enteredWell(core);
  const to = core.session.regionsIn("well").find((well) => well.path === path);
  if (from && to) core.navigation.shift(from, to);
  else core.navigation.focus(path);
}

/** To the next well in a direction, at the same zoom and the same place in the well. */
function stepWell({ session, navigation }: ViewerCore, [x, y]: Point): void {
  const wells = session.regionsIn("well");
  const { center } = session.state.getState().camera;
  const [from] = wells.toSorted((a, b) => distanceTo(a.rect, center) - distanceTo(b.rect, center));
  if (!from) return;
  const ahead = ({ rect }: Region) => (rect.x0 - from.rect.x0) * x + (rect.y0 - from.rect.y0) * y;
  // Rounded, so that two wells that are equally far to either side tie.
  const aside = ({ rect }: Region) =>
    Math.fround(Math.abs((rect.x0 - from.rect.x0) * y + (rect.y0 - from.rect.y0) * x));
  // On a sparse plate the next well may be in another row or column.
  const [to] = wells.filter((well) => ahead(well) > 0).sort((a, b) => aside(a) - aside(b) || ahead(a) - ahead(b));
  if (to) navigation.shift(from, to);
}

export function wellKeys(core: ViewerCore): (event: KeyboardEvent) => boolean {
  let typed = "";
  let timer: ReturnType<typeof setTimeout> | undefined;
  core.signal.addEventListener("abort", () => clearTimeout(timer));

  function type(text: string): void {
    clearTimeout(timer);
    typed = text;
    core.input.setState({ hint: text && `Well ${text.toUpperCase()}` });
    const [region] = core.session.regionsIn("plate");
    const well = text && region && findWell(region.plate, text);
    if (well) visitWell(core, well.path);
    if (text) timer = setTimeout(() => type(""), TYPING_MS);
  }

  return (event) => {
    if (core.session.regionsIn("plate").length === 0) return false;
    const { key, shiftKey } = event;
    const arrow = arrowOf(event);
    if (arrow && !shiftKey) stepWell(core, arrow);
    // A letter after a number begins the next name.
    else if (/^\p{L}$/u.test(key)) type((/\d$/.test(typed) ? "" : typed) + key);
    else if (!typed) return false;
    else if (/^[\d/]$/.test(key)) type(typed + key);
    else if (key === "Backspace") type(typed.slice(0, -1));
    else if (key === "Enter" || key === "Escape") type("");
    else return false;
    // Escape also leaves the well that the name has led to, or puts a tool away.
    return key !== "Escape" || !(enteredWell(core) || core.input.getState().tool);
  };
}
