// A cell such as "10 kW" is a value in one table and the name of a dose or a depth in another. Its column decides.
import { parseQuantity } from "../cells/unit.js";
import { commonest, indexes } from "../numeric.js";
import type { HeadRow } from "./table.js";

/** A column with more different cells than this measures something. */
const MOST_LABELS = 20;

/** The unit that most of the cells are in, if most have one. */
export function unitOf(cells: readonly string[]): string | undefined {
  const units = cells.flatMap((cell) => parseQuantity(cell)?.unit ?? []);
  return 2 * units.length >= cells.length ? commonest(units) : undefined;
}

/** Counts the cells with units as numbers, unless they only name or describe the plain numbers beside them. */
export function markQuantities(rows: readonly HeadRow[]): void {
  const withDigits = rows.filter(({ cells }) => cells.some((cell) => /\d/.test(cell)));
  const body = withDigits.slice(withDigits.length >> 2);
  const hasPlainNumbers = 2 * body.filter(({ kinds }) => kinds.includes("number")).length > body.length;
  const width = commonest(body.map(({ cells }) => cells.length)) ?? 0;
  const top = rows.find(({ cells }) => cells.length >= width);
  for (const column of indexes(width)) {
    if (!body.some(({ kinds }) => kinds[column] === "text")) continue;
    const cells = body.flatMap((row) => ((row.kinds[column] ?? "missing") === "missing" ? [] : row.cells[column]));
    const unit = unitOf(cells);
    const isRepeated = new Set(cells).size <= Math.min(MOST_LABELS, cells.length / 2);
    if (!unit || (hasPlainNumbers && (column === 0 || isRepeated))) continue;
    for (const row of rows) {
      const quantity = row.kinds[column] === "text" && parseQuantity(row.cells[column]);
      // A heading such as "850 nm" over volts stays a heading.
      if (quantity && (row !== top || quantity.unit === unit)) row.kinds[column] = "number";
    }
  }
}
