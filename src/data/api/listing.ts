// The images and label images of a source, for the data API.
import { forEachLimited } from "../../base/concurrency";
import { defined } from "../../base/json";
import { joinPath, pathWithin } from "../../base/path";
import { hasCode, isCancellation, ProblemError, type Report, toProblem } from "../../base/problem";
import { type Dataset, labelNamesOf } from "../../model/dataset";
import type { PlateInfo, WellInfo } from "../../model/plate";
import type { Screen } from "../../model/screen";
import { meansAbsent } from "../stores/absence";

export interface ListedImage {
  /** Inside the source, as `image`, `labels` and `tables` take it. */
  path: string;
  /** In a screen: the name of its plate. */
  plate?: string;
  /** The well's path in its plate, e.g. "B/3". */
  well?: string;
  /** The field's path in its well, e.g. "0". */
  field?: string;
  acquisition?: number;
}

const WELLS_AT_ONCE = 32;
const PLATES_AT_ONCE = 4;
/** Faults of the well itself, which every try would meet. Any other failure says nothing of what the well holds. */
const WELL_FAULTS = ["well_path_not_found", "well_invalid", "metadata_invalid"];

function fieldsOf({ fields }: WellInfo, well?: string): ListedImage[] {
  return fields.map(({ name, acquisition }) => ({
    path: joinPath(well ?? "", name),
    ...defined({ well, field: name, acquisition }),
  }));
}

export async function listImages(dataset: Dataset, report: Report): Promise<ListedImage[]> {
  const { root, moved } = dataset;
  if (root.kind === "image") return [{ path: moved?.path ?? "" }];
  if (root.kind === "well") return fieldsOf(root.well);
  if (root.kind === "screen") return listScreen(root.screen, report);
  if (root.kind !== "plate") return root.well.fields.map(({ name }) => ({ path: name }));
  return listPlate(root.plate, (path) => dataset.well(path), report);
}

async function listPlate(plate: PlateInfo, wellAt: (path: string) => Promise<WellInfo>, report: Report) {
  const byWell: ListedImage[][] = [];
  await forEachLimited(plate.wells, WELLS_AT_ONCE, async ({ path }, i) => {
    try {
      byWell[i] = fieldsOf(await wellAt(path), path);
    } catch (error) {
      const isFault = meansAbsent(error) || (error instanceof ProblemError && WELL_FAULTS.includes(error.code));
      if (!isFault) throw error;
      report(toProblem(error, path));
    }
  });
  return byWell.flat();
}

async function listEntry(screen: Screen, name: string, report: Report): Promise<ListedImage[]> {
  const plate = await screen.plate(name);
  if (plate) {
    const wellAt = async (well: string) => ({ fields: await screen.fields(name, well) });
    const images = await listPlate(plate, wellAt, report);
    return images.map(({ path, ...place }) => ({ path: joinPath(name, path), plate: name, ...place }));
  }
  const entry = await screen.open(name);
  if (entry.root.kind === "image") return [{ path: name }];
  return (await listImages(entry, report)).map((image) => ({ ...image, path: joinPath(name, image.path) }));
}

/** The plates may be on many servers, so one that fails, for whatever reason, costs only itself. */
async function listScreen(screen: Screen, report: Report): Promise<ListedImage[]> {
  const byEntry: ListedImage[][] = [];
  await forEachLimited(screen.entries, PLATES_AT_ONCE, async ({ name }, i) => {
    try {
      byEntry[i] = await listEntry(screen, name, report);
    } catch (error) {
      if (isCancellation(error) || hasCode(error, "file_changed")) throw error;
      report(toProblem(error, name));
    }
  });
  return byEntry.flat();
}

/** Labels that a collection itself names inside `owner`, as a scene and SpatialData do. */
export function labelsOfCollection({ root }: Dataset, owner: string): string[] {
  const paths = (root.kind === "collection" && root.labels) || [];
  return paths.flatMap((path) => pathWithin(joinPath(owner, "labels"), path) ?? []);
}

/** Each is at `labels/NAME` inside the image. */
export async function listLabelNames(dataset: Dataset, image: string, report: Report): Promise<string[]> {
  // A mistyped path must not pass for an image without labels.
  const { systems } = await dataset.image(image);
  const stored = await labelNamesOf(dataset, image, report);
  return [...new Set([...stored, ...(systems?.labels ?? []), ...labelsOfCollection(dataset, image)])];
}
