/**
 * Experiments bound their work by counts, never by the clock, so that a seed gives the same result on every machine.
 * Work is reckoned in units of roughly a nanosecond.
 */

/** The work of finding one functional median or mean from a warm start. */
export function solvingWork(curves: number, width: number, p: number): number {
  if (p >= 1e6) return curves * width * (3000 + 30 * Math.min(curves, width));
  const perValue = p === 2 ? 8 : p === 1 ? 15 : 60 * Math.max(1, Math.sqrt(p / 4), 0.5 / Math.sqrt(p - 1));
  return curves * (width + 20) * Math.min(perValue, 1000);
}

/** How many pieces of `work` fit in the budget, kept from `least` to `most`. */
export function affordable(budget: number, work: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, Math.floor(budget / work)));
}
