import { geometryOf, toWorkingUnits } from "../../engine/problem.js";
import { weightedMedian } from "../../engine/select.js";
import { weightedNorm } from "../../engine/vectors.js";
import { curveOf, type Sample } from "../../sample/sample.js";
import { toShares } from "../../sample/weights.js";
import { type Baseline, type Curves, mapEstimators } from "./estimators.js";
import type { ByEstimator, Difference, Separation } from "./result.js";

export function subtract(first: Float64Array, second: Float64Array): Float64Array {
  const difference = new Float64Array(first.length);
  for (let j = 0; j < first.length; j++) difference[j] = first[j] - second[j];
  return difference;
}

/** The size of a difference between two curves. */
export function sizeOf(sample: Sample, p: number, difference: Float64Array): Separation {
  const { quadrature, span } = geometryOf(sample);
  const times = sample.time.length;
  const shares = toShares(sample.timeWeights.slice());
  return {
    distance: span ** (1 / p) * weightedNorm(toWorkingUnits(sample, difference), quadrature, p),
    rms: sample.components.map((_, k) => weightedNorm(difference.subarray(k * times, (k + 1) * times), shares, 2)),
  };
}

/** How far each estimator has moved from the baseline. */
export function movementOf({ sample, p, curves }: Baseline, moved: Curves): ByEstimator<Separation> {
  return mapEstimators(moved, (curve, name) => sizeOf(sample, p, subtract(curve, curves[name] as Float64Array)));
}

/** The root mean square of several separations, times `factor`. */
export function pool(separations: Separation[], factor = 1): Separation {
  const equal = new Float64Array(separations.length).fill(1 / separations.length);
  const pooled = (pick: (separation: Separation) => number): number =>
    factor * weightedNorm(Float64Array.from(separations, pick), equal, 2);
  return {
    distance: pooled(({ distance }) => distance),
    rms: separations[0].rms.map((_, k) => pooled(({ rms }) => rms[k])),
  };
}

export function differenceOf(sample: Sample, p: number, difference: Float64Array): Omit<Difference, "between"> {
  const sizes = toWorkingUnits(sample, difference).map(Math.abs);
  const at = sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b)));
  const [k, j] = [Math.floor(at / sample.time.length), at % sample.time.length];
  const place = { component: sample.components[k], time: sample.time[j], label: sample.labels[j] };
  return { ...sizeOf(sample, p, difference), largest: { ...place, difference: difference[at] } };
}

/** The median separation from `centre` of the curves that differ from it. */
export function spreadAround(sample: Sample, centre: Float64Array, distances: ArrayLike<number>): Separation {
  const typical = (sizes: Float64Array): number => {
    const weights = sample.weights.filter((weight, i) => weight > 0 && sizes[i] > 0);
    const positive = sizes.filter((size, i) => sample.weights[i] > 0 && size > 0);
    return positive.length > 0 ? weightedMedian(positive, weights, positive.length) : 0;
  };
  const times = sample.time.length;
  const [residual, shares] = [new Float64Array(times), new Float64Array(times)];
  const rmsOf = (curve: Float64Array, first: number): number => {
    for (let j = 0; j < times; j++) {
      const isHole = Number.isNaN(curve[first + j]);
      residual[j] = isHole ? 0 : curve[first + j] - centre[first + j];
      shares[j] = isHole ? 0 : sample.timeWeights[j];
    }
    return weightedNorm(residual, toShares(shares), 2);
  };
  return {
    distance: typical(Float64Array.from(distances)),
    rms: sample.components.map((_, k) => typical(sample.weights.map((_, i) => rmsOf(curveOf(sample, i), k * times)))),
  };
}
