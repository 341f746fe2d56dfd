import { Download } from "lucide-react";
import { useState } from "react";
import { useStore } from "zustand";
import { Button } from "../../ui/controls/buttons";
import { Select } from "../../ui/controls/fields";
import { saveFile, stemOf } from "../../ui/save-file";
import { extentOf, type Inspection, reportText, verdictOf } from "./inspection";

export function DeepCheck({ inspection, onStart }: { inspection: Inspection; onStart(): void }) {
  const { progress, report, failure } = useStore(inspection.state);
  const [chunks, setChunks] = useState<"auto" | "skip">("auto");
  const save = (extension: string, type: string, text: string) =>
    saveFile(
      `${stemOf(inspection.source.dataset?.name ?? "store")}-validation.${extension}`,
      new Blob([text], { type }),
    );
  function start(): void {
    onStart();
    inspection.check(chunks);
  }
  return (
    <section className="zs-deep-check" aria-label="Deep check">
      <div>
        <Button onClick={progress ? () => inspection.cancel() : start}>
          {progress ? "Cancel" : inspection.isScreen ? "Check every plate" : "Check the whole store"}
        </Button>
        {progress ? (
          <>
            <progress
              aria-label="Checking"
              max={progress.total || 1}
              value={progress.total ? progress.done : undefined}
            />
            <span className="zs-muted">{progress.nodes.toLocaleString("en")} nodes</span>
          </>
        ) : (
          <Select
            label="What to check"
            value={chunks}
            options={[
              ["auto", "Metadata and chunks"],
              ["skip", "Metadata only"],
            ]}
            onChange={setChunks}
          />
        )}
      </div>
      {failure && (
        <p className="zs-fault" role="alert">
          {failure}
        </p>
      )}
      {report && !progress && (
        <div>
          <p role="status">
            <b className={report.valid ? "" : "zs-fault"}>{verdictOf(report)}</b>
            <small className="zs-muted">{extentOf(report)}</small>
          </p>
          <Button aria-label="Save the report as text" onClick={() => save("txt", "text/plain", reportText(report))}>
            <Download size={14} aria-hidden /> Text
          </Button>
          <Button
            aria-label="Save the report as JSON"
            onClick={() => save("json", "application/json", JSON.stringify(report, null, 2))}
          >
            <Download size={14} aria-hidden /> JSON
          </Button>
        </div>
      )}
    </section>
  );
}
