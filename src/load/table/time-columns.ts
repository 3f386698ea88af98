import { MidcurveError } from "../../sample/error.js";
import { areUnitSpans } from "../cells/clock.js";
import { detectTimeCode, type TimeCode } from "../cells/coded-time.js";
import type { TimeKind } from "../cells/kind.js";
import { parseEitherWay } from "../cells/number.js";
import { areMonthsOfYears } from "../cells/time.js";
import { withoutUnit } from "../cells/unit.js";
import { gapsOf, isMonotonic, shareOf } from "../numeric.js";
import type { ReadOptions } from "../options.js";
import { listColumns } from "./select.js";
import { type Column, distinctIn, isTimeKind } from "./table.js";
import { type DatePart, isDateName, isDatePart, isIdName, timeRank } from "./vocabulary.js";

/** `whole` is a column that holds a time on its own, perhaps a date that the others complete. */
export type Role = DatePart | "whole" | "clock" | "hhmm" | "meridiem";

/** Where a row's time is written. With no columns, it is the row's number. */
export interface TimeColumns {
  kind: TimeKind | "label";
  columns: Column[];
  roles: Partial<Record<Role, Column>>;
  code?: TimeCode;
}

export const numbersOf = (column: Column): number[] =>
  column.cells.map((cell) => parseEitherWay(withoutUnit(cell))).filter((value) => !Number.isNaN(value));

const RANGES = { year: 9999, month: 12, day: 31, yearday: 366, hour: 25, minute: 60, second: 60 };

function canBe(column: Column, part: DatePart): boolean {
  if (column.kind !== "number") return part === "month" && column.kind === "month";
  const fits = (value: number): boolean =>
    value >= 0 && value <= RANGES[part] && (value % 1 === 0 || part === "second");
  return shareOf(numbersOf(column), fits) > 0.9;
}

/** Whether numbers mostly move one way down the rows, or take turns among a few, as times do and measurements do not. */
function isOrderly(column: Column): boolean {
  const moves = [...gapsOf(numbersOf(column))].filter((gap) => gap !== 0);
  const rises = shareOf(moves, (gap) => gap > 0);
  return column.kind !== "number" || distinctIn(column) <= 3 || rises >= 0.7 || rises <= 0.3;
}

/** A column called "min" may be a minimum. */
function canBeMinutes(column: Column): boolean {
  const values = numbersOf(column);
  return isOrderly(column) || Math.max(...values) - Math.min(...values) >= 30;
}

function codeOf(column: Column, { period, timezone }: ReadOptions, isChosen: boolean): TimeCode | undefined {
  if (column.kind !== "number" || (isIdName(column.name) && !isChosen)) return undefined;
  const isTime = isChosen || timeRank(column.name) > 0;
  if (!isTime && column.index > 0) return undefined;
  const isDate = isDateName(column.name) || typeof period === "string" || timezone !== undefined;
  const values = numbersOf(column);
  if (!isTime && !isMonotonic(values)) return undefined;
  return detectTimeCode(values, isDate ? "date" : isTime ? "time" : "none");
}

/** The columns that give the time of day: a clock, hours and minutes, or 1830 for half past six. */
function dialRoles(columns: readonly Column[], isChosen: boolean): TimeColumns["roles"] {
  const isHours = ({ cells }: Column): boolean => cells.some((cell) => /^23\D/.test(cell)) && areUnitSpans(cells);
  const clock = columns.find(({ kind }) => kind === "clock") ?? columns.find(isHours);
  if (clock) return { clock };
  const part = (name: DatePart, after = -1): Column | undefined =>
    columns.find((column) => column.index > after && isDatePart(column.name, name) && canBe(column, name));
  const isHourly = (column: Column): boolean =>
    column.kind === "number" &&
    (isChosen || isDatePart(column.name, "hour") || /^(time|hhmm|hrmn)$/i.test(column.name));
  const hour = part("hour") ?? columns.find((column) => isHourly(column) && canBe(column, "hour"));
  if (hour) {
    const rest = columns.filter((column) => column !== hour);
    const named = part("minute", hour.index);
    const minute = named && canBeMinutes(named) ? named : isChosen ? rest[0] : undefined;
    return { hour, minute, second: minute && (part("second", minute.index) ?? (isChosen ? rest[1] : undefined)) };
  }
  const isHhmm = (values: number[]): boolean =>
    values.some((value) => value >= 100) && values.every((value) => value % 100 < 60 && value <= 2400);
  return { hhmm: columns.find((column) => isHourly(column) && isHhmm(numbersOf(column))) };
}

/** Those, and AM or PM if that has a column of its own. */
function clockRoles(columns: readonly Column[], isChosen: boolean): TimeColumns["roles"] {
  const meridiem = columns.find(({ cells }) => shareOf(cells, (cell) => /^[ap]\.?m\.?$/i.test(cell)) > 0.9);
  const dial = dialRoles(
    columns.filter((column) => column !== meridiem),
    isChosen,
  );
  return dial.clock || dial.hour ? { ...dial, meridiem } : dial;
}

