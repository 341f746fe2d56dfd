import type { Schedule } from "../../base/job";
import { stainsOfImage } from "../../model/channel-names";
import { surveyedWells } from "../../model/plate-layout";
import type { Well } from "./well";

/** Fields are measured one by one only where there are this few in a well. */
const EXACT_FIELDS = 16;
const PATIENT_TRIES = 4;
const LARGEST_BATCH = 64;
/** After this many wrong guesses in a row, a plate is taken to have no typical well. */
const WRONG_GUESSES = 4;

/** Confirms the few wells that fix a plate's layout. The choice depends on the plate alone, so links stay true. */
export async function survey(wells: Well[], schedule: Schedule): Promise<Well[]> {
  let fruitless = 0;
  for (let first = 0; first < wells.length; first++) {
    // Reading ahead keeps a long run of missing wells from costing a round trip each.
    const batch = wells[first]!.listing
      ? []
      : wells.slice(first, first + (fruitless > 0 ? 1 : Math.min(LARGEST_BATCH, 1 + 4 * first)));
    await Promise.all(batch.map((well) => schedule((signal) => well.readListing(signal))));
    const count = wells[first]!.entries.length;
    if (count === 0) continue;
    const chosen = surveyedWells(wells.length, first, count).map((index) => wells[index]!);
    // Wells are read together but laid out in order, because the first one sets the plate's unit.
    await Promise.all(chosen.map((well) => well.measure(schedule, count <= EXACT_FIELDS)));
    for (const well of chosen) await well.resolve(schedule);
    const readable = chosen.filter((well) => well.fields().length > 0);
    if (readable.length > 0) {
      presumeAlike(wells, readable);
      return readable;
    }
    // Wells are listed but their fields are not there, as in a half-finished upload: take ever longer strides.
    first += 2 ** Math.max(0, ++fruitless - PATIENT_TRIES) - 1;
  }
  return [];
}

function describe(well: Well): string {
  return JSON.stringify(
    well.fields().map((f) => [f.name, f.acquisition, f.image.signature, f.shape, stainsOfImage(f.image)]),
  );
}

/** If the surveyed wells agree, the rest can fetch chunks at once and confirm their metadata afterwards. */
function presumeAlike(wells: Well[], [model, ...others]: Well[]): void {
  if (!model || others.some((well) => describe(well) !== describe(model))) return;
  const fields = new Map(model.fields().map(({ name, image, shape }) => [name, { image, shape }]));
  let wrongInARow = 0;
  const onConfirmed = (well: Well) => {
    wrongInARow = well.listing === "failed" || describe(well) === describe(model) ? 0 : wrongInARow + 1;
    if (wrongInARow === WRONG_GUESSES) for (const other of wells) other.dropPresumption();
  };
  for (const well of wells) well.presumeLike(model, fields, onConfirmed);
}
