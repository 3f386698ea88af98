import { isMonotonic, shareOf } from "../numeric.js";
import type { ReadOptions } from "../options.js";
import { checkBareMatrix } from "./doubts-rows.js";
import { findHeaderTimes, type HeaderTimes } from "./header-times.js";
import type { Choices } from "./plan.js";
import { type Column, countsSteadily, isNumeric, isTimeKind, numbersOf, type Table } from "./table.js";
import type { TimeColumns } from "./time-columns.js";
import { isDatePart, isIdName, isNearSummary, isSummary, isSummaryPhrase, timeRank } from "./vocabulary.js";

/** A curve per row. */
export interface RowsPlan extends Pick<Choices, "weight" | "by" | "groups"> {
  shape: "rows";
  values: Column[];
  /** Absent when the columns are plain labels, or have no names. */
  header?: HeaderTimes;
  /** The columns that may name the curves; all of them do, if `hasChosenIds`. */
  ids: Column[];
  hasChosenIds: boolean;
  /** The columns that would be the time, if the header were not. */
  rival?: TimeColumns;
}

const isDistinct = ({ cells }: Column): boolean => 2 * new Set(cells).size > cells.length;

/** Whether names with times in them are the times, given that a column may hold times too. */
function headerWins(header: HeaderTimes, candidates: Column[], time: TimeColumns | undefined): boolean {
  const size = header.columns.length;
  const isMost = 2 * size >= candidates.filter(isNumeric).length;
  if (size < 2 || header.columns.every(({ kind }) => kind === "text")) return false;
  const [column] = time?.columns ?? [];
  const isFine =
    time &&
    (time.kind === "clock" ||
      time.columns.length > 3 ||
      (/\d:\d\d/.test(column.cells[1] ?? "") &&
        column.cells.some((cell) => !/\b0?0:00(:00)?(Z|[+-]\S+)?$/.test(cell))) ||
      time.code?.isInstant);
  const { prefix } = header;
  if (prefix === undefined) {
    if (!time || time.kind === "label") return true;
    if (header.kind !== "number") return isMost;
    // Meters and sensors are numbered too.
    const areIds = !isMonotonic(header.texts.map(Number)) && new Set(header.texts).size === size;
    return isMost && !areIds && !isFine && timeRank(column.name) < timeRank("elapsed");
  }
  if (size < 3 || !isMost) return false;
  const isOfTime = timeRank(prefix) > 1 || isDatePart(prefix, "hour");
  if (!time)
    return isOfTime || /^(v|x|y|values?|var|att|f|feature)$/.test(prefix)
      ? !hasRunningFirst(candidates, header)
      : false;
  const isCalendar = time.kind === "stamp" || timeRank(column.name) < timeRank("visit");
  const isWholeCycle =
    [23, 24, 25, 48, 50, 96].includes(size) || /^(m 12|q 4|d 31|d 36[56]|w 5[23])$/.test(`${prefix} ${size}`);
  return (
    isCalendar && !isFine && ((isOfTime && prefix.length > 1) || (isWholeCycle && !isIdName(prefix) && prefix !== "s"))
  );
}

/** A named first column that rises steadily, as a time would. */
function hasRunningFirst([first]: Column[], header: HeaderTimes): boolean {
  const isCandidate = isNumeric(first) && first.name !== "" && !isIdName(first.name) && first !== header.columns[0];
  return isCandidate && first.cells.length > 3 && isMonotonic(numbersOf(first));
}

/** With no times in the header and no time column, rows are curves if something names them, or nothing has names. */
function rowsAreCurves(table: Table, { id, value, groups, free }: Choices, options: ReadOptions): boolean {
  const numeric = value ?? free.filter(isNumeric);
  if (numeric.length < 2) return false;
  const isName = (column: Column): boolean => column.kind === "text" || (isIdName(column.name) && isNumeric(column));
  const names = id ?? [...free, ...groups].filter(isName);
  if (names.length > 0) return names.some(isDistinct) || numeric.length > 4 || (id?.length ?? 0) > 1;
  if (table.header || options.period) return false;
  if (value) return true;
  if (numeric.length === 2 && countsSteadily(numeric[0]) && !countsSteadily(numeric[1])) return false;
  checkBareMatrix(table, numeric);
  return true;
}

/** Without times to go by, the values are the numbers that are not ids, an index or summaries. */
function labelledValues(table: Table, free: Column[]): Column[] {
  const isValue = (column: Column): boolean =>
    (isNumeric(column) || (column.kind === "missing" && (column.name !== "" || !table.header))) &&
    !(table.header && column.index === 0 && (column.name === "" || isDatePart(column.name, "year"))) &&
    !isIdName(column.name);
  const values = free.filter(isValue);
  const isAside = ({ name }: Column): boolean => isSummary(name) || isSummaryPhrase(name) || isNearSummary(name);
  return shareOf(values, isAside) < 0.5 ? values.filter((column) => !isAside(column)) : values;
}

function idCandidates(free: Column[], values: Column[]): Column[] {
  const used = new Set(values);
  const others = free.filter((column) => !used.has(column));
  const words = others.filter(({ kind }) => kind === "text" || isTimeKind(kind));
  const leading = others.filter((column) => isNumeric(column) && column.index < values[0].index);
  const named = leading.filter(({ name }) => isIdName(name) || timeRank(name) > 0 || (name === "" && words.length > 0));
  const ids = [...words, ...named].sort((a, b) => a.index - b.index);
  const counts = (column: Column): boolean => isDistinct(column) && numbersOf(column).every(Number.isInteger);
  return ids.length > 0 ? ids : leading.filter(counts).slice(0, 1);
}

/** The plan for a curve per row, or undefined if the table is not laid out that way. */
export function planRows(
  table: Table,
  choices: Choices,
  time: TimeColumns | undefined,
  options: ReadOptions,
): RowsPlan | undefined {
  const { id, value, weight, by, groups, free } = choices;
  const candidates = value ?? free;
  const found = findHeaderTimes(candidates);
  const isForced = options.layout === "rows";
  const hasTimes = found && (value ? found.columns.length === value.length : found.columns.length > 1);
  const wins = hasTimes && headerWins(found, candidates, time);
  if (!isForced && !wins && (time || !rowsAreCurves(table, choices, options))) return undefined;

  const isUsable =
    hasTimes && (wins || !found.prefix || 2 * found.columns.length >= candidates.filter(isNumeric).length);
  const header = isUsable ? found : undefined;
  const values = header?.columns ?? value ?? labelledValues(table, free);
  if (values.length === 0) return undefined;
  return {
    shape: "rows",
    values,
    header,
    ids: id ?? idCandidates(free, values),
    hasChosenIds: id !== undefined,
    rival: time,
    weight,
    by,
    groups,
  };
}
