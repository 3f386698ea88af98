import { kernel } from "./kernels/choose.js";
import type { Query, Sums } from "./kernels/kernel.js";
import type { Problem } from "./problem.js";

export function emptySums({ rows, width }: Problem): Sums {
  return {
    norms: new Float64Array(rows.length),
    gradient: new Float64Array(width),
    curvature: new Float64Array(width),
    coupling: new Float64Array(width),
  };
}

/** One pass over the data. It overwrites `sums`, and returns what the kernel does. */
export function sweep(problem: Problem, query: Query, sums: Sums): number {
  if (!query.normsOnly) {
    sums.gradient.fill(0);
    sums.curvature.fill(0);
  }
  if (query.direction) sums.coupling.fill(0);
  return kernel().sweep(problem, query, sums, 0, problem.rows.length);
}

/** ‖x − aᵢ‖ₚ for each curve that takes part. */
export function normsAt(problem: Problem, x: Float64Array): Float64Array {
  const sums = emptySums(problem);
  sweep(problem, { x, smoothing: 0, normsOnly: true }, sums);
  return sums.norms;
}
