/** What the page around a viewer offers its panels. An embedded viewer has none of it. */
export interface Host {
  /** A link that reproduces the view. */
  link?(): string;
  /** Opens another source, or with none the start page. */
  navigate?(source: string | undefined, focus?: string): void;
}

/** A source that the start page offers. */
export interface Example {
  name: string;
  description: string;
  source: string;
  /** Unchecked, as a link's view is. */
  view?: unknown;
}
