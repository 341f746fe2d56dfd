import { useState } from "react";
import type { MetadataTree } from "../../model/tree";
import { Button } from "../../ui/controls/buttons";

const PAGE = 100;
const MOST_CHARACTERS = 4000;
/** A node with more children than this starts with them folded. */
const FEW = 4;

interface NodeProps {
  name: string;
  node: MetadataTree;
  /** The same node in the other tree. What differs from it is marked. */
  other: MetadataTree | undefined;
  open?: boolean;
}

const own = <T,>(record: Record<string, T> | undefined, key: string) =>
  record && Object.hasOwn(record, key) ? record[key] : undefined;

/** jq keeps the order of keys, so text tells whether a value has changed. */
const differs = (a: unknown, b: unknown) => a !== b && JSON.stringify(a) !== JSON.stringify(b);

function textOf(value: unknown): string {
  const text = JSON.stringify(value, null, 1).replace(/\n */g, " ");
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}

/** A metadata tree, of which only what is unfolded is rendered. */
export function MetadataView({ name, node, other, open: startsOpen = true }: NodeProps) {
  const [open, setOpen] = useState(startsOpen);
  const [shown, setShown] = useState(PAGE);
  const children = Object.entries(node.children);
  return (
    <details
      open={open}
      onToggle={({ target, currentTarget }) => target === currentTarget && setOpen(currentTarget.open)}
    >
      <summary>{!open && differs(node, other) ? <mark>{name}</mark> : name}</summary>
      {open && (
        <div>
          {Object.entries(node.attributes).map(([key, value]) => {
            if (value === undefined) return null;
            const Line = differs(value, own(other?.attributes, key)) ? "mark" : "span";
            return (
              <Line key={key} className="zs-attribute">
                <span className="zs-muted">{key}:</span> {textOf(value)}
              </Line>
            );
          })}
          {children.slice(0, shown).map(([key, child], i) => (
            <MetadataView
              key={key}
              name={key}
              node={child}
              other={own(other?.children, key)}
              open={i === 0 || children.length <= FEW}
            />
          ))}
          {children.length > shown && (
            <Button className="zs-quiet" onClick={() => setShown(shown + PAGE)}>
              {(children.length - shown).toLocaleString("en")} more
            </Button>
          )}
        </div>
      )}
    </details>
  );
}
