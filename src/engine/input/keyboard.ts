import type { Point } from "../../model/geometry";
import type { ViewerCore } from "../core";

const PAN_PIXELS = 80;
const ZOOM_STEP = 1.5;
const ARROWS: Record<string, Point> = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] };

export const TEXT_ENTRY =
  "input:not([type=checkbox], [type=color], [type=range]), textarea, select, [role=dialog], dialog";

const isOnArrowControl = ({ target }: KeyboardEvent) =>
  (target as Element).closest("input, [role=slider], [role=radio], [role=grid]") !== null;

/** The direction of an arrow key, unless the focus is on a control that uses it. */
export const arrowOf = (event: KeyboardEvent) => (isOnArrowControl(event) ? undefined : ARROWS[event.key]);

/** Keys pressed while the focus is inside the viewer. No letter is a shortcut, since letters begin well names. */
export function listenForKeys(core: ViewerCore): void {
  const { session, navigation, input } = core;

  function onCommand({ key, shiftKey }: KeyboardEvent): boolean {
    const letter = key.toLowerCase();
    if (letter === "y" || (letter === "z" && shiftKey)) session.redo();
    else if (letter === "z") session.undo();
    else return false;
    return true;
  }

  function onPlainKey(event: KeyboardEvent): boolean {
    const { key } = event;
    if (event.altKey && key in ARROWS) return false;
    if (core.parts.some((parts) => parts.onKey?.(event))) return true;
    const arrow = arrowOf(event);
    if (arrow) navigation.pan([-arrow[0] * PAN_PIXELS, -arrow[1] * PAN_PIXELS]);
    else if (key === "+" || key === "=") navigation.zoom(ZOOM_STEP);
    else if (key === "-" || key === "_") navigation.zoom(1 / ZOOM_STEP);
    else if (key === "0" || (key === "Home" && !isOnArrowControl(event))) session.fit();
    else if (key === "Escape" && input.getState().tool) input.setState({ tool: null });
    else if (key === "Escape") navigation.back();
    else return false;
    return true;
  }

  const onKey = (event: KeyboardEvent) => {
    if (event.defaultPrevented || (event.target as Element).closest(TEXT_ENTRY)) return;
    // AltGr, which types brackets on many keyboards, reports itself as Ctrl with Alt.
    const isCommand = event.metaKey || (event.ctrlKey && !event.altKey);
    if (isCommand ? onCommand(event) : onPlainKey(event)) event.preventDefault();
  };
  core.shell.root.addEventListener("keydown", onKey, { signal: core.signal });
}
