import type { ClipboardEvent } from "react";
import { unwrapAddress } from "../../base/address";

const ENDING = String.raw`\.(?:zarr|n5|zip|ozx|h5|hdf5?|he5|ims|xml|json)`;
/** Anywhere else, such as in a signature, punctuation may belong to the address. */
const SENTENCE_END = new RegExp(
  String.raw`^([^?#]*(?:${ENDING}|/content|/))[\p{Quotation_Mark}\x60>.,;:!?)\]]+$`,
  "iu",
);
const HOST = new RegExp(String.raw`^[\w-]+(\.[\w-]+)+(?<!${ENDING})(:\d+)?/`, "i");

/** People paste addresses out of a sentence or a Markdown link, and without the scheme. */
export function completeAddress(text: string): string {
  const unbracketed = unwrapAddress(text).replace(/^(?:\[[^\]]*\])?\((.+)\)[.,;:!?]*$/, "$1");
  const bare = unwrapAddress(unbracketed).replace(SENTENCE_END, "$1");
  if (/^(localhost|127\.0\.0\.1)(:\d+)?\//i.test(bare)) return `http://${bare}`;
  return HOST.test(bare) ? `https://${bare}` : bare;
}

/** A text field would turn the line breaks of a wrapped address into spaces, which a name may have too. */
export function pasteAddress(event: ClipboardEvent<HTMLInputElement>, onValue: (value: string) => void): void {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\r\n]/.test(text.trim())) return;
  event.preventDefault();
  const field = event.currentTarget;
  field.setRangeText(unwrapAddress(text), field.selectionStart ?? 0, field.selectionEnd ?? 0, "end");
  onValue(field.value);
}
