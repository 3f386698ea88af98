import type { View } from "./views.js";

/** What is measured in one view of a curve, in spreads. All but `coverage` are NaN when the view has only holes. */
export interface Measures {
  /** The mean entry. */
  level: number;
  /** The root mean square: for the residual, about its level. */
  size: number;
  /** The largest entry, taken the same way. */
  peak: number;
  /** The share of the view that has values. */
  coverage: number;
}

/** Far beyond any threshold, and small enough to square. */
const LARGEST_ENTRY = 1e100;

/** Divides the view's entries by their spreads, in place, and measures them. */
export function measure({ kind, entries, weights }: View, spreads: Float64Array): Measures {
  let sum = 0;
  let present = 0;
  let total = 0;
  for (let j = 0; j < entries.length; j++) {
    total += weights[j];
    if (Number.isNaN(entries[j])) continue;
    const entry = entries[j] / spreads[j];
    entries[j] = Math.abs(entry) < LARGEST_ENTRY ? entry : Math.sign(entry) * LARGEST_ENTRY;
    sum += weights[j] * entries[j];
    present += weights[j];
  }
  const level = sum / present;
  const origin = kind === "residual" ? level : 0;
  let squares = 0;
  let largest = 0;
  for (let j = 0; j < entries.length; j++) {
    const square = (entries[j] - origin) ** 2;
    if (Number.isNaN(square)) continue;
    squares += weights[j] * square;
    if (square > largest) largest = square;
  }
  const peak = present > 0 ? Math.sqrt(largest) : Number.NaN;
  return { level, size: Math.sqrt(squares / present), peak, coverage: present / total };
}
