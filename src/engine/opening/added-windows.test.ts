import { expect, test } from "vitest";
import { plateDataset } from "../../../e2e/support/memory-dataset";
import { storedImage } from "../../../e2e/support/small-images";
import { screenDataset } from "../../../e2e/support/small-screens";
import { smallViewer } from "../../../e2e/support/small-viewer";

/** Every channel has bright squares of 900 on a ground of 100. */
function plateOf(windows) {
  const channels = { ...Object.entries(windows).map(([label, end]) => ({ label, window: [0, end] })) };
  const value = ({ x, y }) => (x % 16 < 6 && y % 16 < 6 ? 900 : 100);
  const field = { axes: "cyx", shape: [Object.keys(windows).length, 64, 64], rendering: { channels }, value };
  return plateDataset(1, 1, () => [storedImage(field)]);
}

async function windowsWith(second, layer = {}) {
  const screen = screenDataset({ P1: plateOf({ DNA: 1000 }), P2: plateOf(second) });
  const { session, navigation, state } = await smallViewer(screen, { layers: [layer] });
  await navigation.focus("P2");
  await session.layers[0].picture.settled();
  const ends = Object.values(state().layers[0].channels).map(({ window }) => window[1]);
  return { ends, told: session.problems.list().some(({ code }) => code === "contrast_overruled") };
}

test("a later plate whose stored windows show nothing takes them from its data, and that is said", async () => {
  expect(await windowsWith({ Actin: 65535 })).toEqual({ ends: [1000, 900], told: true });
  expect(await windowsWith({ Actin: 65535 }, { asStored: { contrast: true } })).toEqual({
    ends: [1000, 65535],
    told: false,
  });
});

test("one dark channel beside one that shows is left as it is stored", async () => {
  expect(await windowsWith({ Actin: 1000, Reporter: 60000 })).toEqual({ ends: [1000, 1000, 60000], told: false });
});
