import { ChevronDown } from "lucide-react";
import { useCallback, useMemo, useState } from "react";
import { joinPath } from "../../base/path";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { DatasetTree, TreeEntry } from "../../model/tree";
import { Button } from "../../ui/controls/buttons";
import { useCore } from "../../ui/core-context";
import { Styles } from "../../ui/styles";
import css from "./dataset-browser.css?inline";
import { treeOfSource } from "./dataset-tree";
import { reopen } from "./reopen";
import { useAttempt } from "./use-attempt";

const PAGE = 200;

interface Browsing {
  tree: DatasetTree;
  choose(path: string): void;
}

function Entry({ entry: { name, path, array, problem }, ...browsing }: Browsing & { entry: TreeEntry }) {
  const { tree, choose } = browsing;
  const [toggled, setToggled] = useState<boolean>();
  const open = !array && (toggled ?? tree.path.startsWith(`${path}/`));
  const drawable = !array || (array.shape.length >= 2 && array.dataType !== "object");
  const detail = array && `${array.shape.join("×") || "scalar"} ${array.dataType === "object" ? "" : array.dataType}`;
  return (
    <li>
      <div className="zs-tree-row">
        {!array && (
          <button
            type="button"
            className="zs-tree-toggle"
            aria-label={`Contents of ${name}`}
            aria-expanded={open}
            onClick={() => setToggled(!open)}
          >
            <ChevronDown size={14} aria-hidden />
          </button>
        )}
        <button
          type="button"
          className="zs-tree-name"
          aria-current={tree.path === path}
          disabled={!drawable}
          title={problem ?? (drawable ? path : "An image is a dataset of numbers with at least two axes")}
          onClick={() => choose(path)}
        >
          <span className={problem ? "zs-grow zs-fault" : "zs-grow"}>{name}</span> <small>{detail}</small>
        </button>
      </div>
      {open && <Branch path={path} {...browsing} />}
    </li>
  );
}

function Branch({ path, ...browsing }: Browsing & { path: string }) {
  const { tree } = browsing;
  const { value, failure } = useAttempt(useCallback(() => tree.list(path), [tree, path]));
  const [shown, setShown] = useState(PAGE);
  if (!value) return <p className={failure ? "zs-fault" : "zs-muted"}>{failure ?? "Reading…"}</p>;
  // A typed path is there even if the server cannot say so.
  const next = joinPath(path, tree.path.slice(path.length).split("/").find(Boolean) ?? "");
  const isBelow = tree.path !== path && (path === "" || tree.path.startsWith(`${path}/`));
  const typed = !value.complete && isBelow && !value.entries.some((entry) => entry.path === next);
  const entries = typed ? [...value.entries, { name: next.split("/").at(-1)!, path: next }] : value.entries;
  return (
    <>
      <ul>
        {entries.slice(0, shown).map((entry) => (
          <Entry key={entry.path} entry={entry} {...browsing} />
        ))}
      </ul>
      {entries.length > shown && (
        <Button className="zs-quiet" onClick={() => setShown(shown + PAGE)}>
          {(entries.length - shown).toLocaleString("en")} more
        </Button>
      )}
      {entries.length === 0 && (path || value.complete) && (
        <p className="zs-muted">{value.complete ? "Empty" : "Nothing by a usual name"}</p>
      )}
      {!value.complete && path === "" && (
        <p className="zs-muted">This server cannot list its files, so only the usual names were tried.</p>
      )}
    </>
  );
}

export default function DatasetBrowser({ layer: { source }, index }: { layer: OpenLayer; index: number }) {
  const { session } = useCore();
  const tree = useMemo(() => treeOfSource(source), [source]);
  const [draft, setDraft] = useState<string>();
  if (!tree) return null;
  function choose(path: string): void {
    setDraft(undefined);
    reopen(session, index, { source: source.container?.root, dataset: path });
  }
  return (
    <>
      <Styles css={css} />
      <nav className="zs-tree" aria-label="Groups and datasets">
        <button type="button" className="zs-tree-name" aria-current={tree.path === ""} onClick={() => choose("")}>
          Everything
        </button>
        <Branch path="" tree={tree} choose={choose} />
      </nav>
      <form
        className="zs-row"
        onSubmit={(event) => {
          event.preventDefault();
          choose((draft ?? tree.path).trim());
        }}
      >
        <input
          className="zs-text"
          aria-label="Path of a dataset"
          placeholder="Path, such as volumes/raw"
          spellCheck={false}
          autoCapitalize="off"
          value={draft ?? tree.path}
          onChange={({ target }) => setDraft(target.value)}
        />
        <Button onClick={({ currentTarget }) => currentTarget.form?.requestSubmit()}>Open</Button>
      </form>
    </>
  );
}
