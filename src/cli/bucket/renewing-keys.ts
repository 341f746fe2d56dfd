import { messageOf } from "../../base/problem";
import { keysRefused } from "../../data/stores/s3/faults";
import { type KeySupply, type Keys, sameKeys } from "../../data/stores/s3/keys";

/** Keys are renewed this long before they expire, or half way through a shorter life. */
const MARGIN_MS = 5 * 60_000;
/** When a renewal does not help, every request in flight asks for another. */
const PAUSE_MS = 3000;

/** Calls `load` once for many requests, and again when its keys near their end or are refused. */
export function renewingKeys(load: () => Promise<Keys>): KeySupply {
  let held: Keys | undefined;
  let loading: Promise<Keys> | undefined;
  let latest: Promise<Keys> | undefined;
  let renewAt = 0;
  let pausedUntil = 0;

  async function renew(): Promise<Keys> {
    const isFirst = latest === undefined;
    try {
      held = await load();
      const expiresAt = held.expiresAt ?? Number.POSITIVE_INFINITY;
      renewAt = expiresAt - Math.min(MARGIN_MS, (expiresAt - Date.now()) / 2);
      return held;
    } catch (error) {
      throw keysRefused(messageOf(error));
    } finally {
      loading = undefined;
      if (!isFirst) pausedUntil = Date.now() + PAUSE_MS;
    }
  }

  return async (refused) => {
    const stillGood = () => (held && !(refused && sameKeys(refused, held)) && !hasExpired(held) ? held : undefined);
    const usable = stillGood();
    if (usable && Date.now() < renewAt) return usable;
    if (!loading && Date.now() >= pausedUntil) {
      loading = renew();
      latest = loading;
    }
    return latest!.catch((error) => stillGood() ?? Promise.reject(error));
  };
}

const hasExpired = ({ expiresAt }: Keys) => expiresAt !== undefined && expiresAt <= Date.now();
