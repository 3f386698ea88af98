import type { Problem } from "./problem.js";
import { weightedMedian } from "./select.js";

/** Columns are read a cache line at a time. */
const BAND = 8;

/** The weighted median of the values present in each column; 0 where there are none. */
export function columnMedians({ values, rows, weights, width }: Problem): Float64Array {
  const curves = rows.length;
  const medians = new Float64Array(width);
  const band = new Float64Array(Math.min(BAND, width) * curves);
  const column = new Float64Array(curves);
  const shares = new Float64Array(curves);
  for (let first = 0; first < width; first += BAND) {
    const columns = Math.min(BAND, width - first);
    for (let i = 0; i < curves; i++) {
      for (let k = 0, at = rows[i] * width + first; k < columns; k++) band[k * curves + i] = values[at + k];
    }
    for (let k = 0; k < columns; k++) {
      let size = 0;
      for (let i = 0; i < curves; i++) {
        column[size] = band[k * curves + i];
        shares[size] = weights[i];
        size += +!Number.isNaN(column[size]);
      }
      if (size > 0) medians[first + k] = weightedMedian(column, shares, size);
    }
  }
  return medians;
}
