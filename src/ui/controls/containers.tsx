import { ChevronDown, X } from "lucide-react";
import { type ReactNode, useLayoutEffect, useRef, useState } from "react";
import { IconButton } from "./buttons";

export function Section({
  title,
  actions,
  closed = false,
  children,
}: {
  title: string;
  actions?: ReactNode;
  closed?: boolean;
  children: ReactNode;
}) {
  const [open, setOpen] = useState(!closed);
  return (
    <section className="zs-section" aria-label={title}>
      <header>
        <h2>
          <button type="button" aria-expanded={open} title={title} onClick={() => setOpen(!open)}>
            <ChevronDown size={14} aria-hidden />
            <span>{title}</span>
          </button>
        </h2>
        {open && actions}
      </header>
      {open && <div className="zs-section-body">{children}</div>}
    </section>
  );
}

export function Dialog({ title, onClose, children }: { title: string; onClose(): void; children: ReactNode }) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    // Only closing gives the focus back; a dialog that is merely removed leaves the keys dead.
    return () => element.close();
  }, []);
  return (
    <dialog ref={dialog} className="zs-dialog" aria-label={title} onClose={onClose}>
      <header>
        <h2>{title}</h2>
        <IconButton icon={X} label="Close" onClick={() => dialog.current?.close()} />
      </header>
      <div className="zs-dialog-body">{children}</div>
    </dialog>
  );
}

/** Scrolls the side panel to a section, once that has been rendered. */
export function revealSection(side: HTMLElement, title: string): void {
  requestAnimationFrame(() => {
    const section = side.querySelector(`section[aria-label^="${title}"]`);
    if (!section) return;
    // Rectangles are scaled with the page around the viewer, and `scrollTop` is not.
    const { top, height } = side.getBoundingClientRect();
    side.scrollTop += ((section.getBoundingClientRect().top - top) * side.offsetHeight) / height;
  });
}
