import { checkLimit } from "../limits.js";
import { toBytes, toText } from "./encoding.js";

/** Shorter text is quicker built by hand than by a TextDecoder. */
const SHORT = 13;

/** One row's cells as ranges of UTF-8 bytes. A reader reuses one Row, so that reading a row allocates nothing. */
export class Row {
  bytes: Uint8Array = new Uint8Array(0);
  starts = new Int32Array(64);
  ends = new Int32Array(64);
  /** Each cell's value where the scan for cells already found it, and NaN where the text must be read. */
  numbers = new Float64Array(64);
  length = 0;
  line = 0;
  /** The byte that the scan may take for a decimal mark; −1 while it may read whole numbers only. */
  mark = -1;

  /** The cell without its outer spaces. */
  text(column: number): string {
    const { bytes } = this;
    const start = this.starts[column];
    const end = this.ends[column];
    let text = "";
    let at = start;
    if (end - start < SHORT) while (at < end && bytes[at] < 0x80) text += String.fromCharCode(bytes[at++]);
    return (at === end ? text : toText(bytes.subarray(start, end))).trim();
  }

  cells(): string[] {
    return Array.from({ length: this.length }, (_, column) => this.text(column));
  }

  fill(cells: readonly string[], line: number): this {
    this.reserve(cells.length);
    const text = cells.join("");
    this.bytes = toBytes(text);
    const isAscii = this.bytes.length === text.length;
    let at = 0;
    for (let column = 0; column < cells.length; column++) {
      this.starts[column] = at;
      at += isAscii ? cells[column].length : toBytes(cells[column]).length;
      this.ends[column] = at;
      this.numbers[column] = Number.NaN;
    }
    this.length = cells.length;
    this.line = line;
    return this;
  }

  /** Makes the cells that a short row lacks read as empty. */
  pad(width: number): void {
    this.reserve(width);
    this.starts.fill(0, this.length, width);
    this.ends.fill(0, this.length, width);
    this.numbers.fill(Number.NaN, this.length, width);
  }

  reserve(width: number): void {
    if (width <= this.starts.length) return;
    checkLimit("columns", width);
    const { starts, ends, numbers } = this;
    this.starts = new Int32Array(2 * width);
    this.ends = new Int32Array(2 * width);
    this.numbers = new Float64Array(2 * width);
    this.starts.set(starts);
    this.ends.set(ends);
    this.numbers.set(numbers);
  }
}
