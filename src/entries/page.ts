import { readLink } from "../state/link";
import { type Viewer, viewerOf } from "../viewer/viewer";
import { AddressBar } from "./address-bar";
import { mountViewer } from "./mount";

declare global {
  interface Window {
    viewer: Viewer;
  }
}

const element = document.getElementById("app")!;
const core = mountViewer(
  element,
  {},
  { controls: readLink(location.href).controls },
  {
    link: () => address.link(),
    navigate: (source, focus) => address.navigate(source, focus),
  },
);
const { session } = core;
window.viewer = viewerOf(core);
const address = new AddressBar(core);

let shown: unknown;
let closeStartPage: Promise<() => void> | undefined;

/** Keeps the title, the recent sources and the start page in step with what is open. */
function onLayers(): void {
  const [layer] = session.layers;
  const dataset = layer?.content && layer.source.dataset;
  document.title = dataset ? `${dataset.name} · Zarrscope` : "Zarrscope";
  if (dataset && dataset !== shown) {
    import("../ui/recent-sources").then(({ rememberSource }) =>
      rememberSource({ source: layer.source.name, name: dataset.name, kind: dataset.root.kind }),
    );
  }
  shown = dataset;
  element.inert = !layer;
  if (!layer) {
    closeStartPage ??= import("../ui/start-page").then(({ showStartPage }) =>
      showStartPage(document.body, (source) =>
        typeof source === "string" ? address.navigate(source) : session.open([source]).catch(() => {}),
      ),
    );
    return;
  }
  closeStartPage?.then((close) => close());
  closeStartPage = undefined;
  if (document.activeElement === document.body || !element.contains(document.activeElement)) {
    // Inside a frame, taking the focus would take it from the page around.
    if (window.top === window) core.shell.picture.focus({ preventScroll: true });
  }
}

session.layersChanged.on(onLayers);
onLayers();
