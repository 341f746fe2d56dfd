// Threads ask the main one for keys, so that a credential_process runs once for all of them.

import { randomUUID } from "node:crypto";
import { BroadcastChannel } from "node:worker_threads";
import { messageOf } from "../../base/problem";
import { answerCalls, Caller, type Message } from "../../base/worker-calls";
import { keysRefused } from "../../data/stores/s3/faults";
import type { KeySupply, Keys } from "../../data/stores/s3/keys";

/** All threads share one channel, so a message says whose call it belongs to. */
type Envelope = { asker: string; message: Message };
type KeyCalls = { keys: { input: Keys | undefined; output: Keys } };

/** How long a thread signs with the keys that it has before it asks whether there are newer ones. */
const KEPT_MS = 1000;

function listen(name: string, hear: (envelope: Envelope) => void): BroadcastChannel {
  const channel = new BroadcastChannel(name);
  channel.onmessage = (event) => hear((event as { data: Envelope }).data);
  return channel.unref();
}

/** Gives the name to ask under. Such a channel does not leave the process. */
export function shareKeys(supply: KeySupply): string {
  const name = randomUUID();
  const channel = listen(name, ({ asker, message }) =>
    answerCalls((answer) => channel.postMessage({ asker, message: answer }), {
      keys: (refused: Keys | undefined) => supply(refused),
    })(message),
  );
  return name;
}

export function sharedKeys(name: string): KeySupply {
  const asker = randomUUID();
  const main = new Caller<KeyCalls>((message) => channel.postMessage({ asker, message }));
  const channel: BroadcastChannel = listen(name, (heard) => heard.asker === asker && main.receive(heard.message));
  let latest: { keys: Promise<Keys>; at: number } | undefined;

  async function ask(refused: Keys | undefined): Promise<Keys> {
    // The process must not end while it waits.
    channel.ref();
    try {
      return await main.call("keys", refused);
    } catch (error) {
      throw keysRefused(messageOf(error));
    } finally {
      if (main.pending === 0) channel.unref();
    }
  }

  return (refused) => {
    if (refused || !latest || Date.now() - latest.at > KEPT_MS) latest = { keys: ask(refused), at: Date.now() };
    return latest.keys;
  };
}
