// Says "ready" once jq has loaded, so that the time limit counts only the program. `jq-thread.ts` has Node's twin.
import "./base64-decoder";
import { loadJq } from "jq-wasm/inline";
import { requireWebAssembly } from "../../base/late-code";
import { answerCalls, type Handlers } from "../../base/worker-calls";
import type { JqCalls } from "./jq-thread";

const handlers: Handlers<JqCalls> = {
  async run({ input, program }, { onProgress }) {
    requireWebAssembly("jq");
    try {
      const jq = await loadJq();
      onProgress("ready");
      return jq.raw(input, program, ["-c"]);
    } catch (error) {
      return { stdout: "", stderr: String(error), exitCode: -1 };
    }
  },
};

const answer = answerCalls((message) => self.postMessage(message), handlers);
self.onmessage = ({ data }) => answer(data);
