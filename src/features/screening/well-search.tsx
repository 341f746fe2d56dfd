import { X } from "lucide-react";
import { type KeyboardEvent, useId, useRef, useState } from "react";
import { IconButton } from "../../ui/controls/buttons";
import { useKeyedLoad } from "../../ui/core-context";
import type { LayerTables } from "../tables";
import { showWells, suggest } from "./find-wells";
import { FoundWellsStatus } from "./found-wells";
import type { WellSearch } from "./state";
import { editScreening } from "./use-screening";
import { counted, figure } from "./wording";

export function WellSearchBox({ tables }: { tables: LayerTables }) {
  const { catalog, core, loads } = tables;
  const search = tables.state.screening?.search;
  const [typed, setTyped] = useState<string>();
  // Enter takes a suggestion only once the user has moved to it, so a part of a name never stands for the whole.
  const [active, setActive] = useState(-1);
  const turn = useRef(0);
  const list = useId();
  const text = typed?.trim() ?? "";
  const offered = useKeyedLoad(catalog.client, [text, catalog.revision], async () =>
    text ? suggest(tables, text).catch(loads.fail) : undefined,
  );
  const suggestions = (text && offered?.suggestions) || [];

  function show(next: WellSearch): void {
    const mine = ++turn.current;
    showWells(tables, next, () => mine === turn.current).catch(loads.fail);
  }

  function choose(name: string, keepsSuggestions = false): void {
    if (!keepsSuggestions) setTyped(undefined);
    setActive(-1);
    show({ text: name, ...(search?.controls !== undefined && { controls: search.controls }) });
  }

  function clear(): void {
    turn.current++;
    setTyped(undefined);
    editScreening(tables, { search: null });
    core.session.update({ plate: { wells: [] } });
  }

  async function onKeyDown(event: KeyboardEvent): Promise<void> {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      setActive(Math.max(-1, Math.min(suggestions.length - 1, active + step)));
    }
    if (event.key === "Escape") setTyped(undefined);
    if (event.key !== "Enter" || event.nativeEvent.isComposing) return;
    if (suggestions[active]) return choose(suggestions[active].name);
    if (!text) return typed === undefined && search ? show(search) : clear();
    const [first] = (await suggest(tables, text).catch(loads.fail))?.suggestions ?? [];
    choose(first?.isExact ? first.name : text, !first?.isExact);
  }

  return (
    <div className="zs-well-search">
      <div className="zs-row">
        <input
          className="zs-text"
          role="combobox"
          aria-label="Find a gene or compound"
          placeholder="Find a gene or compound"
          aria-autocomplete="list"
          aria-expanded={suggestions.length > 0}
          aria-controls={list}
          aria-activedescendant={suggestions[active] && `${list}-${active}`}
          autoComplete="off"
          spellCheck={false}
          value={typed ?? search?.text ?? ""}
          onChange={({ target }) => {
            setTyped(target.value);
            setActive(-1);
          }}
          onKeyDown={onKeyDown}
        />
        {search && <IconButton icon={X} label="End the search" onClick={clear} />}
      </div>
      <div id={list} role="listbox" aria-label="Suggestions" hidden={suggestions.length === 0}>
        {suggestions.map(({ name, wells, columns }, i) => (
          // biome-ignore lint/a11y/useKeyWithClickEvents: the box above takes the keys.
          <div
            key={name}
            id={`${list}-${i}`}
            className="zs-row"
            role="option"
            tabIndex={-1}
            aria-selected={i === active}
            title={name}
            onClick={() => choose(name)}
          >
            <span className="zs-grow">{name}</span>
            <span className="zs-muted">
              {counted(wells, "well")} · {columns.join(", ")}
            </span>
          </div>
        ))}
      </div>
      {text && offered && offered.more > 0 && (
        <p className="zs-muted">and {figure(offered.more)} more. Type on to narrow them.</p>
      )}
      {text && offered?.suggestions.length === 0 && search?.text !== text && (
        <p className="zs-muted">No table has such a name.</p>
      )}
      {search?.text && (typed === undefined || text === search.text) && (
        <FoundWellsStatus tables={tables} search={search} onSearch={show} />
      )}
    </div>
  );
}
