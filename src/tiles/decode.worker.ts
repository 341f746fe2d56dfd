import { decodeChunk, warmUp } from "../codecs/decode";
import { messageOf } from "../model/problem";
import { fold } from "./projection";
import { buffersIn, type WorkerRequest } from "./worker-protocol";

async function perform({ call, input }: WorkerRequest): Promise<object> {
  if (call === "decode") return decodeChunk(input.bytes, input.encoding);
  if (call === "fold") return fold(input);
  await warmUp(input.codec);
  return {};
}

self.onmessage = async ({ data }: MessageEvent<WorkerRequest>) => {
  try {
    const output = await perform(data);
    self.postMessage({ id: data.id, output }, { transfer: buffersIn(output) });
  } catch (error) {
    self.postMessage({ id: data.id, error: messageOf(error) });
  }
};
