import { MidcurveError } from "./error.js";
import { count, show } from "./words.js";

/** Checks the curves' weights and scales them to sum to 1. Without any, all curves weigh the same. */
export function normalizeWeights(weights: ArrayLike<number> | undefined, ids: readonly string[]): Float64Array {
  if (weights === undefined) return new Float64Array(ids.length).fill(1 / ids.length);
  if (weights?.length !== ids.length) {
    const given = weights?.length === undefined ? show(weights) : count(weights.length, "number");
    throw new MidcurveError("invalid-weights", `weights is ${given} for ${count(ids.length, "curve")}. Give one each.`);
  }
  let largest = 0;
  for (let i = 0; i < ids.length; i++) {
    if (!(Number.isFinite(weights[i]) && weights[i] >= 0)) {
      throw new MidcurveError(
        "invalid-weights",
        `The weight of curve ${show(ids[i])} is ${show(weights[i])}. Use a finite number, 0 or more.`,
      );
    }
    largest = Math.max(largest, weights[i]);
  }
  if (largest === 0) throw new MidcurveError("invalid-weights", "Every weight is 0. Give some curve a positive one.");
  // Dividing by the largest first keeps the sum finite.
  return toShares(Float64Array.from(weights).map((weight) => weight / largest));
}

/** Scales trusted, non-negative amounts in place so that they sum to 1. */
export function toShares(amounts: Float64Array): Float64Array {
  let total = 0;
  for (let i = 0; i < amounts.length; i++) total += amounts[i];
  for (let i = 0; i < amounts.length; i++) amounts[i] /= total;
  return amounts;
}
