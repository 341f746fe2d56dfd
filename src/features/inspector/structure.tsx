import { useCallback, useEffect, useState } from "react";
import { pathWithin } from "../../base/path";
import { messageOf } from "../../base/problem";
import { useLoaded } from "../../ui/core-context";
import type { Findings, Inspection, NodeDetails } from "./inspection";
import { NodeView } from "./node-view";
import { Tree } from "./tree";

/** A node to show, and a place in its metadata to scroll to. */
export interface TileTarget {
  path: string;
  location?: string | undefined;
}

interface Props {
  inspection: Inspection;
  findings: Findings;
  target: TileTarget;
  onTarget(target: TileTarget): void;
}

/** The nodes from the root down to `path`. One that no parent lists, such as a plate's row, is read by itself. */
async function descend(inspection: Inspection, path: string): Promise<NodeDetails[]> {
  const chain = [await inspection.describe()];
  for (let node = chain[0]!; node.path !== path; chain.push(node)) {
    const leading = node.children.filter(
      (child) => child.path.length > node.path.length && pathWithin(child.path, path) !== undefined,
    );
    node = await inspection.describe(
      leading.find((child) => child.path === path) ?? leading[0] ?? { path, kind: "group" },
    );
  }
  return chain;
}

export function Structure({ inspection, findings, target, onTarget }: Props) {
  const [read, setRead] = useState(new Map<string, NodeDetails>());
  const [expanded, setExpanded] = useState(new Set([""]));
  const remember = useCallback(
    (nodes: NodeDetails[]) =>
      setRead((before) => new Map([...before, ...nodes.map((node) => [node.path, node] as const)])),
    [],
  );
  const chain = useLoaded(
    useCallback(() => descend(inspection, target.path).catch(messageOf), [inspection, target.path]),
  );
  useEffect(() => {
    if (typeof chain !== "object") return;
    remember(chain);
    setExpanded((before) => new Set([...before, ...chain.slice(0, -1).map(({ path }) => path)]));
  }, [chain, remember]);

  if (typeof chain === "string")
    return <p className="zs-inspector-page zs-muted">The structure cannot be read. {chain}</p>;
  if (!chain || !read.has("")) return <p className="zs-inspector-page zs-muted">Reading…</p>;
  const node = chain.at(-1)!;
  return (
    <>
      <Tree
        rootName={inspection.source.dataset?.name ?? "root"}
        {...{ read, expanded, findings }}
        selected={target.path}
        onSelect={(path) => onTarget({ path })}
        onExpand={(entry, open) => {
          setExpanded(new Set(open ? [...expanded, entry.path] : [...expanded].filter((path) => path !== entry.path)));
          if (open)
            inspection.describe(entry).then(
              (details) => remember([details]),
              () => {},
            );
        }}
      />
      <NodeView
        key={node.path}
        node={node}
        marks={findings.at(node.path)}
        location={target.location}
        well={inspection.shownAt(node.path)}
      />
    </>
  );
}
