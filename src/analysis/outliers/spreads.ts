import { medianWhere } from "./robust.js";
import type { View } from "./views.js";

/** The curves that something is learnt from. */
export interface Members {
  /** Positive. */
  weights: Float64Array;
  /** Fills the views with one of them. */
  show(member: number): void;
}

/** An entry counts as at most this many spreads, so that an odd curve cannot widen the spread that judges it. */
const CAP = 2.5;
/** Each round lets a lively time's spread grow by up to the cap. */
const ROUNDS = 2;
/** The share of each variance that comes from all times together. It keeps a still time from magnifying trifles. */
const POOLED_SHARE = 0.25;
/** Changes this much smaller than the residuals are the error of the median or of arithmetic. */
const NEGLIGIBLE = 1e-6;

/** For each view, how large each entry usually is: a capped root mean square, never less than `least`. */
export function spreadsOf(views: readonly View[], members: Members, least: number): Float64Array[] {
  const sizes = usualSizes(views, members);
  const pooled = sizes.map((size) => Math.max(size, NEGLIGIBLE * sizes[0], least));
  let spreads: Float64Array[] = views.map(({ entries }, v) => new Float64Array(entries.length).fill(pooled[v]));
  for (let round = 0; round < ROUNDS; round++) {
    spreads = cappedVariances(views, members, spreads).map((variances, v) =>
      variances.map((variance, j) =>
        Math.hypot(Math.sqrt((1 - POOLED_SHARE) * variance) * spreads[v][j], Math.sqrt(POOLED_SHARE) * pooled[v]),
      ),
    );
  }
  return spreads;
}

/** For each view, the median size of the members that differ from the median curve at all. */
function usualSizes(views: readonly View[], { weights, show }: Members): number[] {
  const sizes = views.map(() => new Float64Array(weights.length));
  for (let i = 0; i < weights.length; i++) {
    show(i);
    for (let v = 0; v < views.length; v++) sizes[v][i] = sizeOf(views[v].entries);
  }
  return sizes.map((ofView) => medianWhere(ofView, weights, (size) => size > 0));
}

/** The mean absolute entry, scaled to estimate a Gaussian's standard deviation. Squares could overflow. */
function sizeOf(entries: Float64Array): number {
  let sum = 0;
  let present = 0;
  for (let j = 0; j < entries.length; j++) {
    if (Number.isNaN(entries[j])) continue;
    sum += Math.abs(entries[j]);
    present++;
  }
  return (Math.sqrt(Math.PI / 2) * sum) / present;
}

/** In units of the spreads so far; 1 where no member has a value. */
function cappedVariances(views: readonly View[], { weights, show }: Members, spreads: Float64Array[]): Float64Array[] {
  const [sums, totals] = [0, 0].map(() => spreads.map(({ length }) => new Float64Array(length)));
  for (let i = 0; i < weights.length; i++) {
    show(i);
    for (let v = 0; v < views.length; v++) addCapped(views[v].entries, spreads[v], weights[i], sums[v], totals[v]);
  }
  return sums.map((ofView, v) => ofView.map((sum, j) => (totals[v][j] > 0 ? sum / totals[v][j] : 1)));
}

function addCapped(
  entries: Float64Array,
  spreads: Float64Array,
  weight: number,
  sums: Float64Array,
  totals: Float64Array,
): void {
  for (let j = 0; j < entries.length; j++) {
    const square = (entries[j] / spreads[j]) ** 2;
    if (Number.isNaN(square)) continue;
    sums[j] += weight * Math.min(square, CAP * CAP);
    totals[j] += weight;
  }
}
