import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { libraryCodec } from "../../src/data/codecs/library";
import { DAMAGE, damagedChunks, soundChunk } from "../support/damage";
import { cornered, expect, levelsOf, SMALL, test } from "../support/drawing";
import { channel, put } from "../support/synthetic";

test("a damaged Blosc chunk is named, and never shown with the pixels of the one before", async ({
  app,
  page,
  stores,
}) => {
  await page.setViewportSize(SMALL);
  const source = stores.image("a", { shape: [64, 192], chunks: [64, 64], value: () => 0, channels: [channel()] });
  const folder = join(stores.folder, "a/0");
  const compressor = { id: "blosc", cname: "zstd", clevel: 5, shuffle: 1 };
  put(join(folder, ".zarray"), { ...JSON.parse(readFileSync(join(folder, ".zarray"), "utf8")), compressor });
  const blosc = await libraryCodec({ name: "blosc", configuration: compressor });
  for (const [column, value] of [60, 120, 180].entries()) {
    const packed = await blosc.encode(new Uint8Array(64 * 64).fill(value));
    // The headers of the container and of its first stream stay sound.
    put(join(folder, `0.${column}`), column === 1 ? packed.fill(255, 24, 28) : packed);
  }
  await app.open(source, { view: { camera: cornered(1) } });
  expect(await app.problems()).toMatchObject([{ severity: "error", code: "chunk_corrupt", path: "0/0.1" }]);
  const screen = await app.screen();
  expect([screen.at(32, 32)[0], screen.at(160, 32)[0]]).toEqual([60, 180]);
  const between = { width: 56, height: 56, at: (x, y) => screen.at(68 + x, 4 + y) };
  expect(levelsOf(between).filter((level) => [60, 120, 180].includes(level))).toEqual([]);
});

/** In the page: the CRC-32 of what one of the site's workers makes of each chunk, or null for an error. */
async function decodeInWorker([script, encoding, chunks]) {
  window.decoder ??= new Worker(script, { type: "module" });
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = value & 1 ? (value >>> 1) ^ 0xedb88320 : value >>> 1;
    return value;
  });
  const results = [];
  for (const chunk of chunks) {
    const { data } = await new Promise((resolve, reject) => {
      Object.assign(window.decoder, { onmessage: resolve, onerror: reject });
      window.decoder.postMessage({ id: 0, call: "decode", input: { bytes: Uint8Array.fromBase64(chunk), encoding } });
    });
    const samples = data.output?.data;
    const bytes = new Uint8Array(samples?.buffer ?? [], samples?.byteOffset, samples?.byteLength);
    let crc = -1;
    for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
    results.push(samples ? ~crc >>> 0 : null);
  }
  return results;
}

test("the site's worker gives each reference library's samples or an error", async ({ page, site }) => {
  const script = `${site}assets/${readdirSync("dist/app/assets").find((name) => name.startsWith("decode.worker"))}`;
  await page.goto(`${site}?controls=false`);
  for (const [name, record] of Object.entries(DAMAGE)) {
    const cases = damagedChunks(record);
    const chunks = [...cases.map(({ bytes }) => bytes), soundChunk(record)].map((bytes) =>
      Buffer.from(bytes).toString("base64"),
    );
    const results = await page.evaluate(decodeInWorker, [script, record.encoding, chunks]);
    const wrong = cases.filter(({ verdict }, i) => results[i] !== null && results[i] !== verdict);
    expect
      .soft(
        wrong.map(({ title }) => title),
        name,
      )
      .toEqual([]);
    expect.soft(results.at(-1), `${name}, sound`).toBe(record.crc);
  }
});
