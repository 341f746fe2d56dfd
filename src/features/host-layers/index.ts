import type { Feature } from "../../engine/feature";
import { HostLayers } from "./host-layers";

/** Only the entry that runs on the host's own deck.gl has it. */
export const hostLayers: Feature<HostLayers> = { name: "host-layers", start: (core) => new HostLayers(core) };
