// Says "ready" once jq has loaded, so that the time limit counts only the program. `jq-thread.ts` has Node's twin.
import { loadJq } from "jq-wasm/inline";
import type { JqJob } from "./jq-thread";

self.onmessage = async ({ data: { input, program } }: MessageEvent<JqJob>) => {
  try {
    const jq = await loadJq();
    self.postMessage("ready");
    self.postMessage(jq.raw(input, program, ["-c"]));
  } catch (error) {
    self.postMessage({ stdout: "", stderr: String(error), exitCode: -1 });
  }
};
