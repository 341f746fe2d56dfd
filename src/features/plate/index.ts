import { createStore } from "zustand/vanilla";
import type { ViewerCore } from "../../engine/core";
import type { Feature } from "../../engine/feature";
import { wellKeys } from "./well-navigation";

function start(core: ViewerCore) {
  /** The paths of the wells that are marked to be compared. */
  const marked = createStore<string[]>(() => []);
  const reset = () => marked.setState([], true);
  const toggle = (path: string) =>
    marked.setState(
      (paths) => (paths.includes(path) ? paths.filter((other) => other !== path) : [...paths, path]),
      true,
    );
  return { marked, toggle, reset, onKey: wellKeys(core) };
}

export const plate: Feature<ReturnType<typeof start>> = { name: "plate", start };
