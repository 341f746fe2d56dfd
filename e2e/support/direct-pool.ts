import { decodeChunk } from "../../src/data/codecs/decode";
import { fold } from "../../src/engine/tiles/projection";
import { locatePoints } from "../../src/model/reslice";

const CALLS = {
  decode: ({ bytes, encoding }) => decodeChunk(bytes, encoding),
  fold,
  locate: ({ lookup }, mapping) => locatePoints(mapping, lookup),
};

/** Stands in for `WorkerPool`, and does the workers' work on this thread. */
export const directPool = () => ({
  call: async (name, input, mapping) => CALLS[name](input, mapping),
  warm() {},
  leave() {},
});
