// The images and label images of a source, for the data API.
import { forEachLimited } from "../../base/concurrency";
import { defined } from "../../base/json";
import { joinPath, pathWithin } from "../../base/path";
import { ProblemError, type Report, toProblem } from "../../base/problem";
import { type Dataset, labelNamesOf } from "../../model/dataset";
import type { WellInfo } from "../../model/plate";
import { meansAbsent } from "../stores/absence";

export interface ListedImage {
  /** Inside the source, as `image`, `labels` and `tables` take it. */
  path: string;
  /** The well's path in its plate, e.g. "B/3". */
  well?: string;
  /** The field's path in its well, e.g. "0". */
  field?: string;
  acquisition?: number;
}

const WELLS_AT_ONCE = 32;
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
  if (root.kind === "screen") return [];
  if (root.kind !== "plate") return root.well.fields.map(({ name }) => ({ path: name }));
  const byWell: ListedImage[][] = [];
  await forEachLimited(root.plate.wells, WELLS_AT_ONCE, async ({ path }, i) => {
    try {
      byWell[i] = fieldsOf(await dataset.well(path), path);
    } catch (error) {
      const isFault = meansAbsent(error) || (error instanceof ProblemError && WELL_FAULTS.includes(error.code));
      if (!isFault) throw error;
      report(toProblem(error, path));
    }
  });
  return byWell.flat();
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
