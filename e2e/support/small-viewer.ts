// A viewer's session and navigation over `memoryDataset`s, with no page, workers or canvas.
import { onTestFinished, vi } from "vitest";
import { Navigation } from "../../src/engine/input/navigation";
import { createInputState } from "../../src/engine/input/tools";
import { Session } from "../../src/engine/session/session";
import { layoutOf } from "../../src/engine/stage/panes";
import { StateSchema } from "../../src/engine/state/state-schema";
import { FEATURES } from "../../src/features";
import { plateDataset } from "./memory-dataset";
import { storedImage } from "./small-images";

const { datasets } = vi.hoisted(() => ({ datasets: new Map() }));
vi.mock("../../src/data/formats/open", () => ({
  openForViewing: async ({ location }) => datasets.get(location) ?? Promise.reject(new Error("Nothing is there.")),
}));
vi.mock("../../src/engine/tiles/worker-pool", async () => ({
  WorkerPool: { join: (await import("./direct-pool")).directPool },
}));

export const SCHEMA = new StateSchema(FEATURES);

export function addressOf(dataset) {
  const address = `http://127.0.0.1/${datasets.size}.zarr`;
  datasets.set(address, dataset);
  return address;
}

/** With no padding around a fitted picture. */
export async function smallViewer(sources, view = {}, size = [400, 200]) {
  const session = new Session({}, { top: false, side: false, status: false, overlay: false }, SCHEMA);
  const lifetime = new AbortController();
  onTestFinished(() => {
    lifetime.abort();
    session.destroy();
  });
  const navigation = new Navigation(session);
  session.resize(size);
  await session.open([sources].flat().map(addressOf), view);
  const state = () => session.state.getState();
  const layout = () => layoutOf(state(), session.layers, session.size, 1);
  return { session, navigation, input: createInputState(), signal: lifetime.signal, state, layout };
}

/** Two fields of 50 × 100 side by side in each well, so cells are 100 wide and 106 apart. */
export const smallPlate = (rows = 2, columns = 3) =>
  plateDataset(rows, columns, () =>
    [0, 50].map((x) => storedImage({ shape: [100, 50], unit: "micrometer", translation: { x: x + 0.5, y: 0.5 } })),
  );

/** As a key's event on the picture. */
export const press = (key, more = {}) => ({ key, target: { closest: () => null }, ...more });
