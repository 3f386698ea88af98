import { count } from "../../sample/words.js";
import type { Log } from "../log.js";
import { gapsOf, middleOf } from "../numeric.js";
import type { Curves } from "./curves.js";
import { labelsOf } from "./labels.js";

/** Nines, and the ends of the integer types. */
const isCustomary = (value: number): boolean =>
  /^-?(?:9{2,}(?:\.9+)?|9\.9{2,}|3276[78]|65535)$|^-(?:200|8{3,}|7{3,})$/.test(`${value}`);

/** The two least and two greatest distinct values of a component, and how often the extremes occur. */
function extremesOf(
  { values, times, components }: Curves,
  component: number,
): { value: number; next: number; occurs: number }[] {
  let [low, nextLow, lows] = [Infinity, Infinity, 0];
  let [high, nextHigh, highs] = [-Infinity, -Infinity, 0];
  const run = components.length === 1 ? values.length : times.length;
  for (let start = component * run; start < values.length; start += components.length * run) {
    for (let at = start; at < start + run; at++) {
      const value = values[at];
      if (value < nextLow) {
        if (value < low) [low, nextLow, lows] = [value, low, 1];
        else if (value === low) lows++;
        else nextLow = value;
      }
      if (value > nextHigh) {
        if (value > high) [high, nextHigh, highs] = [value, high, 1];
        else if (value === high) highs++;
        else nextHigh = value;
      }
    }
  }
  return [
    { value: low, next: nextLow, occurs: lows },
    { value: high, next: nextHigh, occurs: highs },
  ];
}

/** Points out a value that stands far from all the others and is probably a code for "missing". */
export function warnOfSentinels(curves: Curves, log: Log): void {
  for (const [component, name] of curves.components.entries()) {
    const extremes = extremesOf(curves, component);
    const rest = extremes[1].next - extremes[0].next;
    for (const { value, next, occurs } of extremes) {
      const gap = Math.abs(next - value);
      const isLikely = isCustomary(value) ? gap > rest / 2 || (value < 0 && next >= 0) : occurs >= 3 && gap > 3 * rest;
      if (!isLikely || !(rest > 0)) continue;
      const where = curves.components.length > 1 ? ` in ${name}` : "";
      const seen = `${value} occurs ${occurs === 1 ? "once" : count(occurs, "time")}${where}, far from the other values`;
      log.warn("likely-sentinel", `${seen}. If it means "missing", give --na ${value}`);
    }
  }
}

/** A mistyped time far from the rest would stand for most of the domain. */
export function warnOfStrayTime({ times, scale }: Curves, log: Log): void {
  if (times.length < 10) return;
  const gaps = gapsOf(times);
  const ends = [
    [0, 0],
    [gaps.length - 1, gaps.length],
  ];
  for (const [gap, time] of ends) {
    if (2 * gaps[gap] < times[gaps.length] - times[0] || gaps[gap] < 100 * middleOf(gaps)) continue;
    const message = `The time ${labelsOf([times[time]], scale)[0]} is far from all the others, and so weighs more than they do.`;
    log.warn("stray-time", `${message} If it is a slip, correct it or use --from and --to.`);
  }
}
