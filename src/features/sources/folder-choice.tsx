import { ArrowUp, File, Folder as FolderIcon, Image, LayoutGrid } from "lucide-react";
import { useEffect, useMemo, useRef, useState } from "react";
import { LIMITS } from "../../base/limits";
import { messageOf } from "../../base/problem";
import { type Folder, WHOLE_FOLDER } from "../../model/folder";
import { Button } from "../../ui/controls/buttons";
import { useCore } from "../../ui/core-context";
import type { Host } from "../../ui/host";
import { Styles } from "../../ui/styles";
import css from "./folder-choice.css?inline";
import { reopen } from "./reopen";

/** Rows drawn at a time. The filter searches all. */
const PAGE = 200;
const FILTER_FROM = 12;
const ICONS = { data: Image, folder: FolderIcon, file: File };

const count = (number: number) => number.toLocaleString("en");

/** The entries so far, while the rest are listed. */
function useListing(folder: Folder) {
  const [listed, setListed] = useState({ entries: folder.entries, complete: folder.complete });
  const [failure, setFailure] = useState<string>();
  useEffect(() => {
    let wanted = true;
    async function listAll(): Promise<void> {
      while (wanted && !folder.complete) {
        await folder.listMore();
        setListed({ entries: folder.entries, complete: folder.complete });
      }
    }
    listAll().catch((error) => wanted && setFailure(messageOf(error)));
    return () => {
      wanted = false;
    };
  }, [folder]);
  return { ...listed, failure };
}

/** What a bucket's prefix or a server's folder holds, to choose from. */
export default function FolderChoice({ folder, host }: { folder: Folder; host: Host }) {
  const { session } = useCore();
  const { entries, complete, failure } = useListing(folder);
  const [filter, setFilter] = useState("");
  const [shown, setShown] = useState(PAGE);
  const heading = useRef<HTMLHeadingElement>(null);
  const visible = useMemo(() => entries.filter(({ name }) => !name.startsWith(".")), [entries]);
  const matching = useMemo(() => {
    const words = filter.toLowerCase().split(/\s+/);
    return visible.filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
  }, [visible, filter]);
  useEffect(() => {
    // The row that was chosen is gone. Inside another page, the focus is not ours to take.
    if (host.navigate && window.top === window) heading.current?.focus();
  }, [host]);

  const open = (address: string) => (host.navigate ? host.navigate(address) : session.open([address]).catch(() => {}));
  const openAll = () => reopen(session, 0, { dataset: WHOLE_FOLDER });
  const dataCount = visible.filter(({ kind }) => kind === "data").length;
  const { parent } = folder;
  const total = `${count(visible.length)} ${visible.length === 1 ? "item" : "items"}`;
  return (
    <div className="zs-folder-column">
      <Styles css={css} />
      <header>
        <div className="zs-row">
          <h2 ref={heading} tabIndex={-1}>
            {folder.name}
          </h2>
          {dataCount > 1 && dataCount <= LIMITS.screenEntries && (
            <Button title="Shows them side by side" onClick={openAll}>
              <LayoutGrid size={15} aria-hidden /> Open all{complete && ` ${count(dataCount)}`}
            </Button>
          )}
          {parent && (
            <Button onClick={() => open(parent)}>
              <ArrowUp size={15} aria-hidden /> Up
            </Button>
          )}
        </div>
        <p className="zs-muted">{folder.address.replace(/\?.*/s, "")}</p>
        <div className="zs-row">
          {visible.length >= FILTER_FROM && (
            <input
              className="zs-text"
              type="search"
              aria-label="Filter by name"
              placeholder="Filter by name"
              spellCheck={false}
              autoCapitalize="off"
              value={filter}
              onChange={({ target }) => {
                setFilter(target.value);
                setShown(PAGE);
              }}
              onKeyDown={({ key }) => key === "Enter" && matching.length === 1 && open(matching[0]!.address)}
            />
          )}
          <span className="zs-muted" role="status">
            {filter.trim() && `${count(matching.length)} of `}
            {total}
            {!complete && (failure ? ", not all" : " so far…")}
          </span>
        </div>
        {failure && (
          <p className="zs-folder-failure" role="alert">
            {failure} <Button onClick={() => session.retry()}>Retry</Button>
          </p>
        )}
      </header>
      <ul>
        {matching.slice(0, shown).map(({ name, address, kind }) => {
          const Icon = ICONS[kind];
          return (
            <li key={`${kind}/${address}`}>
              <button type="button" data-kind={kind} onClick={() => open(address)}>
                <Icon size={16} role="img" aria-label={kind} />
                <span>{name}</span>
              </button>
            </li>
          );
        })}
      </ul>
      {matching.length > shown && (
        <Button onClick={() => setShown(shown + PAGE)}>Show more ({count(matching.length - shown)} left)</Button>
      )}
      {matching.length === 0 && complete && (
        <p className="zs-muted">{visible.length === 0 ? "This folder is empty." : "No name matches."}</p>
      )}
    </div>
  );
}
