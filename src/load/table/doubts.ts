// Readings that follow the rules, but that a person looking at the table might question.

import { MidcurveError } from "../../sample/error.js";
import { SIGN } from "../cells/number.js";
import type { Log } from "../log.js";
import { gapsOf, isMonotonic, middleOf, shareOf } from "../numeric.js";
import type { ReadOptions } from "../options.js";
import type { RowsPlan } from "./plan-rows.js";
import { unitOf } from "./quantities.js";
import { listColumns } from "./select.js";
import { type Column, distinctIn, distinctRows, type Table, titleOf } from "./table.js";
import { numbersOf, type TimeColumns } from "./time-columns.js";
import { isNearSummary, isSummary, isSummaryPhrase, timeRank } from "./vocabulary.js";

/** Columns whose usual sizes differ by this factor hardly measure the same thing. */
const UNLIKE = 20;

const wholeShare = (column: Column): number => shareOf(numbersOf(column), Number.isInteger);
const areWithin = (column: Column, low: number, high: number): boolean =>
  shareOf(numbersOf(column), (value) => Number.isInteger(value) && value >= low && value <= high) > 0.95;

/** A stray line below the table may break the count. */
export function countsSteadily(column: Column): boolean {
  const gaps = [...gapsOf(numbersOf(column))];
  const usual = middleOf(gaps);
  return gaps.length > 2 && shareOf(gaps, (gap) => Math.abs(gap - usual) < 0.002 * Math.abs(usual)) > 0.9;
}

/** Without a header, numbers are a curve per row, unless the first columns look like something else than values. */
export function checkBareMatrix(table: Table, [first, second, ...rest]: readonly Column[]): void {
  const ask = (seen: string, choices: string): never => {
    const message = `${seen} and there is no header. ${choices} If they are values like the others, give --layout rows.`;
    throw new MidcurveError("ambiguous", message);
  };
  const [a, b] = [first.index + 1, second.index + 1];
  if (countsSteadily(first) && !countsSteadily(second)) {
    const seen = `The first numbers of the rows count steadily (${first.cells.slice(0, 3).join(", ")}, …)`;
    ask(
      seen,
      `If they name the curves, give --layout rows --id ${a}. If they are times, give --layout columns --time ${a}.`,
    );
  }
  const rows = table.rows.length;
  if (rest.length === 0 || rows < 6) return;
  if (areWithin(first, 1700, 2200) && areWithin(second, 1, 12)) {
    ask(
      "The rows start with what look like a year and a month",
      `List the date's columns in --time, as in --time ${a},${b}.`,
    );
  }
  const sizes = [first, second].map(distinctIn);
  const isCrossed = distinctRows(table, [first, second]) === rows && rows > 0.8 * sizes[0] * sizes[1];
  if (isCrossed && Math.min(...sizes) > 1 && Math.max(wholeShare(first), wholeShare(second)) === 1) {
    ask(
      "The first two columns run through every pair of their numbers",
      `If they are an id and a time, give --id ${a} --time ${b}.`,
    );
  }
}

/** Archives of labelled series put the class first or last. */
function doubtLabel(values: readonly Column[], log: Log): void {
  if (values.length < 2 || values[0].cells.length < 8) return;
  const middle = values[values.length >> 1];
  for (const [edge, next] of [values, values.slice(-2).reverse()]) {
    const isLabel = wholeShare(edge) === 1 && wholeShare(next) <= 0.3 && wholeShare(middle) <= 0.3;
    if (!isLabel || distinctIn(edge) < 2) continue;
    const message = `Column ${edge.index + 1} holds only whole numbers, unlike the next, and was read as a value.`;
    log.warn("possible-label", `${message} If it is a label, give --id ${edge.index + 1}.`);
  }
}

/** Times in the header make rows the curves. That is natural for years of months, but not for months of years. */
function doubtDirection({ header, rival }: RowsPlan, log: Log): void {
  if (!header || !rival || rival.columns.length !== 1) return;
  const rank = timeRank(rival.columns[0].name);
  const isCoarseHeader = header.kind === "stamp" || (header.kind === "number" && /^\d{4,}$/.test(header.texts[0]));
  const isFineColumn = rival.kind === "number" ? rank > timeRank("season") : rival.kind !== "label";
  const isAxis = rival.kind === "number" && header.kind === "number" && rank > timeRank("visit");
  if (distinctIn(rival.columns[0]) < rival.columns[0].cells.length || !((isCoarseHeader && isFineColumn) || isAxis))
    return;
  const message = `Both the header and ${titleOf(rival.columns[0])} hold times, and each row was read as a curve.`;
  log.warn("possible-columns", `${message} If each column is one, give --layout columns.`);
}

