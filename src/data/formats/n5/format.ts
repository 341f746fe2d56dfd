import type { Format } from "../format";

export const n5: Format = { name: "N5", kind: "folder", ending: /\.n5$/i, load: () => import("./reader") };
