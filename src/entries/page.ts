import { objectOf } from "../base/json";
import { warning } from "../base/problem";
import type { TransportOptions } from "../data/stores/http-options";
import type { ViewerCore } from "../engine/core";
import { applyStyles } from "../engine/shell/styles";
import { readLink } from "../engine/state/link";
import { FEATURES } from "../features";
import { bucketKeys } from "../features/bucket-keys";
import { AddressBar } from "./address-bar";
import { mountViewer } from "./mount";
import { checkOrigin, loadSiteConfig } from "./site-config";
import { type Viewer, viewerOf } from "./viewer";

declare global {
  interface Window {
    viewer: Viewer;
  }
}

const PAGE_CSS = "html,body,#app{height:100%;margin:0;overflow:hidden;background:#000}";
applyStyles(document.body, PAGE_CSS);

const loading = loadSiteConfig();
const http: TransportOptions = {
  allow: async (url) => checkOrigin(await loading, url),
  fetch: (url, init) => core.partsOf(bucketKeys).keys.fetch(url, init),
};
const element = document.getElementById("app")!;
const core: ViewerCore = mountViewer(
  element,
  http,
  { controls: readLink(location.href).controls },
  [bucketKeys, ...FEATURES],
  {
    link: () => address.link(),
    navigate: (source, focus) => address.navigate(source, focus),
  },
);
const { session } = core;
const own = viewerOf(core);
const address = new AddressBar(core, http);
const viewer: Viewer = {
  ...own,
  async idle() {
    do {
      while (address.translating) await address.translating;
      await own.idle();
    } while (address.translating);
  },
  async focus(path) {
    if (address.translating) await address.translating;
    await own.focus(path);
  },
};
window.viewer = viewer;

let answering: Promise<(message: MessageEvent) => void> | undefined;
window.addEventListener("message", (message) => {
  if (objectOf(message.data).zarrscope !== "call") return;
  answering ??= Promise.all([import("./frame-calls"), loading]).then(([{ frameCalls }, { embedOrigins }]) =>
    frameCalls(viewer, embedOrigins),
  );
  answering.then((answer) => answer(message));
});

// To the request itself, a redirect that the browser has stopped looks like a dropped connection.
document.addEventListener("securitypolicyviolation", ({ effectiveDirective, disposition, blockedURI }) => {
  if (effectiveDirective !== "connect-src" || disposition !== "enforce") return;
  const message = `${blockedURI} is on, or redirects to, an origin that this site does not allow. Ask whoever runs it to allow that origin.`;
  session.problems.report(warning("origin_blocked", "", message));
});

let title = document.title;
let shown: unknown;
let closeStartPage: Promise<() => void> | undefined;

/** Keeps the title, the recent sources and the start page in step with what is open. */
function onLayers(): void {
  const [layer] = session.layers;
  const dataset = layer?.content && layer.source.dataset;
  document.title = dataset ? `${dataset.name} · ${title}` : title;
  if (dataset && dataset !== shown) {
    import("../ui/start/recent-sources").then(({ rememberSource }) =>
      rememberSource({ source: layer.source.name, name: dataset.name, kind: dataset.root.kind }),
    );
  }
  shown = dataset;
  element.inert = !layer;
  if (!layer) {
    if (address.translating) return;
    closeStartPage ??= Promise.all([import("../ui/start/start-page"), loading]).then(([{ showStartPage }, config]) =>
      showStartPage(document.body, {
        ...config,
        problems: session.problems,
        open: (source, view) =>
          typeof source === "string"
            ? address.navigate(source, undefined, view)
            : session.open([source]).catch(() => {}),
      }),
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
loading.then((config) => {
  title = config.title;
  onLayers();
});
