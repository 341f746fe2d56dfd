import { type JsonObject, listOf, objectOf, textOf } from "../../base/json";
import { escapes, joinPath } from "../../base/path";
import { stainsOf } from "../../model/channel-names";
import { type Mosaic, type Overview, staleOverview } from "../../model/dataset";
import { inAcquisition } from "../../model/plate";
import { parsePlate } from "../formats/ngff/plate";
import { NgffReader } from "../formats/ngff/reader";
import { Hierarchy } from "../formats/zarr/hierarchy";
import type { Store } from "../stores/store";
import { INDEX_FILE, indexSchema, OVERVIEW_KEY, OVERVIEW_VERSION } from "./format";
import { readIndexFile } from "./index-file";
import { unpackDocuments, variesIn } from "./packed-documents";
import { withStatedPlaces } from "./stated-places";

const ignore = () => {};
/** What an overview rests on. The stated number of fields is a hint, and may be corrected freely. */
const describe = (plate: JsonObject) => JSON.stringify({ ...parsePlate(plate, ignore), fieldCount: undefined });

/** Without `plate`, the overview is taken on trust. */
export async function readOverview(
  store: Store,
  attributes: JsonObject,
  plate: NgffReader | undefined,
  signal?: AbortSignal,
): Promise<Overview> {
  const { version, stamp } = objectOf(attributes[OVERVIEW_KEY]);
  if (typeof version !== "number") throw new Error("it was not written by `zarrscope index`");
  if (version > OVERVIEW_VERSION) throw new Error(`it has format version ${version}, which needs a newer Zarrscope`);
  const index = indexSchema.safeParse(await readIndexFile(store, signal)).data;
  if (!index || index.mosaics.some(({ path }) => escapes(path))) throw new Error(`${INDEX_FILE} is damaged`);

  const copy = new NgffReader(store, new Hierarchy(unpackDocuments(index.plate), index.zarrVersion), ignore);
  const [then, now] = await Promise.all(
    [copy, plate ?? copy].map(async (reader) => objectOf((await reader.optional("")).plate)),
  );
  if (plate && (index.zarrVersion !== plate.hierarchy.version || describe(then!) !== describe(now!))) {
    throw staleOverview("the plate's metadata");
  }

  const reader = new NgffReader(store, new Hierarchy(unpackDocuments(index.own), 3), ignore);
  const footprints = new Map(Object.entries(index.wells).map(([path, layout]) => [path, index.layouts[layout] ?? []]));
  const stainsVary = variesIn(index.plate, "label");
  const mosaics = index.mosaics.map(async ({ acquisition, path, starts, uncovered }): Promise<Mosaic> => {
    const image = await reader.image(path);
    const arrays = await Promise.all(image.levels.map((level) => reader.array(joinPath(path, level.path))));
    const otherwiseStained = stainsVary ? await wellsWithOtherStains(copy, footprints, acquisition) : [];
    return { acquisition, path, image, arrays, starts, uncovered: new Set([...uncovered, ...otherwiseStained]) };
  });
  const stitched = index.truePlaces ? parsePlate(then!, ignore) : withStatedPlaces(then!);
  return {
    plate: stitched,
    stamp: textOf(stamp) ?? "",
    copy,
    reader,
    unit: index.unit,
    footprints,
    survey: index.survey,
    mosaics: await Promise.all(mosaics),
  };
}

/** A mosaic has the first field's channels, and an overview may have been stitched by position whatever their names. */
async function wellsWithOtherStains(
  copy: NgffReader,
  footprints: Overview["footprints"],
  acquisition: number | undefined,
): Promise<string[]> {
  const wells = new Set<string>();
  let first: string | undefined;
  for (const [well, fields] of footprints) {
    for (const { name } of fields.filter((field) => inAcquisition(field, acquisition))) {
      const { omero } = await copy.optional(joinPath(well, name));
      const stains = stainsOf(listOf(objectOf(omero).channels).map((channel) => textOf(objectOf(channel).label)));
      first ??= stains;
      if (stains !== first) wells.add(well);
    }
  }
  return [...wells];
}
