import {
  type CSSProperties,
  type ForwardRefExoticComponent,
  forwardRef,
  type Ref,
  type RefAttributes,
  useEffect,
  useImperativeHandle,
  useRef,
  useState,
} from "react";
import type { ViewerOptions } from "./create-viewer";
import { Embedding } from "./embedding";
import type { Viewer, ViewerEvents } from "./viewer";

export interface ZarrscopeProps extends ViewerOptions {
  onStateChange?: ((state: ViewerEvents["state"]) => void) | undefined;
  onPick?: ((picks: ViewerEvents["pick"]) => void) | undefined;
  onProblem?: ((problem: ViewerEvents["problem"]) => void) | undefined;
  onSelection?: ((selection: ViewerEvents["selection"]) => void) | undefined;
  className?: string | undefined;
  style?: CSSProperties | undefined;
  /** The viewer, once there is one. */
  ref?: Ref<Viewer | null> | undefined;
}

/** React 18 hands a `ref` only to `forwardRef`, apart from these. */
type PlainProps = Omit<ZarrscopeProps, "ref">;

const HANDLERS = { state: "onStateChange", pick: "onPick", problem: "onProblem", selection: "onSelection" } as const;

/** A viewer that fills a `div`. `state` is applied whenever it changes; between changes the user moves freely. */
export const Zarrscope: ForwardRefExoticComponent<PlainProps & RefAttributes<Viewer | null>> = forwardRef(
  function Zarrscope(props: PlainProps, ref: Ref<Viewer | null>) {
    const element = useRef<HTMLDivElement>(null);
    const embedding = useRef<Embedding>(null);
    const latest = useRef(props);
    const [viewer, setViewer] = useState<Viewer | null>(null);
    // Set in the same batch as the host's copy, so that the two arrive in one render however late that is.
    const [reported, setReported] = useState<unknown>();
    const lastReported = useRef<unknown>(undefined);

    useEffect(() => {
      latest.current = props;
      embedding.current ??= new Embedding(element.current!, props, (event, value) => {
        if (event === "state" && latest.current.onStateChange) {
          lastReported.current = value;
          setReported(value);
        }
        latest.current[HANDLERS[event]]?.(value as never);
      });
      const { state } = props;
      embedding.current.update(props, state !== undefined && (state === reported || state === lastReported.current));
      setViewer(embedding.current.viewer);
    });

    useEffect(
      () => () => {
        embedding.current?.viewer.destroy();
        embedding.current = null;
      },
      [],
    );

    useImperativeHandle<Viewer | null, Viewer | null>(ref, () => viewer, [viewer]);
    return <div ref={element} className={props.className} style={props.style} />;
  },
);
