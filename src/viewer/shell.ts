import css from "./shell.css?inline";

/** The viewer's frame. It has its final layout from the start, so that nothing moves when the panels' code arrives. */
export interface Shell {
  root: HTMLElement;
  top: HTMLElement;
  side: HTMLElement;
  /** Holds the canvas, and takes gestures. */
  picture: HTMLElement;
  overlay: HTMLElement;
  notices: HTMLElement;
  bottom: HTMLElement;
}

/** Narrower than this, the panel starts closed and opens below the picture. */
const NARROW_PIXELS = 720;

export function createShell(host: HTMLElement, controls: boolean): Shell {
  const part = (name: string, parent: HTMLElement) =>
    parent.appendChild(Object.assign(document.createElement("div"), { className: `zs-${name}` }));
  const root = part("root", host);
  root.append(Object.assign(document.createElement("style"), { textContent: css }));
  const frame = part("frame", root);
  const [top, side, stage, bottom] = [
    part("top", frame),
    part("side", frame),
    part("stage", frame),
    part("bottom", frame),
  ];
  const picture = part("picture", stage);
  picture.tabIndex = 0;
  picture.setAttribute("role", "application");
  picture.setAttribute("aria-label", "Image. Arrow keys move, plus and minus zoom, 0 fits.");
  root.dataset.controls = String(controls);
  root.dataset.panel = host.clientWidth > 0 && host.clientWidth < NARROW_PIXELS ? "closed" : "open";
  // An element that was given no height would otherwise show nothing, and say nothing.
  if (host.isConnected && host.clientWidth > 0 && root.clientHeight === 0) root.style.minHeight = "480px";
  return { root, top, side, picture, overlay: part("overlay", stage), notices: part("notices", stage), bottom };
}
