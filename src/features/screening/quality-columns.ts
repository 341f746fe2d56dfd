import type { PlateQuality } from "../../data/tables/worker/statistics/quality";
import { naturalOrder } from "../../model/table-column";
import type { ListColumn, ListOrder } from "./row-list";

export interface QualityColumn extends ListColumn {
  /** Its header in a CSV file. */
  key: string;
  of(quality: PlateQuality): number | string;
}

const GROUPS = [
  ["negative", "Neg.", "negative controls"],
  ["positive", "Pos.", "positive controls"],
  ["samples", "Sample", "samples"],
] as const;

const ofGroups = (part: "count" | "mean" | "sd" | "cv", key: string, name: string, title: string) =>
  GROUPS.map(
    ([group, short, long]): QualityColumn => ({
      key: `${group}_${key}`,
      name: `${short} ${name}`,
      title: `${title} of the ${long}`,
      width: group === "samples" ? 116 : 94,
      of: (quality) => quality[group][part],
    }),
  );

export const QUALITY_COLUMNS: QualityColumn[] = [
  { key: "plate", name: "Plate", width: 130, isText: true, of: ({ plate }) => plate },
  {
    key: "z_prime",
    name: "Z′",
    title: "1 − 3 (sum of the controls' SDs) / |difference of their means|",
    width: 68,
    of: ({ zPrime }) => zPrime,
  },
  {
    key: "ssmd",
    name: "SSMD",
    title: "(positive mean − negative mean) / √(sum of their variances)",
    width: 76,
    of: ({ ssmd }) => ssmd,
  },
  ...ofGroups("cv", "cv_percent", "CV %", "The coefficient of variation"),
  ...ofGroups("mean", "mean", "mean", "The mean"),
  ...ofGroups("sd", "sd", "SD", "The standard deviation"),
  ...ofGroups("count", "wells", "wells", "The number with a value"),
  { key: "note", name: "Note", width: 280, isText: true, of: ({ note }) => note },
];

/** What is missing comes last either way, and ties keep the screen's order. */
export function sortedPlates(qualities: PlateQuality[], order: ListOrder | undefined): PlateQuality[] {
  if (!order) return qualities;
  const { of } = QUALITY_COLUMNS[order.column]!;
  const compare = naturalOrder();
  const isMissing = (value: number | string) => Number(value === "" || Number.isNaN(value));
  return qualities.toSorted((first, second) => {
    const [a, b] = [of(first), of(second)];
    if (isMissing(a) || isMissing(b)) return isMissing(a) - isMissing(b);
    return (order.descending ? -1 : 1) * (typeof a === "number" ? a - Number(b) : compare(a, String(b)));
  });
}
