import { meanOver, medianWhere } from "../robust.js";
import type { Scores } from "./profile.js";
import type { OutlierKind } from "./result.js";
import type { View } from "./views.js";

/** The share of the time that a burst may last, and the share that its height is read from. */
const LONGEST = 0.2;
const CREST = 0.05;
/** A burst's crest is this many times the size of the calm rest. For Gaussian noise it is 3.6, and for a sine 1.6. */
const TALL = 4.5;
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
  const duration = order.reduce((sum, j) => sum + weights[j], 0);
  const sumOfWorst = (share: number): number => {
    let [sum, timeLeft] = [0, share * duration];
    for (const j of order) {
      sum += Math.max(0, Math.min(weights[j], timeLeft)) * squares[j];
      timeLeft -= weights[j];
    }
    return sum;
  };
  const calm = (sumOfWorst(1) - sumOfWorst(LONGEST)) / (1 - LONGEST);
  return sumOfWorst(CREST) / CREST > TALL ** 2 * calm;
}
