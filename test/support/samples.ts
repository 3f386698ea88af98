import fc from "fast-check";
import { createSample } from "../../src/index.js";

/** The paper's example: three two-step tracks in the plane. */
export const paper = createSample({
  values: [
    [
      [0, 5],
      [0, 4],
    ],
    [
      [4, 1],
      [0, 2],
    ],
    [
      [2, 7],
      [4, 3],
    ],
  ],
  time: [0, 2],
  end: 5,
  quadrature: "step",
  weights: [0.4, 0.4, 0.2],
});

/** A seeded stream of standard normal numbers. */
export function gaussians(seed) {
  let state = (seed * 2654435761) % 2147483647 || 1;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** Smooth random curves with noise. */
export function smoothCurves(curves, times, seed = 1) {
  const normal = gaussians(seed);
  return Array.from({ length: curves }, () => {
    const sizes = Array.from({ length: 5 }, (_, k) => normal() / (k + 1));
    const smooth = (j) => sizes.reduce((sum, size, k) => sum + size * Math.cos((Math.PI * k * j) / times), 0);
    return Array.from({ length: times }, (_, j) => smooth(j) + 0.2 * normal());
  });
}

/** Small tables of curves, from all ties to nearly none. */
export const tables = fc
  .tuple(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 5 }), fc.constantFrom(1, 3, 1000))
  .chain(([curves, times, max]) => {
    const curve = fc.array(fc.integer({ min: -max, max }), { minLength: times, maxLength: times });
    return fc.array(curve, { minLength: curves, maxLength: curves });
  });

/** Σ wᵢ dᵢ^power straight from the definition, holes included. */
export function scoreOf(x, curves, { p = 2, power = 1, weights = curves.map(() => 1), q = x.map(() => 1) } = {}) {
  const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);
  const coverage = curves.map((curve) => total(q.filter((_, j) => curve[j] !== null)) / total(q));
  const terms = curves.map((curve, i) => {
    const gaps = curve.map((value, j) => (value === null ? 0 : Math.abs(value - x[j])));
    const top = Math.max(...gaps);
    if (top === 0) return 0;
    const sum = p === Infinity ? 1 : total(gaps.map((gap, j) => q[j] * (gap / top) ** p)) / coverage[i];
    return weights[i] * coverage[i] * (top * sum ** (1 / p)) ** power;
  });
  return total(terms) / total(weights.map((weight, i) => weight * coverage[i]));
}
