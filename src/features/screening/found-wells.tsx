import { Button } from "../../ui/controls/buttons";
import { useView } from "../../ui/core-context";
import type { LayerTables } from "../tables";
import { FEW_CONTROLS, type FoundWells, findWells } from "./find-wells";
import type { WellSearch } from "./state";
import { useAnswer } from "./use-screening";
import { counted, figure } from "./wording";

const FEW_NAMES = 6;

function describeControls({ hasRoles, negative, positive, withoutControls }: FoundWells): string {
  if (!hasRoles) return "Choose controls to see them alongside.";
  const kinds = Object.entries({ negative, positive }).flatMap(([kind, { shown, of }]) =>
    of > 0 ? `${figure(shown)} of ${figure(of)} ${kind}` : [],
  );
  const more = withoutControls.length - FEW_NAMES;
  const lacking = withoutControls.slice(0, FEW_NAMES).join(", ") + (more > 0 ? ` and ${figure(more)} more` : "");
  return [
    kinds.length > 0 ? `With the nearest ${kinds.join(" and ")} controls.` : "",
    withoutControls.length > 0 ? `No controls on ${lacking || "this plate"}.` : "",
  ].join(" ");
}

/** How many wells a search has found, how many of them are shown, and the ways to see more. */
export function FoundWellsStatus({
  tables,
  search,
  onSearch,
}: {
  tables: LayerTables;
  search: WellSearch;
  onSearch(search: WellSearch): void;
}) {
  const { text, controls = FEW_CONTROLS } = search;
  const found = useAnswer(tables, [JSON.stringify([search, tables.state.tables.controls])], () =>
    findWells(tables, search),
  );
  const compared = useView(({ plate }) => plate.wells);
  if (!found) return null;
  const { matches, plates, negative, positive, page, pages } = found;
  if (matches.of === 0)
    return (
      <p className="zs-muted" role="status">
        No well has exactly “{text}”.
      </p>
    );
  const isShown = String(compared) === String(found.wells);
  const isScreen = tables.layer.source.dataset?.root.kind === "screen";
  return (
    <>
      <p className="zs-muted" role="status">
        {counted(matches.of, "well")} with {found.columns.join(" or ")} “{text}”
        {isScreen && ` on ${counted(plates.of, "plate")}`}.{" "}
        {isShown &&
          pages > 1 &&
          `Too many for one view: part ${page + 1} of ${pages} has ${counted(matches.shown, "well")} of ${counted(plates.shown, "plate")}. `}
        {isShown && describeControls(found)}
      </p>
      <div className="zs-wrap">
        {!isShown && <Button onClick={() => onSearch(search)}>Show side by side</Button>}
        {isShown && negative.shown + positive.shown < negative.of + positive.of && (
          <Button onClick={() => onSearch({ ...search, controls: Math.max(1, controls * 2) })}>More controls</Button>
        )}
        {isShown && controls > FEW_CONTROLS && (
          <Button onClick={() => onSearch({ ...search, controls: Math.ceil(controls / 2) })}>Fewer</Button>
        )}
        {isShown && pages > 1 && (
          <>
            <Button disabled={page === 0} onClick={() => onSearch({ ...search, page: page - 1 })}>
              Previous plates
            </Button>
            <Button disabled={page === pages - 1} onClick={() => onSearch({ ...search, page: page + 1 })}>
              Next plates
            </Button>
          </>
        )}
      </div>
    </>
  );
}
