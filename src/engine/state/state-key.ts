import * as z from "zod/mini";
import type { Dataset } from "../../model/dataset";

/** All that is to say of one key of the view state, or of a layer. */
export interface StateKey<Value> {
  /** What a patch may hold. */
  schema: z.ZodMiniType;
  /** Without it, the key is absent until it is set. */
  initial?: Value;
  /** Fills in what patches have left out. */
  complete?(value: Value): Value;
  /** It holds world coordinates, and is dropped when the world becomes another. */
  inWorld?: boolean;
  /** For a layer's key: what the store itself says, in place of `initial`. */
  stored?(dataset: Dataset, address: string): Value;
}

export type StateKeys<State> = { [Key in keyof State]-?: StateKey<State[Key]> };

export const within = (low: number, high: number) => z.number().check(z.gte(low), z.lte(high));
export const index = z.int().check(z.gte(0));
export const point = z.tuple([within(-1e300, 1e300), within(-1e300, 1e300)]);
export const some = <Shape extends z.core.$ZodLooseShape>(shape: Shape) => z.partial(z.object(shape));
