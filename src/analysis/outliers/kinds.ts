import type { Scores } from "./profile.js";
import type { OutlierKind } from "./result.js";
import { meanOver, medianWhere } from "./robust.js";
import type { View } from "./views.js";

/** A burst has most of its sum of squares in a small share of the time. Gaussian noise has 65% in its worst fifth. */
const SHORT = 0.2;
const MOST = 0.8;
/** A large shift drags some change of shape along. Below this share of the shift, it is not named. */
const INCIDENTAL = 0.3;

/** Names what is wrong with a component that scored above the threshold. `residual` holds it, in spreads. */
export function kindsOf(scores: Scores, threshold: number, residual: View): OutlierKind[] {
  const { entries, weights } = residual;
  const middle = medianWhere(entries, weights);
  const squares = entries.map((entry) => (entry - middle) ** 2);
  const remainder = Math.sqrt(meanOver(squares, weights, Number));
  const isShort = isConcentrated(squares, weights);
  // A tall burst moves the mean, but not the middle.
  const isShifted = scores.level > threshold && 2 * Math.abs(middle) >= Math.abs(meanOver(entries, weights, Number));
  const other = isShort || (scores.peak > threshold && scores.size <= threshold) ? "burst" : "shape";
  if (!isShifted) return [other];
  const isNoticeable = isShort || remainder > INCIDENTAL * Math.abs(middle);
  return isNoticeable && Math.max(scores.size, scores.peak) > threshold ? ["level", other] : ["level"];
}

function isConcentrated(squares: Float64Array, weights: Float64Array): boolean {
  const order = [...squares.keys()].filter((j) => !Number.isNaN(squares[j])).sort((a, b) => squares[b] - squares[a]);
  let timeLeft = SHORT * order.reduce((sum, j) => sum + weights[j], 0);
  let [worst, total] = [0, 0];
  for (const [rank, j] of order.entries()) {
    // On a coarse grid one time may be longer than the whole allowance.
    if (rank === 0 || weights[j] <= timeLeft) worst += weights[j] * squares[j];
    timeLeft -= weights[j];
    total += weights[j] * squares[j];
  }
  return worst > MOST * total;
}
