import { type CellKind, kindOf } from "../cells/kind.js";
import { parseEitherWay } from "../cells/number.js";
import { withoutUnit } from "../cells/unit.js";
import { commonest, gapsOf, middleOf, shareOf } from "../numeric.js";

/** A row from the top of the input, which is all that detection looks at. */
export interface HeadRow {
  line: number;
  cells: string[];
  kinds: CellKind[];
}

export interface Column {
  index: number;
  /** Empty where the header gives none. */
  name: string;
  /** What most of its cells in the head are. */
  kind: CellKind;
  /** Its cells in the head, apart from the missing ones. */
  cells: string[];
}

/** The top of an input, cut into cells. */
export interface Head {
  rows: HeadRow[];
  /** Whether these are all the rows there are. */
  whole: boolean;
  delimiter: string;
  /** What messages call a row. */
  rowWord: "line" | "record";
}

/** Where the table is and what its columns look like. `rows` are the first of its data. */
export interface Table extends Head {
  columns: Column[];
  header?: HeadRow;
  /** Whether a row that starts with # is a comment, rather than an id such as #12. */
  hasComments: boolean;
}

export function headRow(cells: string[], line: number, isNa: (text: string) => boolean): HeadRow {
  return { line, cells, kinds: cells.map((cell) => (isNa(cell) ? "missing" : kindOf(cell))) };
}

/** Nothing but empty cells, or a rule drawn with dashes. */
export function isBlank(cells: readonly string[]): boolean {
  return cells.every((cell) => /^(?:|[-=_+:| ]{3,})$/.test(cell));
}

export function isComment(firstCell: string): boolean {
  return firstCell === "#" || (/^(?:#|\/\/|% )/.test(firstCell) && kindOf(firstCell) !== "missing");
}

export function isTimeKind(kind: CellKind): boolean {
  return kind !== "number" && kind !== "text" && kind !== "missing";
}

export function columnsOf(rows: readonly HeadRow[], names: readonly string[]): Column[] {
  return names.map((name, index) => {
    const filled = rows.filter(({ kinds }) => (kinds[index] ?? "missing") !== "missing");
    const kinds = filled.map((row) => row.kinds[index]);
    let kind = commonest(kinds) ?? "missing";
    if (kind === "text" && shareOf(kinds, (other) => other === "number") >= 0.5) kind = "number";
    // April and May are also people.
    if ((kind === "month" || kind === "weekday") && shareOf(kinds, (other) => other === "text") > 0.25) kind = "text";
    return { index, name, kind, cells: filled.map((row) => row.cells[index]) };
  });
}

export const numbersOf = (column: Column): number[] =>
  column.cells.map((cell) => parseEitherWay(withoutUnit(cell))).filter((value) => !Number.isNaN(value));

export const isNumeric = ({ kind }: Column): boolean => kind === "number";
export const distinctIn = ({ cells }: Column): number => new Set(cells).size;

/** A stray line below the table may break the count. */
export function countsSteadily(column: Column): boolean {
  const gaps = [...gapsOf(numbersOf(column))];
  const usual = middleOf(gaps);
  return gaps.length > 2 && shareOf(gaps, (gap) => Math.abs(gap - usual) < 0.002 * Math.abs(usual)) > 0.9;
}

/** How many different combinations of cells some columns have in the head. */
export function distinctRows(table: Table, columns: readonly Column[]): number {
  return new Set(table.rows.map(({ cells }) => columns.map(({ index }) => cells[index]).join("\0"))).size;
}

/** How messages name a column. */
export function titleOf(column: Column): string {
  return column.name || `column ${column.index + 1}`;
}
