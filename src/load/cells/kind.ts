import { parseLoneClock } from "./clock.js";
import { monthNamed, weekdayNamed } from "./names.js";
import { isMissing, parseEitherWay } from "./number.js";
import { parseMonthAndNumber, parseStamp } from "./stamp.js";

/** The kinds of time. A `yearday` is a date without its year. */
export type TimeKind = "number" | "stamp" | "clock" | "weekday" | "month" | "yearday";
export type CellKind = TimeKind | "missing" | "text";

/** What a cell looks like, on its own. */
export function kindOf(text: string): CellKind {
  if (isMissing(text)) return "missing";
  if (!/\d/.test(text)) {
    if (monthNamed(text) > 0) return "month";
    return weekdayNamed(text) > 0 ? "weekday" : "text";
  }
  if (!Number.isNaN(parseEitherWay(text))) return "number";
  // 18.00.00 is a clock, but 18.01.20 a date.
  const isDottedClock = /^\d\d?\.(?:00|1[3-9]|[2-5]\d)\.\d\d$/.test(text);
  if (!isDottedClock && parseStamp(text, "dmy")) return "stamp";
  if (parseLoneClock(text)) return "clock";
  return parseMonthAndNumber(text) ? "yearday" : "text";
}
