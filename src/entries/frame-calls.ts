import { listOf, objectOf } from "../base/json";
import { messageOf, ProblemError } from "../base/problem";
import { matchesOrigin } from "./origins";
import type { Viewer, ViewerEvents } from "./viewer";

const CALLS = [
  "open",
  "add",
  "getState",
  "setState",
  "focus",
  "idle",
  "pick",
  "snapshot",
  "problems",
  "undo",
  "redo",
  "autoContrast",
  "focusObject",
  "imageToWorld",
  "tables",
  "table",
  "exportRegion",
] as const;

/** Answers the messages by which another window calls the page's viewer. Nothing at all goes to a refused origin. */
export function frameCalls(viewer: Viewer, embedOrigins: string[]): (message: MessageEvent) => Promise<void> {
  /** How to stop each event, by the window that listens. A window that has navigated may have a new origin. */
  const listening = new WeakMap<MessageEventSource, Map<string, () => void>>();

  return async ({ data, origin, source }) => {
    if (!source) return;
    // A sandboxed page has no origin to which an answer could be limited.
    if (origin === "null" || !matchesOrigin([location.origin, ...embedOrigins], origin)) {
      console.warn(`Zarrscope ignored a call from ${origin}, which is not among the embedOrigins of its config.json.`);
      return;
    }
    const post = (message: object) => (source as Window).postMessage(message, origin);
    const { id, method } = objectOf(data);
    const args = listOf(objectOf(data).args);

    function call(): unknown {
      if (method === "on" || method === "off") {
        const event = String(args[0]) as keyof ViewerEvents;
        const stops = listening.get(source!) ?? new Map<string, () => void>();
        listening.set(source!, stops);
        stops.get(event)?.();
        if (method === "off") return undefined;
        return void stops.set(
          event,
          viewer.on(event, (value) => post({ zarrscope: "event", event, value })),
        );
      }
      const name = CALLS.find((known) => known === method);
      if (name) return Reflect.apply(viewer[name], viewer, args);
      throw new ProblemError(
        "unknown_call",
        "",
        `There is no call "${method}"; there are ${CALLS.join(", ")}, on and off.`,
      );
    }

    try {
      post({ zarrscope: "result", id, value: await call() });
    } catch (error) {
      const code = error instanceof ProblemError ? error.code : "call_failed";
      post({ zarrscope: "result", id, error: { code, message: messageOf(error) } });
    }
  };
}
