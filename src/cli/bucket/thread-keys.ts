// Threads ask the main one for keys, so that a credential_process runs once for all of them.
import { randomUUID } from "node:crypto";
import { BroadcastChannel } from "node:worker_threads";
import { messageOf } from "../../base/problem";
import { keysRefused } from "../../data/stores/s3/faults";
import type { KeySupply, Keys } from "../../data/stores/s3/keys";

type Question = { question: string; refused: Keys | undefined };
type Reply = { reply: string; keys?: Keys; error?: string };

/** How long a thread signs with the keys that it has before it asks whether there are newer ones. */
const KEPT_MS = 1000;

function listen(name: string, hear: (message: Question | Reply) => void): BroadcastChannel {
  const channel = new BroadcastChannel(name);
  channel.onmessage = (event) => hear((event as { data: Question | Reply }).data);
  return channel.unref();
}

/** Gives the name to ask under. Such a channel does not leave the process. */
export function shareKeys(supply: KeySupply): string {
  const name = randomUUID();
  const channel = listen(name, async (message) => {
    if (!("question" in message)) return;
    const outcome = await supply(message.refused).then(
      (keys) => ({ keys }),
      (error) => ({ error: messageOf(error) }),
    );
    channel.postMessage({ reply: message.question, ...outcome } satisfies Reply);
  });
  return name;
}

export function sharedKeys(name: string): KeySupply {
  const waiting = new Map<string, (reply: Reply) => void>();
  const channel = listen(name, (message) => "reply" in message && waiting.get(message.reply)?.(message));
  let latest: { keys: Promise<Keys>; at: number } | undefined;

  async function ask(refused: Keys | undefined): Promise<Keys> {
    const question = randomUUID();
    const { keys, error } = await new Promise<Reply>((resolve) => {
      waiting.set(question, resolve);
      // The process must not end while it waits.
      channel.ref();
      channel.postMessage({ question, refused } satisfies Question);
    });
    waiting.delete(question);
    if (waiting.size === 0) channel.unref();
    if (!keys) throw keysRefused(String(error));
    return keys;
  }

  return (refused) => {
    if (refused || !latest || Date.now() - latest.at > KEPT_MS) latest = { keys: ask(refused), at: Date.now() };
    return latest.keys;
  };
}
