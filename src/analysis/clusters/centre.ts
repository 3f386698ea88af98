import { type Centre, type CentreOptions, findCentre } from "../../engine/centre.js";
import { curveOf, type Sample, widthOf } from "../../sample/sample.js";
import { fillUnseen } from "../resample.js";
import type { Space } from "./space.js";

export type Precision = Pick<CentreOptions, "tolerance" | "maxIterations">;

/** The centre of the curves that have `weights`, with a value at every time. */
export function centreOf(space: Space, weights: Float64Array, precision: Precision, guess?: Float64Array): Centre {
  const { sample, p, power, overall } = space;
  // From a guess, an objective of exactly 0 would be approached for ever. The solver's own start hits it.
  const start = guess && disagree(sample, weights) ? guess : undefined;
  const centre = findCentre(sample, { p, power, weights, start, ...precision });
  fillUnseen(sample, weights, [centre.curve], [overall]);
  return centre;
}

/** Whether two of the curves differ at a time that both have. */
function disagree(sample: Sample, weights: Float64Array): boolean {
  const seen = new Array<number>(widthOf(sample));
  return weights.some((weight, i) => {
    if (weight === 0) return false;
    return curveOf(sample, i).some((value, j) => {
      if (Number.isNaN(value)) return false;
      seen[j] ??= value;
      return seen[j] !== value;
    });
  });
}
