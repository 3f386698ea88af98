import { columnMedians } from "./columns.js";
import { curveAt, type Problem } from "./problem.js";
import { weightedMedian } from "./select.js";

/** A first guess that costs far less than a pass, and that a few wild curves cannot move. */
export function roughCentre(problem: Problem): Float64Array {
  if (!problem.complete || problem.rows.length < 32) return columnMedians(problem);
  const [a, b, c, d, e, f, g, h, i] = spacedByWeight(problem.weights, 9).map((index) => curveAt(problem, index));
  const centre = new Float64Array(problem.width);
  for (let j = 0; j < centre.length; j++) {
    centre[j] = middle(middle(a[j], d[j], g[j]), middle(b[j], e[j], h[j]), middle(c[j], f[j], i[j]));
  }
  return centre;
}

function middle(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

/** The curves at `count` even steps through the total weight. */
function spacedByWeight(weights: Float64Array, count: number): number[] {
  const picks: number[] = [];
  for (let i = 0, passed = 0; picks.length < count; i++) {
    passed += weights[i];
    while (picks.length < count && passed * count >= picks.length + 0.5) picks.push(i);
  }
  return picks;
}

/** The size of an ordinary residual: the median of the positive norms, which outliers do not inflate. */
export function typicalNorm({ weights }: Problem, norms: Float64Array): number {
  const shares = weights.map((weight, i) => (norms[i] > 0 ? weight : 0));
  const positive = norms.filter((norm) => norm > 0);
  const kept = shares.filter((share) => share > 0);
  return positive.length > 0 ? weightedMedian(positive, kept, positive.length) : 0;
}
