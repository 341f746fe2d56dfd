import { lazy, Suspense, useMemo } from "react";
import { createPortal } from "react-dom";
import { useCore, useLayers, useView } from "../../ui/core-context";
import { Styles } from "../../ui/styles";
import { RoiOutlines } from "../tables/roi-outlines";
import { SheetQuestion } from "../tables/sheet-question";
import { HoverCard } from "./hover-card";
import css from "./labels.css?inline";
import { Shortcuts } from "./shortcuts";

const TablePanel = lazy(() => import("../tables/table-panel"));

/** What labels and tables show outside the side panel. */
export default function LabelPanels() {
  const { shell } = useCore();
  const layers = useLayers();
  const states = useView((state) => state.layers);
  const ready = layers.filter(({ annotations }) => annotations).length;
  // biome-ignore lint/correctness/useExhaustiveDependencies: a layer gains its annotations in place.
  const all = useMemo(() => layers.flatMap(({ annotations }) => annotations ?? []), [layers, ready]);
  const opened = layers[states.findIndex(({ tables }) => tables.open !== null)]?.annotations;
  return (
    <>
      <Styles css={css} />
      {all.map((annotations) => (
        <div key={layers.indexOf(annotations.layer)} style={{ display: "contents" }}>
          {annotations.state.tables.rois.length > 0 &&
            createPortal(<RoiOutlines annotations={annotations} />, shell.overlay)}
          {annotations.state.tables.sheets.map((link) => (
            <SheetQuestion key={link.source} annotations={annotations} link={link} />
          ))}
        </div>
      ))}
      {all[0] && createPortal(<Shortcuts annotations={all[0]} />, shell.overlay)}
      {createPortal(<HoverCard all={all} />, shell.overlay)}
      {opened &&
        createPortal(
          <Suspense>
            <TablePanel key={opened.state.tables.open} annotations={opened} />
          </Suspense>,
          shell.side.parentElement!,
        )}
    </>
  );
}
