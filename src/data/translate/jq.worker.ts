// Says "ready" once jq has loaded, so that the time limit counts only the program. `jq-thread.ts` has Node's twin.
import "./base64-decoder";
import { loadJq } from "jq-wasm/inline";
import { isCodeFailure, requireWebAssembly } from "../../base/late-code";
import { toProblem } from "../../base/problem";
import type { JqJob } from "./jq-thread";

self.onmessage = async ({ data: { input, program } }: MessageEvent<JqJob>) => {
  try {
    requireWebAssembly("jq");
    const jq = await loadJq();
    self.postMessage("ready");
    self.postMessage(jq.raw(input, program, ["-c"]));
  } catch (error) {
    if (isCodeFailure(error)) self.postMessage({ failure: toProblem(error, "") });
    else self.postMessage({ stdout: "", stderr: String(error), exitCode: -1 });
  }
};
