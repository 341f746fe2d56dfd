import type { Example } from "../../ui/host";
import type { BucketProxy } from "./bucket-proxy";

/** What the command was asked to show. */
export interface Target {
  /** Real paths, by their path under /data/. With `bucket`, keys in that. */
  roots: Map<string, string>;
  /** In a folder of stores: the real path of each store that is only linked there, by the link's name. */
  links?: Map<string, string>;
  bucket?: BucketProxy;
  /** For a list: the absolute addresses that stand for what is under /data/, as `SERVED_HEADER` says. */
  serves?: string;
  /** For the link. Without one, the start page shows. */
  source?: string;
  /** The stores in a folder that is not one itself. */
  examples?: Example[];
  description: string;
}

export const dataUrl = (...names: string[]) => ["data", ...names.map(encodeURIComponent)].join("/");
