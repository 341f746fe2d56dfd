import { Dialog } from "./controls/containers";

const SHORTCUTS = [
  ["Drag, wheel, pinch", "Move and zoom"],
  ["Double click", "Into a well, then into a field"],
  ["Esc", "Back out"],
  ["+  −  0", "Zoom in, zoom out, fit"],
  ["Arrow keys", "Move; on a plate, go to the next well"],
  ["Shift + arrows", "Move on a plate"],
  ["B7", "Type a well's name to go there"],
  ["Shift + click", "Mark wells to compare"],
  ["[  ]  or Shift + wheel", "Previous and next plane"],
  [",  .", "Previous and next time point"],
  ["Space", "Play or pause"],
  ["Ctrl + Z,  Ctrl + Y", "Undo and redo channel settings"],
];

export default function HelpDialog({ onClose }: { onClose(): void }) {
  return (
    <Dialog title="Shortcuts" onClose={onClose}>
      <dl className="zs-shortcuts">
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
