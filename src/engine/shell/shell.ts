import { type Appearance, panelsOf } from "./appearance";
import css from "./shell.css?inline";
import { applyStyles } from "./styles";

/** The viewer's frame. It has its final layout from the start, so that nothing moves when the panels' code arrives. */
export interface Shell {
  root: HTMLElement;
  top: HTMLElement;
  side: HTMLElement;
  /** Holds the canvas, and takes gestures. */
  picture: HTMLElement;
  overlay: HTMLElement;
  /** One line beside the status line, or along the picture's lower edge where there is none. */
  notices: HTMLElement;
  /** In the picture's place, when there can be none. */
  failure: HTMLElement;
  bottom: HTMLElement;
  remove(): void;
}

/** Narrower than this, the panel starts closed and opens below the picture. */
const NARROW_PIXELS = 720;

export function createShell(host: HTMLElement, appearance: Appearance): Shell {
  const part = (name: string, parent: HTMLElement | ShadowRoot) =>
    parent.appendChild(Object.assign(document.createElement("div"), { className: `zs-${name}` }));
  const wrapper = appearance.isolated ? host.appendChild(document.createElement("div")) : undefined;
  const root = part("root", wrapper?.attachShadow({ mode: "open" }) ?? host);
  const removeStyles = applyStyles(root, css);
  const frame = part("frame", root);
  const [top, side, stage, foot] = [part("top", frame), part("side", frame), part("stage", frame), part("foot", frame)];
  const picture = part("picture", stage);
  picture.tabIndex = 0;
  picture.setAttribute("role", "application");
  picture.setAttribute("aria-label", "Image. Arrow keys move, plus and minus zoom, 0 fits.");
  const hidden = Object.entries(panelsOf(appearance)).flatMap(([name, shown]) => (shown ? [] : name));
  Object.assign(root.dataset, {
    hidden: hidden.join(" "),
    zoom: appearance.zoom ?? "always",
    ...(appearance.theme && { theme: appearance.theme }),
  });
  root.dataset.panel = host.clientWidth > 0 && host.clientWidth < NARROW_PIXELS ? "closed" : "open";
  // An element that was given no height would otherwise show nothing, and say nothing.
  if (host.isConnected && host.clientWidth > 0 && root.clientHeight === 0) root.style.minHeight = "480px";
  return {
    remove() {
      removeStyles();
      (wrapper ?? root).remove();
    },
    root,
    top,
    side,
    picture,
    overlay: part("overlay", stage),
    failure: part("notices zs-failure", stage),
    bottom: part("bottom", foot),
    notices: part("notices zs-line", foot),
  };
}
