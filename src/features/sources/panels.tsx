import { lazy, Suspense, useLayoutEffect } from "react";
import { createPortal } from "react-dom";
import { useCore, useHost, useLayers } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import css from "./folder.css?inline";

const FolderChoice = lazy(() => import("./folder-choice"));

/** A folder's contents, in place of the error that it is no image. */
function Folder() {
  const { shell } = useCore();
  const host = useHost();
  const [layer, ...others] = useLayers();
  const folder = others.length === 0 && layer?.failure && layer.source.folder;
  const kind = folder && (layer.failure?.code === "not_zarr" ? "plain" : "group");
  useLayoutEffect(() => {
    if (!kind) return;
    shell.root.dataset.folder = kind;
    return () => shell.root.removeAttribute("data-folder");
  }, [shell, kind]);
  if (!folder) return null;
  return createPortal(
    <section className="zs-folder" aria-label="Contents of the folder">
      <Suspense>
        <FolderChoice key={folder.address} folder={folder} host={host} />
      </Suspense>
    </section>,
    shell.failure.parentElement!,
  );
}

export default { floating: Folder, css } satisfies Slots;
