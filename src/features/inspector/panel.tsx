import { X } from "lucide-react";
import { type KeyboardEvent, useEffect, useState } from "react";
import { useStore } from "zustand";
import type { Problem } from "../../base/problem";
import { IconButton } from "../../ui/controls/buttons";
import { Segments, Select } from "../../ui/controls/fields";
import { useLayers } from "../../ui/core-context";
import { Styles } from "../../ui/styles";
import { DeepCheck } from "./deep-check";
import { FindingList } from "./finding-list";
import type { Inspection } from "./inspection";
import css from "./panel.css?inline";
import { Structure, type TileTarget } from "./structure";

interface Props {
  inspection: Inspection;
  /** Why the source cannot be drawn. */
  reason: Problem | undefined;
  onChoose(source: string): void;
  onClose(): void;
}

function Contents({ inspection, reason }: Pick<Props, "inspection" | "reason">) {
  // Not the whole state: progress would lay the JSON out again ten times a second.
  const findings = useStore(inspection.state, (state) => state.findings);
  const report = useStore(inspection.state, (state) => state.report);
  const [tab, setTab] = useState<"structure" | "problems">("structure");
  const [target, setTarget] = useState<TileTarget>({ path: "" });
  useEffect(() => void (reason && inspection.checkRoot()), [inspection, reason]);
  const count = findings.problems.length;
  const show = (next: TileTarget) => {
    setTarget(next);
    setTab("structure");
  };
  return (
    <>
      {reason && (
        <p className="zs-inspector-reason" data-severity="error">
          <b>This store cannot be drawn.</b> {reason.message}
        </p>
      )}
      {inspection.checkable && (
        <>
          <DeepCheck inspection={inspection} onStart={() => setTab("problems")} />
          <Segments
            label="Inspector page"
            value={tab}
            options={[
              ["structure", "Structure"],
              ["problems", count > 0 ? `Problems (${count})` : "Problems"],
            ]}
            onChange={setTab}
          />
        </>
      )}
      {tab === "structure" ? (
        <Structure inspection={inspection} findings={findings} target={target} onTarget={setTarget} />
      ) : (
        <FindingList findings={findings} whole={report !== undefined} onShow={show} />
      )}
    </>
  );
}

export default function Panel({ inspection, reason, onChoose, onClose }: Props) {
  const sources = [...new Set(useLayers().map(({ source }) => source.name))];
  // The viewer's own shortcuts would move the picture.
  const onKeyDown = (event: KeyboardEvent) => {
    event.stopPropagation();
    if (event.key === "Escape") onClose();
  };
  return (
    <aside className="zs-inspector" aria-label="Inspector" onKeyDown={onKeyDown}>
      <Styles css={css} />
      <header>
        <h2>Inspector</h2>
        {sources.length > 1 && (
          <Select
            label="Source to inspect"
            value={inspection.source.name}
            options={sources.map((name) => [name, name.split("/").findLast(Boolean) ?? name])}
            onChange={onChoose}
          />
        )}
        <IconButton icon={X} label="Close the inspector" onClick={onClose} />
      </header>
      <Contents key={inspection.source.name} inspection={inspection} reason={reason} />
    </aside>
  );
}
