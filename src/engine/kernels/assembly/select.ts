// The steps of ../plain-select.ts. Sizes are in bytes, and both arrays are overwritten.
import { total } from "./state";

export function weightedMedian(values: usize, weights: usize, size: usize, rounding: f64): f64 {
  weigh(values, weights, size * 8, Infinity);
  const slack = upTo * rounding;
  let wanted = upTo / 2;
  let ceiling = f64.POSITIVE_INFINITY;
  let pivot = f64.NaN;
  for (let left = size * 8, round = 1; left > 0; round++) {
    pivot = pivotOf(values, left / 8, round);
    weigh(values, weights, left, pivot);
    if (below >= wanted - slack) {
      left = keepSide(values, weights, left, pivot, -1);
      ceiling = pivot;
    } else if (upTo < wanted - slack) {
      left = keepSide(values, weights, left, pivot, 1);
      wanted -= upTo;
    } else {
      if (upTo > wanted + slack) break;
      left = keepSide(values, weights, left, pivot, 1);
      for (let i: usize = 0; i < left; i += 8) ceiling = min(ceiling, load<f64>(values + i));
      return pivot / 2 + ceiling / 2;
    }
  }
  return pivot;
}

let below: f64 = 0;
let upTo: f64 = 0;

/** Sets the weight below the pivot, and the weight up to it. */
function weigh(values: usize, weights: usize, bytes: usize, pivot: f64): void {
  const pivots = f64x2.splat(pivot);
  let under = f64x2.splat(0);
  let within = under;
  for (let i: usize = 0; i < bytes; i += 16) {
    const value = v128.load(values + i);
    const weight = i + 8 < bytes ? v128.load(weights + i) : v128.load64_zero(weights + i);
    under = f64x2.add(under, v128.and(weight, f64x2.lt(value, pivots)));
    within = f64x2.add(within, v128.and(weight, f64x2.le(value, pivots)));
  }
  below = total(under);
  upTo = total(within);
}

function pivotOf(values: usize, size: usize, round: i32): f64 {
  const turn = f64(round) * 0.6180339887;
  const third = (size / 3) * 8;
  const place = values + usize(((turn - floor(turn)) * f64(size)) / 3) * 8;
  const a = load<f64>(place);
  const b = load<f64>(place + third);
  return max(min(a, b), min(max(a, b), load<f64>(place + 2 * third)));
}

function keepSide(values: usize, weights: usize, bytes: usize, pivot: f64, side: f64): usize {
  const limit = side * pivot;
  let kept: usize = 0;
  for (let i: usize = 0; i < bytes; i += 8) {
    const value = load<f64>(values + i);
    store<f64>(values + kept, value);
    store<f64>(weights + kept, load<f64>(weights + i));
    kept += usize(side * value > limit) * 8;
  }
  return kept;
}
