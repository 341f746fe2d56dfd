import { LIMITS } from "../../base/limits";
import type { LayerTables } from "../tables";
import type { WellSearch } from "./state";
import { editScreening } from "./use-screening";

export const FEW_CONTROLS = 2;

async function searched({ wells }: LayerTables) {
  const tables = await wells.naming();
  return { tables, plates: await wells.plates() };
}

export async function suggest(tables: LayerTables, text: string) {
  const { plates, tables: columns } = await searched(tables);
  return tables.catalog.client.call("suggestNames", { plates: plates.id, tables: columns, text });
}

export async function findWells(tables: LayerTables, { text = "", controls = FEW_CONTROLS, page = 0 }: WellSearch) {
  const { plates, tables: columns } = await searched(tables);
  const roles = await tables.wells.roles(tables.state.tables.controls, plates);
  const request = { plates: plates.id, tables: columns, text, roles, controls, page, mostWells: LIMITS.foundWells };
  return { ...(await tables.catalog.client.call("wellsBesideControls", request)), hasRoles: roles !== undefined };
}

export type FoundWells = Awaited<ReturnType<typeof findWells>>;

/** Puts a name's wells side by side with their controls, if it has any. */
export async function showWells(tables: LayerTables, search: WellSearch, isWanted: () => boolean): Promise<void> {
  await tables.suggestControls();
  const { wells, page } = await findWells(tables, search);
  if (!isWanted()) return;
  editScreening(tables, { search: { ...search, page } });
  if (wells.length === 0) return;
  // They are put side by side for their pictures, which a heat map would cover.
  const { heatMap } = tables.state.tables;
  if (heatMap && heatMap.rims === undefined) tables.editHeatMap({ rims: true });
  tables.core.session.update({ plate: { wells } });
  tables.core.session.fit();
}
