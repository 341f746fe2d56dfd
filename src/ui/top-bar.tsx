import { CircleHelp, Download, Link, Moon, PanelLeft, Ruler, Sun } from "lucide-react";
import { lazy, Suspense, useLayoutEffect, useState } from "react";
import { KeysButton } from "../features/bucket-keys/keys-button";
import { InspectorButton } from "../features/inspector/inspector-button";
import { Breadcrumb } from "./breadcrumb";
import { ConfirmingButton, IconButton } from "./controls/buttons";
import { Dialog } from "./controls/containers";
import { useCore, useLayers, useTools, useView } from "./core-context";
import type { Host } from "./host";
import { Logo } from "./logo";
import { storedTheme, storeTheme } from "./theme";

const ExportDialog = lazy(() => import("../features/export/export-dialog"));

export function TopBar({ host, onHelp }: { host: Host; onHelp(): void }) {
  const { shell, session, tools, appearance } = useCore();
  const ready = useLayers().some(({ content }) => content);
  const [panelOpen, setPanelOpen] = useState(shell.root.dataset.panel === "open");
  const [inspecting, setInspecting] = useState(false);
  const [theme, setTheme] = useState(() => appearance.theme ?? storedTheme());
  const [dialog, setDialog] = useState<"export" | "link">();
  const measuring = useTools(({ tool }) => tool === "ruler");
  const measured = useView(({ ruler }) => ruler !== null);
  const close = () => setDialog(undefined);

  useLayoutEffect(() => {
    Object.assign(shell.root.dataset, { panel: panelOpen ? "open" : "closed", theme });
  }, [shell, panelOpen, theme]);

  async function copyLink(): Promise<boolean> {
    try {
      await navigator.clipboard.writeText(host.link!());
      return true;
    } catch {
      // Pages served over plain HTTP have no clipboard.
      setDialog("link");
      return false;
    }
  }

  function toggleRuler(): void {
    tools.setState({ tool: measuring || measured ? "pan" : "ruler" });
    session.update({ ruler: null });
  }

  function toggleTheme(): void {
    const next = theme === "dark" ? "light" : "dark";
    setTheme(next);
    // A host that sets the theme keeps its own record of it.
    if (!appearance.theme) storeTheme(next);
  }

  return (
    <div className="zs-bar">
      {session.panels.side && (
        <IconButton
          icon={PanelLeft}
          label="Side panel"
          aria-expanded={panelOpen && !inspecting}
          onClick={() => {
            // The inspector stands in the panel's place.
            setPanelOpen(inspecting || !panelOpen);
            setInspecting(false);
          }}
        />
      )}
      {host.navigate && (
        <button
          type="button"
          className="zs-icon-button"
          aria-label="Open another source"
          title="Open another source"
          onClick={() => host.navigate?.(undefined)}
        >
          <Logo size={20} />
        </button>
      )}
      <Breadcrumb host={host} />
      {host.keys && <KeysButton {...host.keys} />}
      <InspectorButton open={inspecting} onOpen={setInspecting} />
      <IconButton icon={Ruler} label="Ruler" pressed={measuring || measured} disabled={!ready} onClick={toggleRuler} />
      <IconButton icon={Download} label="Export" disabled={!ready} onClick={() => setDialog("export")} />
      <IconButton
        icon={theme === "dark" ? Sun : Moon}
        label={theme === "dark" ? "Light theme" : "Dark theme"}
        onClick={toggleTheme}
      />
      <IconButton className="zs-wide-only" icon={CircleHelp} label="Shortcuts" onClick={onHelp} />
      {host.link && (
        <ConfirmingButton className="zs-copy-link" icon={Link} label="Copy link" done="Copied" act={copyLink} />
      )}
      <Suspense>{dialog === "export" && <ExportDialog onClose={close} />}</Suspense>
      {dialog === "link" && (
        <Dialog title="Link to this view" onClose={close}>
          <input
            className="zs-text"
            aria-label="Link"
            readOnly
            value={host.link?.()}
            onFocus={({ target }) => target.select()}
          />
        </Dialog>
      )}
    </div>
  );
}
