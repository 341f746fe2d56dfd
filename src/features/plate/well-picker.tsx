import { type ReactNode, useState } from "react";
import { useStore } from "zustand";
import { Button } from "../../ui/controls/buttons";
import { useCore, useView } from "../../ui/core-context";
import { plate as feature } from ".";
import type { Places } from "./place-names";
import { visitWell } from "./well-navigation";

interface WellPickerProps {
  /** For the button that ends a comparison. */
  whole: string;
  placeholder: string;
  find(text: string): Places | Promise<Places>;
  map(marking: boolean): ReactNode;
}

/** Going to a well, and choosing wells to see side by side. */
export function WellPicker({ whole, placeholder, find, map }: WellPickerProps) {
  const core = useCore();
  const { session } = core;
  const marked = useStore(useCore().partsOf(feature).marked);
  const comparing = useView((state) => state.plate.wells.length > 0);
  const [marking, setMarking] = useState(false);
  const [text, setText] = useState("");
  const [fault, setFault] = useState<string>();

  function finish(wells?: string[]): void {
    if (wells) session.update({ plate: { wells } });
    core.partsOf(feature).reset();
    setMarking(false);
  }

  async function go(): Promise<void> {
    const found = await find(text);
    setFault("fault" in found ? found.fault : undefined);
    if ("fault" in found || found.paths.length === 0) return;
    const { paths } = found;
    if (paths.length === 1) visitWell(core, paths[0]!);
    else finish(paths);
    setText("");
  }

  return (
    <>
      {map(marking)}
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
            placeholder={placeholder}
            title="One well to go there, or several to compare them"
            aria-invalid={fault !== undefined}
            value={text}
            onChange={({ target }) => setText(target.value)}
            onKeyDown={({ key }) => key === "Enter" && go()}
          />
          {comparing ? (
            <Button onClick={() => finish([])}>{whole}</Button>
          ) : (
            <Button onClick={() => setMarking(true)}>Compare…</Button>
          )}
        </div>
      )}
      {fault && (
        <p className="zs-fault" role="alert">
          {fault}
        </p>
      )}
    </>
  );
}
