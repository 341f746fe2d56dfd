import { CircleHelp, Link, Moon, PanelLeft, Sun } from "lucide-react";
import { useLayoutEffect, useState } from "react";
import { Breadcrumb } from "./breadcrumb";
import { ConfirmingButton, IconButton } from "./controls/buttons";
import { Dialog } from "./controls/containers";
import { useCore, useHost, useInput } from "./core-context";
import { Logo } from "./logo";
import { Slot } from "./slots";
import { storedTheme, storeTheme } from "./theme";

export function TopBar({ onHelp }: { onHelp(): void }) {
  const { shell, session, input, appearance } = useCore();
  const host = useHost();
  const [panelOpen, setPanelOpen] = useState(shell.root.dataset.panel === "open");
  const covered = useInput(({ coveringPanel }) => coveringPanel !== null);
  const [theme, setTheme] = useState(() => appearance.theme ?? storedTheme());
  const [showingLink, setShowingLink] = useState(false);

  useLayoutEffect(() => {
    Object.assign(shell.root.dataset, { panel: panelOpen ? "open" : "closed", theme });
  }, [shell, panelOpen, theme]);

  async function copyLink(): Promise<boolean> {
    try {
      await navigator.clipboard.writeText(host.link!());
      return true;
    } catch {
      // Pages served over plain HTTP have no clipboard.
      setShowingLink(true);
      return false;
    }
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
          aria-expanded={panelOpen && !covered}
          onClick={() => {
            setPanelOpen(covered || !panelOpen);
            input.setState({ coveringPanel: null });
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
      <Breadcrumb />
      <Slot name="barButtons" />
      <IconButton
        icon={theme === "dark" ? Sun : Moon}
        label={theme === "dark" ? "Light theme" : "Dark theme"}
        onClick={toggleTheme}
      />
      <IconButton className="zs-wide-only" icon={CircleHelp} label="Shortcuts" onClick={onHelp} />
      {host.link && (
        <ConfirmingButton className="zs-copy-link" icon={Link} label="Copy link" done="Copied" act={copyLink} />
      )}
      {showingLink && (
        <Dialog title="Link to this view" onClose={() => setShowingLink(false)}>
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
