import { dateOf, MONTH_NAMES, WEEKDAY_NAMES, weekdayOf } from "./calendar.js";
import { MidcurveError } from "./error.js";
import type { Period } from "./sample.js";

interface CalendarAttribute {
  /** Its values, in calendar order. */
  values: readonly string[];
  periods: readonly Period[];
  indexOf(day: number): number;
}

const ATTRIBUTES = new Map<string, CalendarAttribute>([
  ["weekday", { values: WEEKDAY_NAMES, periods: ["day"], indexOf: weekdayOf }],
  ["weekend", { values: ["no", "yes"], periods: ["day"], indexOf: (day) => Number(weekdayOf(day) >= 5) }],
  ["month", { values: MONTH_NAMES, periods: ["day", "week"], indexOf: (day) => dateOf(day).month - 1 }],
]);

const attributeNamed = (name: string): CalendarAttribute | undefined => ATTRIBUTES.get(name.trim().toLowerCase());

export function isCalendarName(name: string): boolean {
  return attributeNamed(name) !== undefined;
}

/** Each curve's weekday, month, or whether it is a Saturday or Sunday. A week counts by its Monday. */
export function calendarAttribute(name: string, dates: ArrayLike<number> | undefined, period?: Period): string[] {
  const { values, periods, indexOf } = attributeNamed(name) as CalendarAttribute;
  if (dates && period && periods.includes(period)) return Array.from(dates, (day) => values[indexOf(day)]);
  throw new MidcurveError(
    "invalid-option",
    `Only ${periods.map((unit) => `${unit}s`).join(" and ")} can be grouped by ${name}. ` +
      "Cut a timestamped series with --period day, or name a column.",
  );
}

/** Where a value of a calendar attribute comes in the calendar, or -1 for any other. */
export function calendarRank(name: string, value: string): number {
  return attributeNamed(name)?.values.indexOf(value) ?? -1;
}
