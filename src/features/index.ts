import type { Feature } from "../engine/feature";
import { channels } from "./channels";
import { exporting } from "./export";
import { inspector } from "./inspector";
import { labels } from "./labels";
import { measure } from "./measure";
import { planes } from "./planes";
import { plate } from "./plate";
import { screening } from "./screening";
import { sources } from "./sources";
import { tables } from "./tables";

/** What every viewer has. Buttons, sections and drawings come in this order. */
export const FEATURES: Feature[] = [
  inspector,
  plate,
  planes,
  channels,
  labels,
  tables,
  screening,
  measure,
  exporting,
  sources,
];
