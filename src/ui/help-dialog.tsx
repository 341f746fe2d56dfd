import { Dialog } from "./controls/containers";

const SHORTCUTS = [
  ["Drag, wheel, pinch", "Move and zoom"],
  ["Double click, double tap", "Into a well, then into a field"],
  ["Esc", "Back out, or put a tool away"],
  ["+  −", "Zoom in and out"],
  ["0  or Home", "Fit to window"],
  ["Arrow keys", "Move; on a plate, go to the next well, and in a screen to the next plate"],
  ["Page Up, Page Down", "The same place in a screen's previous and next plate"],
  ["Shift + arrows", "Move on a plate"],
  ["B7", "Type a well's name to go there"],
  ["Click", "Select a labelled object; in three planes, move the crosshair"],
  ["Shift + click", "Mark wells to compare, or select more objects"],
  ["[  ]  or Shift + wheel", "Previous and next plane"],
  [",  .", "Previous and next time point"],
  ["Space", "Play or pause"],
  ["Ctrl + Z,  Ctrl + Y", "Undo and redo channel settings (⌘ on a Mac)"],
  ["?", "This list"],
];

export default function HelpDialog({ onClose }: { onClose(): void }) {
  return (
    <Dialog title="Shortcuts" onClose={onClose}>
      <dl className="zs-keys">
        {SHORTCUTS.map(([keys, effect]) => (
          <div key={keys}>
            <dt>{keys}</dt>
            <dd>{effect}</dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