export function doubtRows(table: Table, plan: RowsPlan, options: ReadOptions, log: Log): void {
  const { values } = plan;
  if (!table.header && !options.value && !options.id) doubtLabel(values, log);
  if (!options.layout) doubtDirection(plan, log);
  const isAside = ({ name }: Column): boolean => isSummary(name) || isSummaryPhrase(name);
  const totals = plan.header ? [] : values.filter(isAside);
  if (totals.length > 0 && 2 * totals.length < values.length) {
    log.warn(
      "possible-total",
      `${listColumns(totals)} counted as a time. If it sums up the others, leave it out of --value.`,
    );
  }
  const used = new Set([...values, ...plan.ids, ...plan.groups, plan.weight]);
  const passed = table.columns
    .slice(values[0].index, values[values.length - 1].index)
    .filter(
      (column) => column.kind === "number" && !used.has(column) && !isAside(column) && !isNearSummary(column.name),
    );
  if (plan.header && !options.value && passed.length > 0) {
    const message = `Left out from among the times, because the heading is not one: ${listColumns(passed)}.`;
    log.warn("possible-time", `${message} If it is misspelt, correct it.`);
  }
}

/** What a column is measured in, where its heading or its cells say. */
function measureOf({ name, cells }: Column): string | undefined {
  return /[([]([^\d)\]]+)[)\]]/.exec(name)?.[1] ?? unitOf(cells) ?? SIGN.exec(cells[0] ?? "")?.[0];
}

/** A timestamped log of several quantities has the shape of a curve per column. */
export function doubtColumns(values: readonly Column[], log: Log): void {
  const measures = new Set(values.map(measureOf));
  const filled = values.length > 30 ? [] : values.filter(({ cells }) => cells.length > 0);
  const sizes = filled.map((column) => middleOf(numbersOf(column).map(Math.abs)));
  const hasConstant = filled.some((column) => column.cells.length > 20 && distinctIn(column) === 1);
  const areUnlike = hasConstant || Math.max(...sizes) > UNLIKE * Math.min(...sizes);
  const message =
    `${listColumns(values, 4)} were each read as a curve. ` +
    "If they are different quantities, choose one to fold with --value.";
  if (measures.size > 1 && (values.length === 2 || !measures.has(undefined) || measures.size > 2))
    log.warn("possible-series", message);
  else if (values.length <= 2 || areUnlike) log.note("possible-series", message);
}

/** Without a header, a date and a day's readings on each row look like a curve per column. */
export function doubtDays(table: Table, time: TimeColumns, values: readonly Column[], log: Log): void {
  const [date] = time.columns;
  const areDates = time.columns.length === 1 && !date.cells.some((cell) => cell.includes(":"));
  if (table.header || !areDates || ![24, 48, 96, 144, 288].includes(values.length)) return;
  const message = `Each of the ${values.length} columns was read as a curve.`;
  log.warn("possible-rows", `${message} If each row is a day, give --layout rows --id ${date.index + 1}.`);
}

/**
 * Where each series has a time column of its own before it, all would be put on the first one's times. Returns the
 * later time columns, provided that they only repeat the first.
 */
export function checkOneTimeColumn(time: Column, others: readonly Column[]): Column[] {
  const stem = ({ name }: Column): string => name.toLowerCase().replace(/[\d\s._]+$/, "");
  const namesakes =
    timeRank(stem(time)) > 0 ? others.filter((other) => other.kind === time.kind && stem(other) === stem(time)) : [];
  const isOwnTime = (twin: Column): boolean =>
    twin.index > time.index + 1 &&
    (twin.kind !== "number" || isMonotonic(numbersOf(twin))) &&
    others.some((other) => other.index === twin.index + 1 && other.kind === "number" && stem(other) !== stem(time));
  const twins = namesakes.filter(isOwnTime);
  const rival = twins.find(({ cells }) => cells.some((cell, at) => cell !== time.cells[at]));
  if (!rival) return twins;
  throw new MidcurveError(
    "ambiguous",
    `Columns ${time.index + 1} and ${rival.index + 1} (${titleOf(rival)}) hold different times. Put each series in a ` +
      "file of its own, or choose the columns with --time and --value.",
  );
}
