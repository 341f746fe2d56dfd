import { formatNumber } from "../../model/units";

export const figure = (count: number) => count.toLocaleString("en");
export const counted = (count: number, noun: string) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
export const numberOrDash = (value: number, digits = 4) => (Number.isNaN(value) ? "–" : formatNumber(value, digits));
