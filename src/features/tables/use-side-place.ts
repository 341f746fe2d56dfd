import { useEffect, useRef } from "react";
import { useCore } from "../../ui/core-context";

/** As in table-panel.css. */
const NARROW = 720;
const DRAWER = "drawer";

/** In a narrow viewer a drawer stands in the side panel's place, and closes when the user asks for that panel. */
export function useSidePlace(onClose: () => void): void {
  const { input, shell } = useCore();
  const close = useRef(onClose);
  close.current = onClose;
  useEffect(() => {
    let covers = false;
    const set = (wanted: boolean) => {
      const { coveringPanel } = input.getState();
      covers = wanted;
      if (coveringPanel === (wanted ? null : DRAWER)) input.setState({ coveringPanel: wanted ? DRAWER : null });
    };
    const observer = new ResizeObserver(() => set(shell.root.clientWidth < NARROW));
    observer.observe(shell.root);
    const stop = input.subscribe(({ coveringPanel }, before) => {
      if (!covers || coveringPanel !== null || before.coveringPanel === null) return;
      if (before.coveringPanel === DRAWER) close.current();
      else set(true);
    });
    return () => {
      observer.disconnect();
      stop();
      set(false);
    };
  }, [input, shell]);
}
