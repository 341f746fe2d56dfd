import type { Feature } from "../../engine/feature";

export const inspector: Feature = { name: "inspector" };
