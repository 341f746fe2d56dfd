import type { ClipboardEvent } from "react";
import { unwrapAddress } from "../../base/address";
import { hasSourceEnding, isListName } from "../../data/formats/list";

/** Anywhere else, such as in a signature, punctuation may belong to the address. */
const SENTENCE_END = /^([^?#]*?)[\p{Quotation_Mark}`>.,;:!?)\]]+$/u;
const HOST = /^([\w-]+(?:\.[\w-]+)+)(:\d+)?\//;

/** People paste addresses out of a sentence or a Markdown link, and without the scheme. */
export function completeAddress(text: string): string {
  const unbracketed = unwrapAddress(text).replace(/^(?:\[[^\]]*\])?\((.+)\)[.,;:!?]*$/, "$1");
  const whole = unwrapAddress(unbracketed);
  const [, beforeEnd = ""] = SENTENCE_END.exec(whole) ?? [];
  const isComplete = hasSourceEnding(beforeEnd) || isListName(beforeEnd) || /\/(content)?$/i.test(beforeEnd);
  const bare = isComplete ? beforeEnd : whole;
  if (/^(localhost|127\.0\.0\.1)(:\d+)?\//i.test(bare)) return `http://${bare}`;
  const [, host] = HOST.exec(bare) ?? [];
  return host && !hasSourceEnding(host) ? `https://${bare}` : bare;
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
