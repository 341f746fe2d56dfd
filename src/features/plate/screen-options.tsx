import { ArrowDownAZ, ArrowUpZA, ChevronLeft, ChevronRight } from "lucide-react";
import { useMemo } from "react";
import type { Screen } from "../../model/screen";
import { groupEntries, NAME_COLUMN } from "../../model/screen-layout";
import { IconButton } from "../../ui/controls/buttons";
import { Row, Select } from "../../ui/controls/fields";
import { useCore, useDerived, useView } from "../../ui/core-context";
import { placesNamed } from "./place-names";
import { PlateMap } from "./plate-map";
import { currentEntry, turnEntry, visitEntry } from "./well-navigation";
import { WellPicker } from "./well-picker";

const MOST_FACTS = 6;
/** A longer menu is slow to show and of no use. Any plate can be reached by typing its name. */
const MOST_CHOICES = 1000;

function Order({ screen }: { screen: Screen }) {
  const { session } = useCore();
  const { groupBy, sortBy, descending } = useView((state) => state.plate);
  const { entries, columns } = screen;
  // A column in which every entry differs makes no groups.
  const grouping = useMemo(
    () => columns.filter((column) => new Set(entries.map(({ cells }) => cells[column])).size < entries.length),
    [entries, columns],
  );
  const choices = (none: string, names: string[], chosen: string | null | undefined): [string, string][] => [
    ["", none],
    ...[...new Set([...names, ...(chosen ? [chosen] : [])])].map((name): [string, string] => [name, name]),
  ];
  const hasName = columns.some((column) => entries.every(({ name, cells }) => cells[column] === name));
  return (
    <>
      {(grouping.length > 0 || groupBy) && (
        <Row label="Group by">
          <Select
            label="Group by"
            value={groupBy ?? ""}
            options={choices("Nothing", grouping, groupBy)}
            onChange={(column) => session.update({ plate: { groupBy: column || null, wells: [] } })}
          />
        </Row>
      )}
      <Row label="Sort by">
        <Select
          label="Sort by"
          value={sortBy ?? ""}
          options={choices("As listed", hasName ? columns : [NAME_COLUMN, ...columns], sortBy)}
          onChange={(column) => session.update({ plate: { sortBy: column || null, wells: [] } })}
        />
        <IconButton
          icon={descending ? ArrowUpZA : ArrowDownAZ}
          label="Reverse the order"
          pressed={descending === true}
          onClick={() => session.update({ plate: { descending: !descending, wells: [] } })}
        />
      </Row>
    </>
  );
}

/** The order of a screen's plates, and the one that is in the middle of the view. */
export default function ScreenOptions({ screen, ofPlates }: { screen: Screen; ofPlates: boolean }) {
  const core = useCore();
  const options = useView((state) => state.plate);
  const name = useDerived(() => currentEntry(core.session)?.path) ?? screen.entries[0]!.name;
  useDerived(() => screen.knownPlate(name) !== undefined);
  const hasFailed = useDerived(() => currentEntry(core.session)?.state === "failed");
  const plate = screen.knownPlate(name);
  const all = useMemo(
    () => groupEntries(screen.entries, options).flatMap(({ items }) => items.map((entry) => entry.name)),
    [screen, options],
  );
  const page = Math.floor(all.indexOf(name) / MOST_CHOICES);
  const names = useMemo(
    () => all.slice(page * MOST_CHOICES, (page + 1) * MOST_CHOICES).map((own): [string, string] => [own, own]),
    [all, page],
  );
  const noun = ofPlates ? "plate" : "image";
  const chooser = useMemo(
    () => <Select label={`Go to ${noun}`} value={name} options={names} onChange={(to) => visitEntry(core, to)} />,
    [core, noun, name, names],
  );
  const { cells = {} } = screen.entries.find((entry) => entry.name === name) ?? {};
  const facts = Object.entries(cells)
    .filter(([, value]) => value !== "" && value !== name)
    .map(([column, value]) => `${column}: ${value}`);
  return (
    <>
      <Order screen={screen} />
      <Row label={ofPlates ? "Plate" : "Image"}>
        {chooser}
        <IconButton icon={ChevronLeft} label={`Previous ${noun}`} onClick={() => turnEntry(core, -1)} />
        <IconButton icon={ChevronRight} label={`Next ${noun}`} onClick={() => turnEntry(core, 1)} />
      </Row>
      {facts.length > 0 && (
        <p className="zs-muted zs-entry-facts" title={facts.join("\n")}>
          {facts.slice(0, MOST_FACTS).join(" · ")}
        </p>
      )}
      {(ofPlates || plate) && (
        <WellPicker
          whole="Whole screen"
          placeholder={`Go to B7, or ${screen.entries[0]!.name} B7`}
          find={(text) => placesNamed(screen, text, name)}
          map={(marking) =>
            plate ? (
              <PlateMap plate={plate} path={name} marking={marking} />
            ) : (
              <p className="zs-muted zs-no-map">
                {hasFailed ? "It cannot be read." : "Its wells show here once it has been read."}
              </p>
            )
          }
        />
      )}
    </>
  );
}
