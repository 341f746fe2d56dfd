import type { Feature } from "../../engine/feature";
import { stateSchema } from "./state";

/** Search, quality, effects and hits. It is all controls: the numbers come from the tables' worker. */
export const screening: Feature = { name: "screening", stateSchema };
