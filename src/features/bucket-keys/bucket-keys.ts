import { Emitter } from "../../base/emitter";
import { type Problem, ProblemError } from "../../base/problem";
import { RELAYED_PROBLEM } from "../../data/stores/s3/relayed-problem";
import type { OpenSource } from "../../engine/session/open-source";
import type { Session } from "../../engine/session/session";

/** Requests to one bucket. The keys themselves cannot be read back from it. */
export interface BucketAccess {
  covers(url: string): boolean;
  fetch(url: string, init: RequestInit): Promise<Response>;
  /** Undefined once the keys are forgotten. */
  forget: (() => void) | undefined;
}

/** The buckets for which the user has entered keys. Every page loads this; what signs loads on first use. */
export class BucketKeys {
  /** By the bucket's address. */
  readonly buckets = new Map<string, BucketAccess>();
  readonly changed = new Emitter();

  accessTo(url: string): BucketAccess | undefined {
    for (const access of this.buckets.values()) if (access.covers(url)) return access;
    return undefined;
  }

  readonly fetch = async (url: string, init: RequestInit): Promise<Response> => {
    const access = this.accessTo(url);
    if (access) return access.fetch(url, init);
    const response = await fetch(url, init);
    const code = !response.ok && response.type === "basic" && response.headers.get(RELAYED_PROBLEM);
    if (!code || init.method === "HEAD") return response;
    throw new ProblemError(code, "", await response.text(), { cause: response.status });
  };

  /** The source that keys might open, or open again. */
  sourceToUnlock({ layers }: Session, { code, message }: Problem): OpenSource | undefined {
    const suspects = layers.filter(({ source }) => {
      const address = source.store?.location ?? "";
      // An address with a query is signed already.
      if (!/^https?:[^?]*$/.test(address) || new URL(address).origin === location.origin) return false;
      if (code === "access_denied" || code === "cors_refused") return true;
      // Some servers refuse keys without CORS headers, and an s3:// bucket need not be Amazon's.
      if (code === "network_error" && this.accessTo(address)?.forget) return true;
      return (code === "not_found" || code === "network_error") && /\bs3:\/\//i.test(source.name) && !source.dataset;
    });
    const named = suspects.find(({ source }) => message.includes(source.store!.location));
    const onHost = suspects.filter(({ source }) => message.includes(new URL(source.store!.location).host));
    return (named ?? onHost.find(({ failure }) => failure) ?? onHost[0])?.source;
  }
}
