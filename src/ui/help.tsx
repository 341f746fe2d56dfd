import { lazy, Suspense, useEffect } from "react";
import { TEXT_ENTRY } from "../engine/input/keyboard";
import { useCore } from "./core-context";

const HelpDialog = lazy(() => import("./help-dialog"));

/** The list of shortcuts, which "?" opens whether or not there is a top bar. */
export function Help({ open, onOpen }: { open: boolean; onOpen(open: boolean): void }) {
  const { root } = useCore().shell;
  useEffect(() => {
    const onKey = ({ key, target }: KeyboardEvent) =>
      key === "?" && !(target as Element).closest(TEXT_ENTRY) && onOpen(true);
    root.addEventListener("keydown", onKey);
    return () => root.removeEventListener("keydown", onKey);
  }, [root, onOpen]);
  return <Suspense>{open && <HelpDialog onClose={() => onOpen(false)} />}</Suspense>;
}
