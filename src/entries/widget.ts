// The front end of a notebook widget. anywidget loads it from a blob, so the build makes it one file.

import { mountViewer } from "./mount";
import { viewerOf } from "./viewer";
import { TraitLink, type WidgetModel } from "./widget-traits";

/** As high as the widget's `layout.height`, or without one, 560 pixels. */
const FRAME_STYLE = "position: relative; width: 100%; height: 100%; contain: size; contain-intrinsic-size: 640px 560px";

/** Notebooks take single keys as commands: "b" adds a cell, and "d" twice deletes one. Here they spell wells. */
function keepKeys(frame: HTMLElement): void {
  // JupyterLab hears keys before the viewer does, and looks for this.
  frame.dataset.lmSuppressShortcuts = "true";
  for (const type of ["keydown", "keypress", "keyup"]) frame.addEventListener(type, (event) => event.stopPropagation());
}

/** Draws one view of the model, and returns how to remove it. */
function render({ model, el }: { model: WidgetModel; el: HTMLElement }): () => void {
  const frame = el.appendChild(document.createElement("div"));
  frame.style.cssText = FRAME_STYLE;
  keepKeys(frame);
  const box = frame.appendChild(document.createElement("div"));
  box.style.cssText = "position: absolute; inset: 0";
  const core = mountViewer(box, {}, { theme: "dark", zoom: "modifier", isolated: true });
  const viewer = viewerOf(core);
  const link = new TraitLink(model, core, viewer);
  return () => {
    link.close();
    viewer.destroy();
    frame.remove();
  };
}

// anywidget loads this file anew for each widget. All use the first copy, so that they share one memory budget and
// stay within the browser's number of WebGL contexts.
const FIRST_COPY = Symbol.for("zarrscope.widget");
const page = globalThis as { [FIRST_COPY]?: typeof render };
page[FIRST_COPY] ??= render;
const renderOfPage: typeof render = page[FIRST_COPY];

export default { render: renderOfPage };
