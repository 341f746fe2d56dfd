import { redo, undo } from "../../features/channels/settings";
import type { ViewerCore } from "../core";
import { isShown } from "../state/resolve";

const PAN_PIXELS = 80;
const ZOOM_STEP = 1.5;
/** A pause this long ends a well name. */
const TYPING_MS = 1200;
const ARROWS: Record<string, [rows: number, columns: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

export const TEXT_ENTRY =
  "input:not([type=checkbox], [type=color], [type=range]), textarea, select, [role=dialog], dialog";
const USES_ARROWS = "input, [role=slider], [role=radio], [role=grid]";

/** Keys pressed while the focus is inside the viewer. No letter is a shortcut, since letters begin well names. */
export function listenForKeys(
  { session, navigation, tools }: ViewerCore,
  root: HTMLElement,
  signal: AbortSignal,
): void {
  let typingTimer: ReturnType<typeof setTimeout> | undefined;
  signal.addEventListener("abort", () => clearTimeout(typingTimer));

  function type(typed: string): void {
    clearTimeout(typingTimer);
    tools.setState({ typed });
    if (typed === "") return;
    navigation.visitNamed(typed);
    typingTimer = setTimeout(() => type(""), TYPING_MS);
  }

  function leave(): void {
    const { tool, region, typed } = tools.getState();
    type("");
    if (tool !== "pan" || region) tools.setState({ tool: "pan", region: null });
    else if (!typed || navigation.current().cell) navigation.back();
  }

  function actionFor({ key, shiftKey }: KeyboardEvent, target: Element): (() => void) | undefined {
    const state = session.state.getState();
    const { typed } = tools.getState();
    const hidden = session.dimensions.filter((dimension) => dimension.size > 1 && !isShown(dimension, state.plane));
    const [depth, time] = [hidden.find(({ role }) => role), hidden.find(({ role }) => !role)];
    const step = (axis: typeof depth, by: number) => axis && (() => navigation.step(axis.name, by));
    const arrow = target.closest(USES_ARROWS) ? undefined : ARROWS[key];
    if (arrow && session.plate && !shiftKey) return () => navigation.stepWell(...arrow);
    if (arrow) return () => navigation.pan([-arrow[1] * PAN_PIXELS, -arrow[0] * PAN_PIXELS]);
    // A letter after a number begins the next name.
    if (session.plate && /^\p{L}$/u.test(key)) return () => type((/\d$/.test(typed) ? "" : typed) + key);
    if (typed && /^[\d/]$/.test(key)) return () => type(typed + key);
    if (typed && (key === "Enter" || key === "Backspace")) return () => type(key === "Enter" ? "" : typed.slice(0, -1));
    if (key === "+" || key === "=") return () => navigation.zoom(ZOOM_STEP);
    if (key === "-" || key === "_") return () => navigation.zoom(1 / ZOOM_STEP);
    if (key === "0" || (key === "Home" && !target.closest(USES_ARROWS))) return () => session.fit();
    if (key === "Escape") return leave;
    if (key === "[" || key === "]") return step(depth ?? time, key === "]" ? 1 : -1);
    if (key === "," || key === ".") return step(time ?? depth, key === "." ? 1 : -1);
    const played = time ?? depth;
    if (key === " " && played && !target.closest("button, input, summary, a")) {
      return () => session.update({ playback: state.playback ? null : { axis: played.name } });
    }
    return undefined;
  }

  const onKey = (event: KeyboardEvent) => {
    const target = event.target as Element;
    if (event.defaultPrevented || target.closest(TEXT_ENTRY)) return;
    const letter = event.key.toLowerCase();
    // AltGr, which types brackets on many keyboards, reports itself as Ctrl with Alt.
    const command = event.metaKey || (event.ctrlKey && !event.altKey);
    const history = letter === "y" || (letter === "z" && event.shiftKey) ? redo : letter === "z" ? undo : undefined;
    const action = command
      ? history && (() => history(session))
      : event.altKey && event.key in ARROWS
        ? undefined
        : actionFor(event, target);
    if (!action) return;
    event.preventDefault();
    action();
  };
  root.addEventListener("keydown", onKey, { signal });
}
