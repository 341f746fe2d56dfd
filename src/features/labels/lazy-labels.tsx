// All that the first picture's bundle holds of the interface for labels and tables.
import { lazy, Suspense, useEffect } from "react";
import { useCore, useLayers } from "../../ui/core-context";

const Panels = lazy(() => import("./label-panels"));
const Sections = lazy(() => import("./sections"));
const SHEET = /\.(csv|tsv|txt)$/i;

const useAnnotated = () => useLayers().some(({ annotations }) => annotations);

export function LabelSections() {
  return <Suspense>{useAnnotated() && <Sections />}</Suspense>;
}

/** Loads the rest once the picture is complete, or a sheet is dropped. */
export function LabelPanels() {
  const core = useCore();
  useEffect(() => {
    const { session, stage, shell } = core;
    const load = () => {
      if (!stage.busy) for (const layer of session.layers) layer.annotate(core);
    };
    const onDrop = async ({ dataTransfer }: DragEvent) => {
      const [files, layer] = [[...(dataTransfer?.files ?? [])], session.layers.find(({ content }) => content)];
      if (!layer || files.length === 0 || !files.every(({ name }) => SHEET.test(name))) return;
      await layer.annotate(core);
      for (const file of files) layer.annotations?.addSheet(file);
    };
    shell.root.addEventListener("drop", onDrop);
    const stop = stage.drawn.on(load);
    load();
    return () => {
      shell.root.removeEventListener("drop", onDrop);
      stop();
    };
  }, [core]);
  return <Suspense>{useAnnotated() && <Panels />}</Suspense>;
}
