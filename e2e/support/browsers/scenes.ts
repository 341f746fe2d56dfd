// What each browser is shown: between them, every worker and every codec that loads late.
import { cpSync } from "node:fs";
import { put, range, writeGroup, writeImage } from "../synthetic";
import { FIXTURES } from "../test";

const FIRST = range(16).map((i) => 15 * i);
/** 16 bytes four times over: the number of each compressor in a Blosc header, and its stream. */
const BLOSC_STREAMS = {
  blosclz: [0, [15, ...FIRST, 7 << 5, 47 - 9, 15, 0, FIRST[15]]],
  snappy: [2, [64, 15 << 2, ...FIRST, (47 << 2) | 2, 16, 0]],
};

/** Stores of kinds that no fixture has. */
export function writeStores(folder) {
  writeImage(`${folder}/measured.zarr`, { shape: [8, 8], value: ({ y, x }) => 30 * y + x });
  writeGroup(`${folder}/measured.zarr/tables`, { tables: ["parquet"] });
  cpSync(`${FIXTURES}/tables/image.zarr/tables/parquet`, `${folder}/measured.zarr/tables/parquet`, { recursive: true });
  const array = { zarr_format: 2, shape: [8, 8], chunks: [8, 8], dtype: "|u1", order: "C", fill_value: 0 };
  for (const [cname, [number, stream]] of Object.entries(BLOSC_STREAMS)) {
    const sizes = new Uint8Array(Uint32Array.of(64, 64, 24 + stream.length, 20, stream.length).buffer);
    put(`${folder}/${cname}/.zarray`, { ...array, compressor: { id: "blosc", cname } });
    put(`${folder}/${cname}/0.0`, Uint8Array.of(2, 1, (number << 5) | 16, 1, ...sizes, ...stream));
  }
  put(
    `${folder}/raw.bin`,
    Uint8Array.from(range(64), (i) => 4 * i),
  );
  put(`${folder}/references.json`, {
    version: 1,
    refs: { ".zarray": JSON.stringify({ ...array, chunks: [2, 8], compressor: null }) },
    gen: [{ key: "{{i}}.0", url: "raw.bin", offset: "{{(3 - i) * 16}}", length: "16", dimensions: { i: { stop: 4 } } }],
  });
}

/**
 * A scene with a `page` loads it; one without goes on in the page before. `loads` are late scripts that it must fetch,
 * `press` names buttons, and `reads` is text that the panels must then show.
 */
export function scenesOf(fixtures, written) {
  const layer = (source, more) => ({ layers: [{ source, ...more }] });
  const codec = (source, loads) => ({ name: new URL(source).pathname, open: source, loads });
  const nuclei = { nuclei: { visible: true, table: "nuclei", colorBy: "area_um2" } };
  const tables = `${written}/measured.zarr`;
  const codecs = `${fixtures}/formats/codecs.zarr`;
  const hdf5 = `${fixtures}/hdf5/latest.h5`;
  const sheets = [{ source: `${fixtures}/labels/scores.csv`, answers: { labels: "labels/cells" } }];
  const workers = [
    {
      name: "labels coloured by a CSV sheet",
      open: `${fixtures}/labels/image.zarr`,
      set: {
        layers: [{ labels: { cells: { visible: true, colorBy: "score" } }, tables: { sheets } }],
      },
      loads: "user-sheet",
    },
    {
      name: "a tilted volume",
      open: `${fixtures}/spaces/volume.zarr`,
      set: { layers: [{ coordinateSystem: "tilted" }], position: { z: 12 } },
      loads: "reslice",
    },
    { name: "its second plane", set: { position: { z: 17 } } },
    {
      name: "a translation",
      open: `${fixtures}/images/zstd`,
      set: { layers: [{ translation: "." }] },
      loads: "jq.worker",
    },
    codec(`${codecs}/lzma`, "xz"),
  ];
  return [
    { name: "the sample", page: "/app/", view: layer("sample.zarr"), loads: "zstd-library" },
    {
      name: "a field with labels and a CSV table",
      set: { layers: [{ labels: nuclei }] },
      focus: "B/3/0",
      loads: "delimited",
    },
    { name: "the table panel", press: ["Table nuclei"], reads: "106.9" },
    {
      name: "a Parquet table",
      open: tables,
      set: { layers: [{ tables: { open: "parquet" } }] },
      reads: "x_micrometer",
      loads: "parquet",
    },
    ...workers,
    codec(`${codecs}/bz2`, "bz2"),
    codec(`${codecs}/gzip-members`, "deflate-members"),
    codec(`${codecs}/gzip-trailing`),
    codec(`${codecs}/float16`),
    codec(`${written}/blosclz`, "blosclz"),
    codec(`${written}/snappy`, "snappy"),
    codec(`${written}/references.json`, "reference-store"),
    codec(`${fixtures}/shards/checksum-after`, "whole-shard"),
    codec(`${fixtures}/spaces/tiled.zip`, "zip-store"),
    codec(`${hdf5}/ramps/lzf`, "lzf"),
    codec(`${hdf5}/ramps/filter-32004`, "lz4-streams"),
    codec(`${hdf5}/ramps/scale-offset-u2`, "scale-offset"),
    { name: "the inspector", open: tables, press: ["Inspector"], reads: "Structure" },
    { name: "the element", page: "/portal.html", view: layer(`${fixtures}/spaces/tiled.zarr`) },
    ...workers.map(({ name, loads: _, ...scene }) => ({ ...scene, name: `${name}, in the element` })),
  ];
}

