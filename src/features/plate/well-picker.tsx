import { useState } from "react";
import { useStore } from "zustand";
import { findWell, type PlateInfo } from "../../model/plate";
import { Button } from "../../ui/controls/buttons";
import { useCore, useView } from "../../ui/core-context";
import { plate as feature } from ".";
import { PlateMap } from "./plate-map";
import { visitWell } from "./well-navigation";

/** Going to a well, and choosing wells to see side by side. */
export function WellPicker({ plate }: { plate: PlateInfo }) {
  const core = useCore();
  const { session } = core;
  const marked = useStore(useCore().partsOf(feature).marked);
  const comparing = useView((state) => state.plate.wells.length > 0);
  const [marking, setMarking] = useState(false);
  const [text, setText] = useState("");
  const [unknown, setUnknown] = useState<string>();

  function finish(wells?: string[]): void {
    if (wells) session.update({ plate: { wells } });
    core.partsOf(feature).reset();
    setMarking(false);
  }

  function go(): void {
    const names = findWell(plate, text) ? [text] : text.split(/[\s,;]+/).filter(Boolean);
    const wrong = names.find((name) => !findWell(plate, name));
    setUnknown(wrong);
    if (wrong || names.length === 0) return;
    const paths = names.map((name) => findWell(plate, name)!.path);
    if (paths.length === 1) visitWell(core, paths[0]!);
    else finish(paths);
    setText("");
  }

  return (
    <>
      <PlateMap plate={plate} marking={marking} />
      {marking || marked.length > 0 ? (
        <div className="zs-row">
          <span className="zs-muted zs-grow">Click wells on the map</span>
          <Button onClick={() => finish()}>Cancel</Button>
          <Button className="zs-primary" disabled={marked.length === 0} onClick={() => finish(marked)}>
            Compare {marked.length || ""}
          </Button>
        </div>
      ) : (
        <div className="zs-row">
          <input
            className="zs-text"
            aria-label="Go to well"
            placeholder="Go to B7, or B2, C5"
            title="One well to go there, or several to compare them"
            aria-invalid={unknown !== undefined}
            value={text}
            onChange={({ target }) => setText(target.value)}
            onKeyDown={({ key }) => key === "Enter" && go()}
          />
          {comparing ? (
            <Button onClick={() => finish([])}>Whole plate</Button>
          ) : (
            <Button onClick={() => setMarking(true)}>Compare…</Button>
          )}
        </div>
      )}
      {unknown && (
        <p className="zs-fault" role="alert">
          This plate has no well {unknown}.
        </p>
      )}
    </>
  );
}