/** Year, month and day by their names or, where the user listed them, in that order. */
function dateRoles(columns: readonly Column[], isChosen: boolean): TimeColumns["roles"] {
  const part = (name: DatePart): Column | undefined =>
    columns.find((column) => isDatePart(column.name, name) && canBe(column, name));
  const year = part("year");
  const month = part("month") ?? (year && columns.find(({ kind }) => kind === "month"));
  if (month && (year || part("day"))) return { year, month, day: part("day") };
  const yearday =
    part("yearday") ?? columns.find((column) => isDatePart(column.name, "day") && canBe(column, "yearday"));
  if (year && yearday) return { year, yearday };
  const isInOrder = isChosen && columns.length > 1 && !part("hour") && canBe(columns[0], "year");
  if (!isInOrder) return {};
  return canBe(columns[1], "month")
    ? { year: columns[0], month: columns[1], day: columns[2] }
    : { year: columns[0], yearday: columns[1] };
}

function combine(kind: TimeColumns["kind"], roles: TimeColumns["roles"], code?: TimeCode): TimeColumns {
  return { kind, roles, code, columns: Object.values(roles).filter((column) => column !== undefined) };
}

/** Times that the cells or the names of date parts give away. */
function evidentTime(columns: readonly Column[], options: ReadOptions, isChosen: boolean): TimeColumns | undefined {
  const isStamp = (column: Column): boolean =>
    column.kind === "stamp" || (column.kind === "yearday" && areMonthsOfYears(column.cells));
  const stamps = columns.filter((column) => isStamp(column) || codeOf(column, options, isChosen));
  // Of a start and an end, the first; of a date and a full stamp, the finer.
  const whole = stamps.find((column) => stamps.every((other) => 1.5 * distinctIn(column) > distinctIn(other)));
  const date = whole ? { whole } : dateRoles(columns, isChosen);
  const rest = columns.filter((column) => !Object.values(date).includes(column));
  const code = whole && codeOf(whole, options, isChosen);
  if (whole) {
    const hasClock = code
      ? code.name.length > 8 && numbersOf(whole).some((value) => code.toStamp(value) % 864e5 !== 0)
      : whole.cells.some((cell) => /[1-9]\d?:\d\d|:[1-5]\d|:\d[1-9]/.test(cell));
    return combine("stamp", { whole, ...(hasClock ? {} : clockRoles(rest, isChosen)) }, code);
  }
  if (date.month || date.yearday) {
    const clock = date.day || date.yearday ? clockRoles(rest, isChosen) : {};
    return combine(date.year ? "stamp" : "yearday", { ...date, ...clock });
  }
  const clock = clockRoles(columns, false);
  if (clock.minute || clock.meridiem) return combine("clock", clock);
  const cyclic = clock.clock ?? columns.find((column) => isTimeKind(column.kind));
  const isOutranked =
    cyclic &&
    !clock.clock &&
    columns.some(({ name, kind }) => kind === "number" && timeRank(name) > timeRank("weekday"));
  return cyclic && !isOutranked ? combine(cyclic.kind as TimeKind, { whole: cyclic }) : undefined;
}

export function plainTime(whole?: Column): TimeColumns {
  return combine(whole?.kind === "text" ? "label" : "number", { whole });
}

/** The time as `--time` names it. */
export function chosenTime(columns: readonly Column[], options: ReadOptions): TimeColumns {
  const time = evidentTime(columns, options, true) ?? plainTime(columns[0]);
  if (time.columns.length === columns.length) return time;
  throw new MidcurveError(
    "invalid-time",
    `${listColumns(columns)} do not combine into one time. Give --time a date and a clock or an hour, ` +
      "or year, month, day, hour and minute. A column that says which curve it is belongs in --id.",
  );
}

/** The time that a person would see among the columns, by their cells and then by their names. */
export function detectTime(columns: readonly Column[], options: ReadOptions): TimeColumns | undefined {
  const evident = evidentTime(columns, options, false);
  const named = columns
    .filter(({ kind, name }) => timeRank(name) > 0 && (kind === "number" || (kind === "text" && !evident)))
    .sort((a, b) => timeRank(b.name) - timeRank(a.name));
  const isCount = ({ kind, cells }: Column): boolean =>
    kind === "number" || cells.every((cell) => /^[QHW]\d\d?$/i.test(cell));
  // Of "week" and "response time", the cells tell which one was measured.
  const counts = named.filter(isCount);
  if (!evident) return named.length > 0 ? plainTime(counts.find(isOrderly) ?? counts[0] ?? named[0]) : undefined;
  // A date beside a count of half-hours or steps names the curve, and the count is the time.
  const [date] = evident.columns;
  const isCoarse = evident.columns.length === 1 && 2 * distinctIn(date) <= date.cells.length;
  const finer = named.find(
    (column) => column !== date && timeRank(column.name) > timeRank("weekday") && column.name !== "T",
  );
  const changesWithin = finer?.cells[0] !== finer?.cells[1] && date.cells[0] === date.cells[1];
  return isCoarse && finer && changesWithin && finer.index < (columns.at(-1)?.index ?? 0) ? plainTime(finer) : evident;
}
