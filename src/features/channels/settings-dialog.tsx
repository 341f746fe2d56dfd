import { useState } from "react";
import { readStored, writeStored } from "../../ui/browser-storage";
import { Button, ConfirmingButton, FileButton } from "../../ui/controls/buttons";
import { Dialog } from "../../ui/controls/containers";
import { useCore } from "../../ui/core-context";
import { saveFile, stemOf } from "../../ui/save-file";
import { exportSettings, importSettings } from "./settings-files";

export default function SettingsDialog({ layer, onClose }: { layer: number; onClose(): void }) {
  const { session } = useCore();
  const [copied, setCopied] = useState(() => readStored("settings"));
  const stem = stemOf(session.layers[layer]?.source.dataset?.name);
  const save = (form: "definition" | "omero", suffix: string) =>
    saveFile(`${stem}.${suffix}.json`, new Blob([exportSettings(session, layer, form)], { type: "application/json" }));
  const apply = (file: File) => importSettings(session, layer, file).then(onClose);
  async function copy(): Promise<boolean> {
    const text = exportSettings(session, layer, "definition");
    if (writeStored("settings", text)) setCopied(text);
    return readStored("settings") === text;
  }
  return (
    <Dialog title="Save or apply settings" onClose={onClose}>
      <h3>Another image</h3>
      <p className="zs-muted">Copy here, open the other image in any tab of this browser, and paste there.</p>
      <div className="zs-wrap">
        <ConfirmingButton label="Copy settings" done="Copied" act={copy} />
        <Button disabled={!copied} onClick={() => apply(new File([readStored("settings") ?? ""], "Copied settings"))}>
          Paste settings
        </Button>
      </div>
      <h3>Files</h3>
      <p className="zs-muted">
        A rendering definition holds everything. An omero block fits into a store, but has no groups, projection or
        loaded tables.
      </p>
      <div className="zs-wrap">
        <Button onClick={() => save("definition", "rendering")}>Save definition</Button>
        <Button onClick={() => save("omero", "omero")}>Save omero block</Button>
        <FileButton label="Apply a settings file" accept="" onFile={apply}>
          Apply a file…
        </FileButton>
      </div>
    </Dialog>
  );
}
