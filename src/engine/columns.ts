import type { Problem } from "./problem.js";
import { weightedMedian } from "./select.js";

/** Columns are read a few cache lines at a time. */
const BAND = 16;

/** The weighted median of the values present in each column; 0 where there are none. */
export function columnMedians(problem: Problem): Float64Array {
  const { rows, weights, width, complete } = problem;
  const medians = new Float64Array(width);
  const band = new Float64Array(Math.min(BAND, width) * rows.length);
  const columns = Array.from({ length: Math.min(BAND, width) }, (_, k) =>
    band.subarray(k * rows.length, (k + 1) * rows.length),
  );
  const shares = new Float64Array(complete ? 0 : rows.length);
  for (let first = 0; first < width; first += BAND) {
    const count = Math.min(BAND, width - first);
    gather(problem, first, count, band);
    for (let k = 0; k < count; k++) {
      medians[first + k] = complete
        ? weightedMedian(columns[k], weights)
        : medianOfPresent(columns[k], weights, shares);
    }
  }
  return medians;
}

function gather({ values, rows, width }: Problem, first: number, count: number, band: Float64Array): void {
  const curves = rows.length;
  for (let i = 0; i < curves; i++) {
    for (let at = rows[i] * width + first, end = at + count, to = i; at < end; at++, to += curves)
      band[to] = values[at];
  }
}

function medianOfPresent(column: Float64Array, weights: Float64Array, shares: Float64Array): number {
  let size = 0;
  for (let i = 0; i < column.length; i++) {
    if (Number.isNaN(column[i])) continue;
    column[size] = column[i];
    shares[size++] = weights[i];
  }
  return size > 0 ? weightedMedian(column, shares, size) : 0;
}
