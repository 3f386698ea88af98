import { checkLimit } from "../limits.js";
import { indexes } from "../numeric.js";
import type { Column } from "../table/table.js";
import { CellMemo } from "../text/cell-memo.js";
import type { Row } from "../text/row.js";

/** Above the limit on curves, so that a pair of numbers packs into one. */
const PAIR = 2 ** 24;

/** Numbers the distinct combinations of some columns, and keeps each row's number rather than its text. */
export class Keys {
  /** For each key, its cells. */
  readonly cells: string[][] = [];
  private ofRows: Int32Array;
  private length = 0;
  private readonly memos: CellMemo[];
  private readonly pairs: Map<number, number>[];

  constructor(
    readonly columns: readonly Column[],
    expectedRows: number,
  ) {
    this.ofRows = new Int32Array(columns.length > 0 ? expectedRows : 0);
    this.pairs = columns.map(() => new Map());
    this.memos = columns.map(() => {
      const codes = new Map<string, number>();
      return new CellMemo((text) => numberIn(codes, visible(text)));
    });
  }

  /** Stores the row's key, and returns it. */
  take(row: Row): number {
    const { columns, memos } = this;
    if (columns.length === 0) return 0;
    let key = memos[0].get(row, columns[0].index);
    for (let at = 1; at < columns.length; at++)
      key = numberIn(this.pairs[at], key * PAIR + memos[at].get(row, columns[at].index));
    if (key === this.cells.length) this.cells.push(columns.map(({ index }) => row.text(index)));
    if (this.length === this.ofRows.length) {
      const larger = new Int32Array(2 * this.length + 1);
      larger.set(this.ofRows);
      this.ofRows = larger;
    }
    this.ofRows[this.length++] = key;
    return key;
  }

  get rows(): Int32Array {
    return this.ofRows.subarray(0, this.length);
  }

  /** The curves that some of the columns make: the first key of each, and the curve of each key. */
  combine(chosen: readonly number[]): { firsts: number[]; curveOf: Int32Array } {
    const curves = new Map<string, number>();
    const firsts: number[] = [];
    const curveOf = Int32Array.from(this.cells, (cells) => numberIn(curves, chosen.map((at) => cells[at]).join("\0")));
    for (const [key, curve] of curveOf.entries()) firsts[curve] ??= key;
    return { firsts, curveOf };
  }

  /** The positions of the columns that hold more than one value where those at `fixed` stay the same. */
  varying(fixed: readonly number[]): number[] {
    const { firsts, curveOf } = this.combine(fixed);
    const varies = (at: number): boolean =>
      this.cells.some((cells, key) => cells[at] !== this.cells[firsts[curveOf[key]]][at]);
    return indexes(this.columns.length).filter(varies);
  }
}

/** Names that look the same are the same, whatever their spaces, invisible characters or way of writing accents. */
function visible(name: string): string {
  return /^[!-~]*$/.test(name)
    ? name
    : name
        .replace(/\s+/g, " ")
        .replace(/[\p{Cc}\u200b\u00ad]/gu, "")
        .normalize()
        .trim();
}

function numberIn<Key>(numbers: Map<Key, number>, key: Key): number {
  const known = numbers.get(key);
  if (known !== undefined) return known;
  checkLimit("curves", numbers.size + 1);
  return numbers.set(key, numbers.size).size - 1;
}
