import { lateModule } from "../../base/late-code";
import { answerCalls, type CallContext, type Handlers } from "../../base/worker-calls";
import { decodeChunk } from "../../data/codecs/decode";
import { loadZstd } from "../../data/codecs/zstd";
import type { Mapping } from "../../model/mapping";
import { fold } from "./projection";
import { buffersIn, type WorkerCalls } from "./worker-protocol";

const loadReslice = lateModule(() => import("../../model/reslice"));
const loadMosaicMatch = lateModule(() => import("../../model/mosaic-match"));

const mappings = new Map<number, Mapping>();

/** Moves an output's arrays to the page. */
function handOver<Output extends object>(output: Output, { transfer }: CallContext): Output {
  transfer.push(...buffersIn(output));
  return output;
}

const handlers: Handlers<WorkerCalls> = {
  decode: async ({ bytes, encoding }, context) => handOver(await decodeChunk(bytes, encoding), context),
  fold: (input, context) => handOver(fold(input), context),
  async locate({ lookup, mapping }, context) {
    if (mapping?.value) mappings.set(mapping.number, mapping.value);
    return handOver((await loadReslice()).locatePoints(mappings.get(mapping!.number)!, lookup), context);
  },
  match: async (input, context) => handOver((await loadMosaicMatch()).matchMosaic(input), context),
  warm: () => loadZstd().then(() => ({})),
};

const answer = answerCalls((message, transfer) => self.postMessage(message, { transfer }), handlers);
self.onmessage = ({ data }) => answer(data);
