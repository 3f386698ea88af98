import { areUnitSpans } from "../cells/clock.js";
import { gapsOf, shareOf } from "../numeric.js";
import { type Column, distinctIn, numbersOf } from "./table.js";
import { type DatePart, isDatePart } from "./vocabulary.js";

/** `whole` is a column that holds a time on its own, perhaps a date that the others complete. */
type Role = DatePart | "whole" | "clock" | "hhmm" | "meridiem";
export type Roles = Partial<Record<Role, Column>>;

const RANGES = { year: 9999, month: 12, day: 31, yearday: 366, hour: 25, minute: 60, second: 60 };

function canBe(column: Column, part: DatePart): boolean {
  if (column.kind !== "number") return part === "month" && column.kind === "month";
  const fits = (value: number): boolean =>
    value >= 0 && value <= RANGES[part] && (value % 1 === 0 || part === "second");
  return shareOf(numbersOf(column), fits) > 0.9;
}

/** Whether numbers mostly move one way down the rows, or take turns among a few, as times do and measurements do not. */
export function isOrderly(column: Column): boolean {
  const moves = [...gapsOf(numbersOf(column))].filter((gap) => gap !== 0);
  const rises = shareOf(moves, (gap) => gap > 0);
  return column.kind !== "number" || distinctIn(column) <= 3 || rises >= 0.7 || rises <= 0.3;
}

/** A column called "min" may be a minimum. */
function canBeMinutes(column: Column): boolean {
  const values = numbersOf(column);
  return isOrderly(column) || Math.max(...values) - Math.min(...values) >= 30;
}

/** The columns that give the time of day: a clock, hours and minutes, or 1830 for half past six. */
function dialRoles(columns: readonly Column[], isChosen: boolean): Roles {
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
export function clockRoles(columns: readonly Column[], isChosen: boolean): Roles {
  const meridiem = columns.find(({ cells }) => shareOf(cells, (cell) => /^[ap]\.?m\.?$/i.test(cell)) > 0.9);
  const dial = dialRoles(
    columns.filter((column) => column !== meridiem),
    isChosen,
  );
  return dial.clock || dial.hour ? { ...dial, meridiem } : dial;
}

/** Year, month and day by their names or, where the user listed them, in that order. */
export function dateRoles(columns: readonly Column[], isChosen: boolean): Roles {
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
