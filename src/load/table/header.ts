import { kindOf } from "../cells/kind.js";
import { shareOf } from "../numeric.js";
import { type HeadRow, isTimeKind } from "./table.js";
import { isIdName, isUnit, timeRank } from "./vocabulary.js";

const filledOf = ({ cells }: HeadRow): string[] => cells.filter((cell) => cell !== "");
const repeats = (row: HeadRow): boolean => new Set(filledOf(row)).size < filledOf(row).length;
const namesRole = ({ cells }: HeadRow): boolean => cells.some((cell) => timeRank(cell) > 0 || isIdName(cell));
const holdsTimes = ({ kinds }: HeadRow): boolean =>
  shareOf(kinds, (kind) => kind === "number" || isTimeKind(kind)) > 0.5;

export const repeatsTimes = (row: HeadRow): boolean => holdsTimes(row) && repeats(row);

/** NumPy and many instruments write the header as a comment. */
export function uncommented(above: readonly HeadRow[], width: number): HeadRow[] {
  const rows = above
    .filter(({ cells }) => /[\p{L}\d]/u.test(cells.join()))
    .slice(-2)
    .map(({ line, cells }) => {
      const [first, ...rest] = cells;
      const bare = first.replace(/^(?:#+|\/\/|%)\s*/, "");
      const words = bare === first ? [] : bare === "" && cells.length > width ? rest : [bare, ...rest];
      return { line, cells: words, kinds: words.map(kindOf) };
    });
  return rows.at(-1)?.cells.length === width ? rows.filter(({ cells }) => cells.length === width) : [];
}

/** Whether `lower` only adds units or remarks to the names in `upper`. */
function isAside(upper: HeadRow, lower: HeadRow): boolean {
  if (holdsTimes(lower) || filledOf(upper).length < filledOf(lower).length) return false;
  if (holdsTimes(upper)) return true;
  // "timestamp,kWh" is half units, but it names the columns if the row above does not.
  if (namesRole({ ...lower, cells: lower.cells.filter((cell) => !isUnit(cell)) }) && !namesRole(upper)) return false;
  if (shareOf(lower.cells, (cell) => cell === "" || isUnit(cell)) >= 0.5) return true;
  return !repeats(upper) && (repeats(lower) || (namesRole(upper) && !namesRole(lower)));
}

/** Chooses the names among the rows of words above the data. A row of groups over repeated names joins them. */
export function pickHeader(block: readonly HeadRow[]): { names: string[]; rows: HeadRow[] } | undefined {
  let at = block.length - 1;
  if (at < 0) return undefined;
  const isBare = (row: HeadRow): boolean => filledOf(row).every(isUnit);
  while (at > 0 && (isAside(block[at - 1], block[at]) || (at > 1 && isBare(block[at]) && isBare(block[at - 1])))) at--;
  const [upper, lower] = [block[at - 1], block[at]];
  const completes = upper?.cells.length === lower.cells.length && lower.cells[0] === "" && namesRole(upper);
  if (!upper || !(repeats(lower) || completes)) return { names: lower.cells, rows: [lower] };
  let group = "";
  const names = lower.cells.map((name, column) => {
    group = upper.cells[column] || (name && group);
    return repeats(lower) ? `${group} ${name}`.trim() : name || group;
  });
  return { names, rows: [upper, lower] };
}

/** One name for each column, empty where there is none. */
export function nameColumns(header: string[] | undefined, rows: readonly HeadRow[], spaced: boolean): string[] {
  const widths = rows.map(({ cells }) => cells.findLastIndex((cell) => cell !== "") + 1);
  if (!header) return Array(Math.max(...widths)).fill("");
  const names = header.map((name) => name.replace(/\s+/g, " "));
  if (shareOf(widths, (width) => width === names.length + 1) < 0.9) return names;
  const { kinds, cells } = rows[0];
  const clock = kinds.findIndex((kind, column) => kind === "clock" && kinds[column - 1] === "stamp");
  if (spaced && clock > 0) return names.toSpliced(clock, 0, "");
  // R's write.table gives the row names no heading.
  const isNumbered = cells[0] === "1" && rows[1]?.cells[0] === "2";
  const isNamed = timeRank(names[0]) > 0 || isIdName(names[0]);
  return (isNamed ? isNumbered && kinds[1] !== "missing" && names.length > 2 : isNumbered || kinds[0] !== "number")
    ? ["", ...names]
    : names;
}
