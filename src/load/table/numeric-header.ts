import { parseEitherWay } from "../cells/number.js";
import { isEven, isMonotonic, shareOf } from "../numeric.js";
import type { HeadRow } from "./table.js";
import { isIdName, timeRank } from "./vocabulary.js";

const ROWS_COMPARED = 30;

const isHeading = (cell = ""): boolean => isIdName(cell) || timeRank(cell) > 1;
const areWhole = (values: number[]): boolean => values.every(Number.isInteger);

/** Whether a row of numbers starts with a word such as "id" or "Year", where the rows below have no such words. */
export function hasHeading(row: HeadRow, below: readonly HeadRow[]): boolean {
  const next = below.slice(0, 3).filter(({ cells }) => cells.join() !== row.cells.join());
  const isAlone = (column: number): boolean => !next.some(({ cells }) => isHeading(cells[column]));
  return row.cells.some((cell, column) => row.kinds[column] === "text" && isHeading(cell) && isAlone(column));
}

/** Whether a first row of numbers is the grid (0, 1, 2, … or 850, 852, …) rather than a curve like those below it. */
export function looksLikeGrid(row: HeadRow, below: readonly HeadRow[]): boolean {
  const columns = row.kinds.flatMap((kind, column) => (kind === "number" ? [column] : []));
  const numbersOf = ({ cells }: HeadRow): number[] => columns.map((column) => parseEitherWay(cells[column] ?? ""));
  const grid = numbersOf(row);
  if (grid.length < 2 || below.length === 0 || !isMonotonic(grid)) return false;
  const hasWordOverNumbers = row.kinds.some((kind, column) => kind === "text" && below[0].kinds[column] === "number");
  if (hasWordOverNumbers || (row.cells[0] === "" && below.every(({ cells }) => cells[0] !== ""))) return true;

  const curves = below.slice(0, ROWS_COMPARED).map(numbersOf);
  const isRare = (passes: (curve: number[]) => boolean): boolean => shareOf(curves, passes) < 0.5;
  const startsTimeColumn = curves.length > 2 && isEven([grid[0], ...curves.map((curve) => curve[0])]);
  if (grid.length < 3 || startsTimeColumn) return false;
  const isRegular = isEven(grid) && isRare(isEven);
  const isWhole = areWhole(grid) && isRare((curve) => areWhole(curve.filter((value) => !Number.isNaN(value))));
  const counts = isRegular && grid[1] === grid[0] + 1 && (grid[0] === 0 || grid[0] === 1);
  if (counts && (grid.length >= 6 || (isWhole && grid[0] === 0))) return true;

  const isApart = (time: number, at: number): boolean => {
    const values = curves.map((curve) => curve[at]).filter((value) => !Number.isNaN(value));
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return time < low - (high - low) || time > high + (high - low);
  };
  const isUnlike = isWhole || (isRegular && grid.length >= 5) || (grid.length >= 12 && isRare(isMonotonic));
  return isUnlike && shareOf(grid, isApart) > 0.5;
}
