// Checks the corpus's images in the viewer against the values that Python reads.
import { readFileSync } from "node:fs";
import { CORPUS } from "./test";

export const corpusEntries = () => JSON.parse(readFileSync(`${CORPUS}/expected.json`, "utf8"));
export const isContainer = ({ source }) => /^(n5|hdf5|imaris)-/.test(source);

/** What is wrong with each of the entries that has a fault. */
export async function wronglyDrawn({ app, page, corpus }, entries) {
  await page.setViewportSize({ width: 96, height: 96 });
  await app.open([], { wait: false });
  const wrong = [];
  for (const { source, image, probes } of entries) {
    const url = `${corpus.url}/${[source, image].filter(Boolean).join("/").split("/").map(encodeURIComponent).join("/")}`;
    const outcome = await page.evaluate(probeInViewer, {
      url,
      probe: probes.find(({ value }) => Number(value) !== 0) ?? probes[0],
    });
    if (outcome) wrong.push(`${source} ${image}: ${outcome}`);
  }
  return wrong;
}

/** Runs in the page. Looks at one probe at its level, and says what is wrong, if anything. */
async function probeInViewer({ url, probe }) {
  const { viewer } = window;
  const { openDataset } = await import("../lib/data.js");
  const image = await (await openDataset(url)).image();
  await viewer.open(url);
  await viewer.idle();
  const errors = viewer.problems().filter(({ severity }) => severity === "error");
  if (errors.length > 0) return errors[0].message;

  const { scale, translation } = image.levels[probe.level];
  const at = (name) => image.axes.findIndex((axis) => axis.name === name);
  const centre = (name) => translation[at(name)] + probe.index[at(name)] * scale[at(name)];
  const base = image.levels[0];
  const position = Object.fromEntries(
    image.axes.map(({ name }, i) => [name, (centre(name) - base.translation[i]) / base.scale[i]]),
  );
  const channel = probe.index[image.axes.findIndex(({ type }) => type === "channel")] ?? 0;
  const value = Number(probe.value);
  const channels = Object.fromEntries(
    Object.keys(viewer.getState().layers[0].channels).map((i) => [i, { visible: false }]),
  );
  channels[channel] = { visible: true, color: "#ffffff", window: [value - 100, value + 155] };
  const intrinsic = (await (await openDataset(url)).space().catch(() => undefined))?.images[0]?.system;
  viewer.setState({ layers: [{ coordinateSystem: intrinsic }] });
  await viewer.idle();
  const pixel =
    probe.level > 0 ? Math.max(scale[at("x")], scale[at("y")]) : Math.min(scale[at("x")], scale[at("y")]) / 4;
  viewer.setState({
    position,
    camera: { center: [centre("x") - pixel / 2, centre("y") - pixel / 2], scale: pixel },
    layers: [{ channels, colorModel: "color" }],
  });
  await viewer.idle();
  const [picked] = await viewer.pick(48.5, 48.5);
  // A label image opens as labels over its own image, where 0 is background.
  const [labels] = Object.entries(viewer.getState().layers[0].labels).find(([, { visible }]) => visible) ?? [];
  if (labels) {
    const id = picked && (picked.labels[labels]?.id ?? "0");
    return id === String(probe.value) ? undefined : `picked label ${id} for ${JSON.stringify(probe)}`;
  }
  if (String(picked?.values[channel]) !== String(probe.value))
    return `picked ${JSON.stringify(picked)} for ${JSON.stringify(probe)}`;
  const context = new OffscreenCanvas(96, 96).getContext("2d");
  context.drawImage(await createImageBitmap(await viewer.snapshot()), 0, 0);
  const [red] = context.getImageData(48, 48, 1, 1).data;
  return red === 100 ? undefined : `drew ${red} instead of 100`;
}
