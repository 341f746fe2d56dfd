export interface ByteRange {
  offset: number;
  length: number;
}

export interface ReadOptions {
  signal?: AbortSignal | undefined;
  /**
   * The key may well not exist, so an answer that CORS hides may be a 404. Of a "guess", the caller makes nothing of
   * any failure, so a refusal is not looked into.
   */
  optional?: boolean | "guess";
  /** Refuse a larger file before reading it. */
  maxBytes?: number;
}

/** Bytes by key. An absent key gives undefined; a failure rejects with a `ProblemError`. */
export interface ByteStore {
  /** Where the store is, for messages and links. */
  readonly location: string;
  get(key: string, options?: ReadOptions): Promise<Uint8Array | undefined>;
  getRange(key: string, range: ByteRange, options?: ReadOptions): Promise<Uint8Array | undefined>;
  getSuffix(key: string, length: number, options?: ReadOptions): Promise<Uint8Array | undefined>;
}
