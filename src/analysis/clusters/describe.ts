import { weekdayOf } from "../../sample/calendar.js";
import type { Sample } from "../../sample/sample.js";
import { list } from "../../sample/words.js";

const DAY_NAMES = ["Mondays", "Tuesdays", "Wednesdays", "Thursdays", "Fridays", "Saturdays", "Sundays"];

/** For each cluster, what the calendar says of its members, if it says anything. */
export function describeClusters(
  { dates, period }: Sample,
  assignment: Uint32Array,
  k: number,
): (string | undefined)[] {
  return Array.from({ length: k }, (_, cluster) => {
    if (!dates || period !== "day") return undefined;
    const own = dates.filter((_, i) => assignment[i] === cluster);
    const on = (days: Float64Array, weekday: number): number => days.filter((day) => weekdayOf(day) === weekday).length;
    const held = [...DAY_NAMES.keys()].filter((weekday) => on(own, weekday) > on(dates, weekday) / 2);
    const covered = held.reduce((sum, weekday) => sum + on(own, weekday), 0);
    if (held.length === 7 || covered < 0.8 * own.length) return undefined;
    return `mostly ${list(held.map((weekday) => DAY_NAMES[weekday]))}`;
  });
}
