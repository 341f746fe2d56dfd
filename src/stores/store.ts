export interface ByteRange {
  offset: number;
  length: number;
}

export interface ReadOptions {
  signal?: AbortSignal | undefined;
  /** The key may well not exist, and nothing waits long for it: do not retry. */
  optional?: boolean;
}

/** Bytes by key. An absent key gives undefined; a failure rejects with a `ProblemError`. */
export interface Store {
  /** Where the store is, for messages and links. */
  readonly location: string;
  get(key: string, options?: ReadOptions): Promise<Uint8Array | undefined>;
  getRange(key: string, range: ByteRange, options?: ReadOptions): Promise<Uint8Array | undefined>;
  getSuffix(key: string, length: number, options?: ReadOptions): Promise<Uint8Array | undefined>;
  /** Whether anything at all is at the store's own address. */
  exists?(): Promise<boolean>;
  /** Why requests to the store fail, where the failure itself does not say. */
  explainFailure?(): Promise<Error>;
  /** The store one folder up and this one's name in it, where the store can reach there. */
  parent?(): { store: Store; name: string } | undefined;
  /** The store whose name is this one's with `suffix` appended. */
  beside?(suffix: string): Store | undefined;
}

export interface WritableStore {
  set(key: string, bytes: Uint8Array): Promise<void>;
}
