// What is in each well of the synthetic screen, and how strongly its cells respond.
import { Random } from "./random";

export const ROWS = [..."ABCDEFGH"];
export const COLUMNS = Array.from({ length: 12 }, (_, i) => String(i + 1));

export interface Treatment {
  row: number;
  column: number;
  compound: string;
  gene: string;
  control: "negative" | "positive" | "";
  /** From 0 to 1, in a cell line that responds fully. */
  effect: number;
}

export interface PlateDesign {
  name: string;
  batch: string;
  cellLine: string;
  map: keyof typeof MAPS;
  /** How much of a sample's effect shows in this cell line. */
  sensitivity: number;
  /** The outer wells have dried out, or the cells were seeded unevenly and the positive control is weak. */
  fault?: "edge" | "noisy";
}

const GENES = `ABL1 AKT1 ATM ATR AURKA AURKB BRAF BUB1 CDK1 CDK2 CDK4 CDK6 CHEK1 CHEK2 CSNK1D DYRK1A EGFR ERBB2 FYN
  GSK3B JAK1 JAK2 KIF11 LATS1 MAPK1 MAPK14 MET MTOR NEK2 PAK1 PIK3CA PRKDC RAF1 ROCK1 SRC STK11 TBK1 TTK ULK1 WEE1`;
const COMPOUNDS = Array.from({ length: 40 }, (_, i) => `CPD-${String(i + 1).padStart(3, "0")}`);
const HITS: Record<string, number> = {
  "CPD-007": 0.95,
  "CPD-018": 0.55,
  "CPD-031": 0.8,
  KIF11: 0.9,
  AURKB: 0.7,
  WEE1: 0.5,
};

/** Controls alternate down the outer columns. Each sample is in two wells, scattered over the rest. */
function layOut(kind: "compound" | "gene", samples: string[], negative: string, positive: string): Treatment[] {
  const random = new Random(kind.length);
  const scattered = [...samples, ...samples]
    .map((name) => ({ name, order: random.next() }))
    .sort((a, b) => a.order - b.order);
  return ROWS.flatMap((_, row) =>
    COLUMNS.map((_, column): Treatment => {
      const well = { row, column, compound: "", gene: "" };
      if (column > 0 && column < COLUMNS.length - 1) {
        const { name } = scattered.pop()!;
        return { ...well, [kind]: name, control: "", effect: HITS[name] ?? 0 };
      }
      return (row + column) % 2 === 0
        ? { ...well, [kind]: negative, control: "negative", effect: 0 }
        : { ...well, [kind]: positive, control: "positive", effect: 1 };
    }),
  );
}

export const MAPS = {
  compounds: layOut("compound", COMPOUNDS, "DMSO", "Staurosporine"),
  knockdowns: layOut("gene", GENES.split(/\s+/), "Non-targeting", "PLK1"),
};

export const PLATES: PlateDesign[] = [
  { name: "P1", batch: "Week 1", cellLine: "U2OS", map: "compounds", sensitivity: 1 },
  { name: "P2", batch: "Week 1", cellLine: "HeLa", map: "compounds", sensitivity: 0.9 },
  { name: "P3", batch: "Week 1", cellLine: "A549", map: "compounds", sensitivity: 0.7, fault: "edge" },
  { name: "P4", batch: "Week 2", cellLine: "U2OS", map: "knockdowns", sensitivity: 1 },
  { name: "P5", batch: "Week 2", cellLine: "HeLa", map: "knockdowns", sensitivity: 0.9, fault: "noisy" },
  { name: "P6", batch: "Week 2", cellLine: "A549", map: "knockdowns", sensitivity: 0.7 },
];

const CELLS_IN_A_FIELD = 20;

/** How many cells a well's field holds, and how many of them are stressed. */
export function responseOf(plate: PlateDesign, { row, column, control, effect }: Treatment, random: Random) {
  const noisy = plate.fault === "noisy";
  const strength = control ? effect * (noisy ? random.between(0.3, 0.8) : 1) : effect * plate.sensitivity;
  const fromEdge = Math.min(row, column, ROWS.length - 1 - row, COLUMNS.length - 1 - column);
  const dried = plate.fault === "edge" ? ([0.3, 0.12][fromEdge] ?? 0) : 0;
  const seeded = CELLS_IN_A_FIELD * (1 - dried) * (1 + random.normal() * (noisy ? 0.2 : 0.09));
  const count = Math.max(3, Math.round(seeded * (1 - 0.68 * strength)));
  const share = 0.05 + 0.85 * strength + dried / 3 + random.normal() * (noisy ? 0.08 : 0.03);
  return { count, stressed: Math.min(count, Math.max(0, Math.round(count * share))) };
}
