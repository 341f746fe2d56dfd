import { type ComponentType, Suspense, useEffect, useState } from "react";
import { createPortal } from "react-dom";
import { createRoot } from "react-dom/client";
import { messageOf, toProblem, warning } from "../base/problem";
import type { ViewerCore } from "../engine/core";
import barsCss from "./bars.css?inline";
import controlsCss from "./controls/controls.css?inline";
import { CoreContext, HostContext, useDerived } from "./core-context";
import { FailureBoundary } from "./failure-boundary";
import { Help } from "./help";
import type { Host } from "./host";
import { Overlay } from "./overlay/overlay";
import overlayCss from "./overlay/overlay.css?inline";
import { cssOf, type FeatureSlots, Slot, SlotsContext } from "./slots";
import { acceptDrops, type Dropped, sourceOfDrop } from "./start/drops";
import { StatusLine } from "./status-line";
import { Styles } from "./styles";
import { TopBar } from "./top-bar";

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

/** Once the picture is complete, features load what their panels may offer. */
function loadFeatures(core: ViewerCore): () => void {
  const { session, stage } = core;
  const load = () => {
    for (const layer of session.layers) for (const feature of core.features) layer.features.load(feature, core);
  };
  if (!stage.busy) load();
  return stage.completed.on(load);
}

async function takeDrop({ session, dropped }: ViewerCore, items: Dropped[]): Promise<void> {
  const isOpen = () => session.layers.some(({ content }) => content);
  try {
    if (!isOpen()) await Promise.allSettled(session.layers.map(({ opened }) => opened));
    // With nothing to describe, even a table may be a list of plates.
    const sorted = isOpen() ? await (await import("./start/sort-drop")).sortDrop(items) : "source";
    if (sorted === "source") return await session.open([sourceOfDrop(items)]).catch(() => {});
    session.problems.set("drop_ignored", sorted.problem ? [sorted.problem] : []);
    dropped.emit(sorted.sheets);
  } catch (error) {
    session.problems.report(toProblem(error, ""));
  }
}

function Panels({ core, css, SidePanel }: { core: ViewerCore; css: string; SidePanel: ComponentType }) {
  const { shell, session } = core;
  const { panels } = session;
  const due = usePictureFirst(core);
  const [helping, setHelping] = useState(false);
  useEffect(() => acceptDrops(shell.root, (items) => takeDrop(core, items)), [core, shell]);
  useEffect(() => (due && (panels.side || panels.overlay) ? loadFeatures(core) : undefined), [core, panels, due]);
  return (
    <>
      <Styles css={controlsCss + barsCss + overlayCss + css} />
      {panels.top && <TopBar onHelp={() => setHelping(true)} />}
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
      <Slot name="floating" />
    </>
  );
}

export function mountPanels(core: ViewerCore, host: Host, slots: FeatureSlots, SidePanel: ComponentType): void {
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
        <HostContext.Provider value={host}>
          <SlotsContext.Provider value={slots}>
            <Panels core={core} css={cssOf(slots)} SidePanel={SidePanel} />
          </SlotsContext.Provider>
        </HostContext.Provider>
      </CoreContext.Provider>
    </FailureBoundary>,
  );
  // Not at once: the host may be destroying the viewer from inside a render of its own.
  core.signal.addEventListener("abort", () => queueMicrotask(() => root.unmount()));
}
