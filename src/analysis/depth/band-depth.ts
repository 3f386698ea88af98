import type { OnProgress } from "../../engine/tasks.js";
import { type Sample, widthOf } from "../../sample/sample.js";

/**
 * The modified band depth of López-Pintado and Romo (2009): the share of time that a curve spends between two curves
 * of the sample, edges included, averaged over all pairs. A pair weighs the product of its curves' weights.
 * A curve counts only where it has values and there is a pair; with no such time its depth is 0.
 */
export function bandDepths(sample: Sample, onProgress?: OnProgress): Float64Array {
  const { values, weights, timeWeights } = sample;
  const [curves, width] = [weights.length, widthOf(sample)];
  const [depths, spans, column] = [0, 0, 0].map(() => new Float64Array(curves));
  const depthsIn = columnDepths(weights);
  for (let j = 0; j < width; j++) {
    for (let i = 0; i < curves; i++) column[i] = values[i * width + j];
    depthsIn(column);
    const duration = timeWeights[j % timeWeights.length];
    for (let i = 0; i < curves; i++) {
      if (Number.isNaN(column[i])) continue;
      depths[i] += duration * column[i];
      spans[i] += duration;
    }
    onProgress?.(j + 1, width);
  }
  return depths.map((depth, i) => (spans[i] > 0 ? depth / spans[i] : 0));
}

/** Makes a function that replaces each value of a column by its depth there. Only pairs wholly on one side miss it. */
function columnDepths(weights: Float64Array): (column: Float64Array) => void {
  const curves = weights.length;
  const [sorted, tied, pairsTied, missing] = [0, 0, 0, 0].map(() => new Float64Array(curves));
  const ranks = new Uint32Array(curves);
  return (column) => {
    sorted.set(column);
    sorted.sort();
    for (const sums of [tied, pairsTied, missing]) sums.fill(0);
    for (let i = 0; i < curves; i++) {
      if (Number.isNaN(column[i])) continue;
      const rank = countBelow(sorted, column[i]);
      ranks[i] = rank;
      pairsTied[rank] += tied[rank] * weights[i];
      tied[rank] += weights[i];
    }
    const pairs = addPairsPassed(missing, tied, pairsTied, 1);
    addPairsPassed(missing, tied, pairsTied, -1);
    for (let i = 0; i < curves; i++) {
      if (!Number.isNaN(column[i])) column[i] = 1 - missing[ranks[i]] / pairs;
    }
  };
}

/** Walks the ranks one way, adding to each the weight of the pairs already passed. Returns the weight of all pairs. */
function addPairsPassed(missing: Float64Array, tied: Float64Array, pairsTied: Float64Array, step: 1 | -1): number {
  let passed = 0;
  let pairs = 0;
  for (let rank = step > 0 ? 0 : tied.length - 1; rank >= 0 && rank < tied.length; rank += step) {
    missing[rank] += pairs;
    pairs += passed * tied[rank] + pairsTied[rank];
    passed += tied[rank];
  }
  return pairs;
}

/** A binary search with no branch to mispredict. Holes sort last and are never below. */
function countBelow(sorted: Float64Array, value: number): number {
  let first = 0;
  for (let size = sorted.length; size > 1; size -= size >> 1) {
    first += (size >> 1) & -(sorted[first + (size >> 1) - 1] < value);
  }
  return first;
}
