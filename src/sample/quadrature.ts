import { MidcurveError } from "./error.js";
import { checkOption } from "./options.js";
import type { Quadrature } from "./sample.js";
import { show } from "./words.js";

export const QUADRATURES: readonly Quadrature[] = ["equal", "trapezoid", "step"];

/** How much time each point of an increasing grid stands for. A lone point with no `end` stands for 1. */
export function timeWeightsOf(time: readonly number[], quadrature: Quadrature, end?: number): Float64Array {
  const last = time.length - 1;
  const weights = new Float64Array(time.length).fill(1);
  if (quadrature === "trapezoid" && last > 0) {
    for (let j = 0; j <= last; j++) weights[j] = time[Math.min(j + 1, last)] / 2 - time[Math.max(j - 1, 0)] / 2;
  }
  if (quadrature === "step" && last > 0) {
    for (let j = 0; j < last; j++) weights[j] = time[j + 1] - time[j];
    weights[last] = weights[last - 1];
  }
  if (end !== undefined) {
    checkOption("end", end, quadrature === "step", 'left out unless the quadrature is "step"');
    if (!(Number.isFinite(end) && end > time[last])) {
      throw new MidcurveError(
        "invalid-time",
        `end is ${show(end)}, but it must be after the last time, ${time[last]}.`,
      );
    }
    weights[last] = end - time[last];
  }
  return weights;
}
