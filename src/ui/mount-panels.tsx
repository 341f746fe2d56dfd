import { lazy, Suspense, useEffect, useLayoutEffect, useState } from "react";
import { createPortal } from "react-dom";
import { createRoot } from "react-dom/client";
import { messageOf, warning } from "../base/problem";
import type { ViewerCore } from "../engine/core";
import { LabelPanels } from "../features/labels/lazy-labels";
import barsCss from "./bars.css?inline";
import controlsCss from "./controls/controls.css?inline";
import { CoreContext, useDerived, useLayers, useTools } from "./core-context";
import { FailureBoundary } from "./failure-boundary";
import { Help } from "./help";
import type { Host } from "./host";
import { Overlay } from "./overlay/overlay";
import overlayCss from "./overlay/overlay.css?inline";
import { acceptDrops } from "./start/drops";
import { StatusLine } from "./status-line";
import { Styles } from "./styles";
import { TopBar } from "./top-bar";

const SidePanel = lazy(() => import("./side-panel"));
const FolderChoice = lazy(() => import("../features/sources/folder-choice"));
const RegionDialog = lazy(() => import("../features/export/region-dialog"));

/** The longest that the side panel waits for the picture. */
const PATIENCE_MS = 2500;

/** The picture comes first: the larger panels load once there is one, or once it is clear that there will not be soon. */
function usePictureFirst({ session, stage }: ViewerCore): boolean {
  const [late, setLate] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setLate(true), PATIENCE_MS);
    return () => clearTimeout(timer);
  }, []);
  const drawn = useDerived(
    () => stage.surface.shown || stage.surface.failed || session.layers.some(({ failure }) => failure),
  );
  return drawn || late;
}

function Panels({ core, host }: { core: ViewerCore; host: Host }) {
  const {
    shell,
    session: { panels },
  } = core;
  const region = useTools((tools) => tools.region);
  const due = usePictureFirst(core);
  const layers = useLayers();
  const folder = layers.length === 1 && layers[0]?.failure && layers[0].source.folder;
  const folderKind = folder && (layers[0]?.failure?.code === "not_zarr" ? "plain" : "group");
  useLayoutEffect(() => {
    if (!folderKind) return;
    shell.root.dataset.folder = folderKind;
    return () => shell.root.removeAttribute("data-folder");
  }, [shell, folderKind]);
  const [helping, setHelping] = useState(false);
  useEffect(() => acceptDrops(shell.root, (source) => core.session.open([source]).catch(() => {})), [core, shell]);
  return (
    <>
      <Styles css={controlsCss + barsCss + overlayCss} />
      {panels.top && <TopBar host={host} onHelp={() => setHelping(true)} />}
      <Help open={helping} onOpen={setHelping} />
      {panels.side &&
        due &&
        createPortal(
          <Suspense>
            <SidePanel />
          </Suspense>,
          shell.side,
        )}
      {panels.overlay && createPortal(<Overlay />, shell.overlay)}
      {panels.status && createPortal(<StatusLine />, shell.bottom)}
      {(panels.side || panels.overlay) && due && <LabelPanels />}
      {folder &&
        createPortal(
          <section className="zs-folder" aria-label="Contents of the folder">
            <Suspense>
              <FolderChoice key={folder.address} folder={folder} host={host} />
            </Suspense>
          </section>,
          shell.failure.parentElement!,
        )}
      <Suspense>{region?.done && <RegionDialog rect={region.rect} />}</Suspense>
    </>
  );
}

export function mountPanels(core: ViewerCore, host: Host): void {
  function onError(error: unknown): void {
    reportError(error);
    const message = `The controls have stopped (${messageOf(error)}). Reload the page; the address keeps your view.`;
    core.session.problems.report(warning("panels_unavailable", "", message));
  }
  const root = createRoot(core.shell.top);
  // The React entry runs this on its host's React, which may be 18.
  root.render(
    <FailureBoundary onError={onError}>
      <CoreContext.Provider value={core}>
        <Panels core={core} host={host} />
      </CoreContext.Provider>
    </FailureBoundary>,
  );
  // Not at once: the host may be destroying the viewer from inside a render of its own.
  core.signal.addEventListener("abort", () => queueMicrotask(() => root.unmount()));
}
