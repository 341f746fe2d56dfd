// Each feature's `panels.tsx`, as one script that loads only for a viewer with controls.
import { lazy } from "react";
import type { ViewerCore } from "../engine/core";
import type { Host } from "../ui/host";
import { mountPanels } from "../ui/mount-panels";
import { type Slots, slotsOf } from "../ui/slots";

const PANELS = import.meta.glob<Slots>("./*/panels.tsx", { eager: true, import: "default" });
const SidePanel = lazy(() => import("./sections"));

export function showPanels(core: ViewerCore, host: Host): void {
  mountPanels(core, host, slotsOf(core.features, PANELS), SidePanel);
}
