import { applyStyles } from "../engine/shell/styles";
import type { ViewerOptions } from "./create-viewer";
import { Embedding } from "./embedding";
import type { Viewer, ViewerEvents } from "./viewer";

export type ZarrScopeEventMap = HTMLElementEventMap & { [E in keyof ViewerEvents]: CustomEvent<ViewerEvents[E]> };

type Listener<E extends keyof ZarrScopeEventMap> = (this: ZarrScopeElement, event: ZarrScopeEventMap[E]) => unknown;

/** `<zarr-scope>`. It fires the viewer's events as `CustomEvent`s of the same names. */
export interface ZarrScopeElement extends HTMLElement {
  /** Undefined while the element is not in a document. */
  readonly viewer: Viewer | undefined;
  /** Whatever an attribute cannot hold, such as `headers`. An attribute goes before the option it stands for. */
  options: ViewerOptions;
  addEventListener<E extends keyof ZarrScopeEventMap>(
    type: E,
    listener: Listener<E>,
    options?: boolean | AddEventListenerOptions,
  ): void;
  addEventListener(
    type: string,
    listener: EventListenerOrEventListenerObject,
    options?: boolean | AddEventListenerOptions,
  ): void;
  removeEventListener<E extends keyof ZarrScopeEventMap>(
    type: E,
    listener: Listener<E>,
    options?: boolean | EventListenerOptions,
  ): void;
  removeEventListener(
    type: string,
    listener: EventListenerOrEventListenerObject,
    options?: boolean | EventListenerOptions,
  ): void;
}

/** All are text: React 19 would drop `controls={false}`, and React 18 would turn an object into "[object Object]". */
export interface ZarrScopeAttributes {
  source?: string | undefined;
  /** A view, as JSON. */
  view?: string | undefined;
  controls?: "true" | "false" | undefined;
  theme?: "dark" | "light" | undefined;
  zoom?: "always" | "modifier" | undefined;
}

/** React's own props are taken from another element's, so that these types name nothing of React's and hold without it. */
type ReactProps<Elements> = (Elements extends { span: infer Props } ? Omit<Props, "ref"> : unknown) &
  ZarrScopeAttributes & {
    ref?:
      | ((element: ZarrScopeElement | null) => void)
      | { readonly current: ZarrScopeElement | null }
      | null
      | undefined;
    /** React 18 does not know `className` on a custom element. */
    class?: string | undefined;
  };

declare module "react" {
  namespace JSX {
    interface IntrinsicElements {
      "zarr-scope": ReactProps<this>;
    }
  }
}

declare global {
  interface HTMLElementTagNameMap {
    "zarr-scope": ZarrScopeElement;
  }
}

const NAME = "zarr-scope";
const ATTRIBUTES = ["source", "view", "controls", "theme", "zoom"];
const HOST_CSS = ":host{display:block;height:480px}:host([hidden]){display:none}div{height:100%}";

function optionsOf(element: HTMLElement): ViewerOptions {
  const [source, view, controls, theme, zoom] = ATTRIBUTES.map((name) => element.getAttribute(name));
  const options: ViewerOptions = {};
  if (source) options.source = source;
  if (controls !== null) options.controls = controls !== "false";
  if (theme === "dark" || theme === "light") options.theme = theme;
  if (zoom === "always" || zoom === "modifier") options.zoom = zoom;
  try {
    if (view) options.state = JSON.parse(view);
  } catch {
    // The viewer tells the user that this is not a view, and shows the store's own.
    options.state = view as never;
  }
  return options;
}

function define(): void {
  class ZarrScope extends HTMLElement implements ZarrScopeElement {
    static readonly observedAttributes = ATTRIBUTES;
    readonly #frame = document.createElement("div");
    #embedding: Embedding | undefined;
    #options: ViewerOptions = {};

    constructor() {
      super();
      this.attachShadow({ mode: "open" }).append(this.#frame);
      applyStyles(this.#frame, HOST_CSS);
      // Options set before this script ran would hide the accessor.
      if (Object.hasOwn(this, "options")) {
        this.#options = this.options;
        Reflect.deleteProperty(this, "options");
      }
    }

    get viewer(): Viewer | undefined {
      this.#sync();
      return this.#embedding?.viewer;
    }

    get options(): ViewerOptions {
      return this.#options;
    }

    set options(options: ViewerOptions) {
      this.#options = options;
      this.#syncSoon();
    }

    connectedCallback(): void {
      this.#syncSoon();
    }

    disconnectedCallback(): void {
      this.#syncSoon();
    }

    /** Constructed styles stay behind in the document that the element has left. */
    adoptedCallback(): void {
      applyStyles(this.#frame, HOST_CSS);
      this.#embedding?.viewer.destroy();
      this.#embedding = undefined;
    }

    attributeChangedCallback(): void {
      this.#syncSoon();
    }

    /** Changes made together count as one: a source with its view, or leaving one parent for another. */
    #syncSoon(): void {
      queueMicrotask(() => this.#sync());
    }

    #sync(): void {
      const options = { ...this.#options, ...optionsOf(this) };
      if (!this.isConnected) {
        this.#embedding?.viewer.destroy();
        this.#embedding = undefined;
      } else if (this.#embedding) this.#embedding.update(options);
      else
        this.#embedding = new Embedding(this.#frame, options, (event, detail) =>
          this.dispatchEvent(new CustomEvent(event, { detail })),
        );
    }
  }
  customElements.define(NAME, ZarrScope);
}

// A server has no elements to define, and a page may load this twice.
if (typeof customElements !== "undefined" && !customElements.get(NAME)) define();
