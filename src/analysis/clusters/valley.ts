/** A curve on the line that has one centre at 0 and another at 1, and how many curves it counts as. */
export interface Point {
  position: number;
  count: number;
}

interface Window {
  count: number;
  width: number;
}

/** How far a peak may reach on each side of its centre. */
const PEAKS = [1 / 4, 1 / 8, 1 / 16];
/** Those off the middle serve clusters of unequal size or spread. */
const VALLEYS = [
  [0.15, 0.85],
  [0.25, 0.75],
  [0.35, 0.65],
  [0.2, 0.5],
  [0.5, 0.8],
];
/** A valley is at most this share as dense as either peak, however many curves prove a shallower one. */
const DEPTH = 0.7;
const STANDARD_ERRORS = 3;

/**
 * Whether some stretch between the centres is plainly sparser than the surroundings of both. That cannot be so of a
 * density with one mode, whatever its tails or skew.
 */
export function hasValley(points: readonly Point[]): boolean {
  const windowOf = (from: number, to: number): Window => {
    let count = 0;
    for (const point of points) if (point.position >= from && point.position < to) count += point.count;
    return { count, width: to - from };
  };
  const ends = [0, 1].map((centre) => PEAKS.map((reach) => windowOf(centre - reach, centre + reach)));
  return VALLEYS.some(([from, to]) => {
    const valley = windowOf(from, to);
    return ends.every((peaks) => peaks.some((peak) => isDenser(peak, valley)));
  });
}

/** The likelihood-ratio test of two Poisson rates. */
function isDenser(peak: Window, valley: Window): boolean {
  if (valley.count / valley.width >= (DEPTH * peak.count) / peak.width) return false;
  const density = (peak.count + valley.count) / (peak.width + valley.width);
  const deviance = ({ count, width }: Window): number =>
    count > 0 ? 2 * count * Math.log(count / width / density) : 0;
  return deviance(peak) + deviance(valley) >= STANDARD_ERRORS ** 2;
}
