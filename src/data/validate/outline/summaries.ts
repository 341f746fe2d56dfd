import { isCancellation, messageOf } from "../../../base/problem";
import type { Reader } from "../../../model/dataset";
import type { NodeDetails } from "./entry";
import { arrayFacts, imageFacts, levelTable, summarizeArray, summarizeImage } from "./facts";

/** Runs `fill` on the details, and keeps what it had added if it fails. */
export async function filled(details: NodeDetails, fill: () => Promise<void>): Promise<NodeDetails> {
  try {
    await fill();
  } catch (error) {
    if (isCancellation(error)) throw error;
    details.failure = messageOf(error);
  }
  return details;
}

/** Adds what `reader` makes of an image or an array. */
export async function addSummary(details: NodeDetails, reader: Reader, signal?: AbortSignal): Promise<void> {
  if (details.kind === "array") {
    details.array = summarizeArray(await reader.array(details.path, signal));
    details.facts.push(...arrayFacts(details.array));
  } else if (details.kind === "image" || details.kind === "label") {
    details.image = await summarizeImage(reader, details.path, signal);
    details.facts.push(...imageFacts(details.image));
    details.levelTable = levelTable(details.image);
  }
}
