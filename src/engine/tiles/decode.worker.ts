import { isCodeFailure, lateModule } from "../../base/late-code";
import { messageOf } from "../../base/problem";
import { decodeChunk } from "../../data/codecs/decode";
import { loadZstd } from "../../data/codecs/zstd";
import type { Mapping } from "../../model/mapping";
import { fold } from "./projection";
import { buffersIn, type WorkerRequest } from "./worker-protocol";

const loadReslice = lateModule(() => import("../../model/reslice"));
const loadMosaicMatch = lateModule(() => import("../../model/mosaic-match"));

const mappings = new Map<number, Mapping>();

async function perform({ call, input, mapping }: WorkerRequest): Promise<object> {
  if (mapping?.value) mappings.set(mapping.number, mapping.value);
  if (call === "locate") return (await loadReslice()).locatePoints(mappings.get(mapping!.number)!, input.lookup);
  if (call === "match") return (await loadMosaicMatch()).matchMosaic(input);
  if (call === "decode") return decodeChunk(input.bytes, input.encoding);
  if (call === "fold") return fold(input);
  await loadZstd();
  return {};
}

self.onmessage = async ({ data }: MessageEvent<WorkerRequest>) => {
  try {
    const output = await perform(data);
    self.postMessage({ id: data.id, output }, { transfer: buffersIn(output) });
  } catch (error) {
    self.postMessage({ id: data.id, error: messageOf(error), code: isCodeFailure(error) ? error.code : undefined });
  }
};