/** In the browser: sets a scene up, and says what the viewer then holds. */
export async function showScene(frame, { page, view, open, set, focus, press = [], reads }) {
  async function until(find) {
    for (const since = performance.now(); !find(); await new Promise((resolve) => setTimeout(resolve, 20))) {
      if (performance.now() - since > 60_000)
        throw new Error(`The panels show only: ${root.querySelector(".zs-root").textContent}`);
    }
    return find();
  }
  if (page) {
    frame.src = `${page}?${new URLSearchParams({ view: JSON.stringify(view) })}`;
    await new Promise((resolve) => frame.addEventListener("load", resolve, { once: true }));
  }
  const inner = frame.contentWindow;
  const { viewer } = inner;
  const own = (value) => inner.JSON.parse(JSON.stringify(value));
  const root =
    inner.document.querySelector("zarr-scope")?.shadowRoot.querySelector("div > div").shadowRoot ?? inner.document;
  if (open) await viewer.open(open);
  if (set) viewer.setState(own(set));
  if (focus) await viewer.focus(focus);
  await viewer.idle();
  const nameOf = (button) => (button.getAttribute("aria-label") ?? button.textContent).trim();
  for (const name of press) {
    const button = await until(() => [...root.querySelectorAll("button")].find((one) => nameOf(one) === name));
    button.click();
  }
  const errors = () => viewer.problems().filter(({ severity }) => severity === "error");
  if (reads) await until(() => root.querySelector(".zs-root").textContent.includes(reads) || errors().length > 0);
  await viewer.idle();

  const box = root.querySelector(".zs-picture").getBoundingClientRect();
  const [left, top, width, height] = [box.left, box.top, box.width, box.height].map(Math.round);
  const picks = [];
  for (const share of [0.3, 0.45, 0.6]) picks.push(await viewer.pick(width * share, height * share));
  root.querySelector(".zs-overlay").style.visibility = "hidden";
  return {
    box: { left, top, width, height },
    picks,
    errors: errors(),
    problems: viewer.problems().map(({ code }) => code),
  };
}

/** In the browser: the errors of an element on a page of its own. */
export async function errorsOnOpening(frame, source) {
  frame.src = `/portal.html?${new URLSearchParams({ source, controls: "false" })}`;
  await new Promise((resolve) => frame.addEventListener("load", resolve, { once: true }));
  const { viewer } = frame.contentWindow;
  await viewer.idle();
  return viewer.problems().filter(({ severity }) => severity === "error");
}
