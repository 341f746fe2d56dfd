// Which values of which column are plainly the controls.
import { simplifyName } from "../frame";
import type { ControlNames } from "./well-column";

const CONTROL = "(con|ctrl|ctl|cntrl|controls?)";
/** Of each pair, the first names the role itself, and the second is a treatment that nearly always has it. */
const NEGATIVE = [
  new RegExp(`^(neg|negative|neutral)${CONTROL}|^${CONTROL}(neg|negative)$`),
  new RegExp(`^(\\d*dmso\\d*|vehicle|(si|sh|sg)?(nontargeting|scrambled?|ntc)|mock|untreated)(${CONTROL})?$`),
];
const POSITIVE = new RegExp(`^(pos|positive)${CONTROL}|^${CONTROL}(pos|positive)$`);
/** In other columns, "negative" and "positive" are as likely to be results. */
const NAMES_ROLES = /control|ctrl|type|role|content/i;

export interface ControlGuess extends ControlNames {
  /** Higher is surer. 0 if nothing was found. */
  score: number;
}

export function guessControls(column: string, values: string[]): ControlGuess {
  const simple = values.map(simplifyName);
  const matching = (pattern: RegExp, short?: RegExp) =>
    values.filter((_, i) => pattern.test(simple[i]!) || (NAMES_ROLES.test(column) && short?.test(simple[i]!)));
  const byRole = matching(NEGATIVE[0]!, /^(neg|negative|nc)$/);
  const treatments = byRole.length > 0 ? [] : matching(NEGATIVE[1]!);
  // Untreated wells and those with the vehicle are different baselines, and are not pooled unasked.
  const vehicles = treatments.filter((name) => !/^(mock|untreated)/.test(simplifyName(name)));
  const negative = [byRole, vehicles, treatments].find(({ length }) => length > 0) ?? [];
  const positive = matching(POSITIVE, /^(pos|positive|pc)$/);
  const score = (byRole.length > 0 ? 3 : negative.length > 0 ? 2 : 0) + (positive.length > 0 ? 1 : 0);
  return { negative, positive, score };
}
