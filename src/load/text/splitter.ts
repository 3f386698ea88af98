import { checkLimit } from "../limits.js";
import { concatenate, toText } from "./encoding.js";
import { LINE_FEED, RETURN, SPACE, scanPlainRow } from "./plain-row.js";
import { measureRow, parseRows, unclosedQuote } from "./quoted-rows.js";
import { Row } from "./row.js";
import { isSpacing, spacedSplitter } from "./spaced-rows.js";

const HASH = 35;
/** csv-parse is slow to set up, so it gets this many rows at a time. */
const BATCH = 32;

/** Cuts a stream of UTF-8 into rows. Plain rows take the fast lane, and csv-parse reads the others. */
export class Splitter {
  readonly row = new Row();
  /** Set to stop early. */
  done = false;
  private line = 1;
  private pending: Uint8Array[] = [];
  private pendingSize = 0;
  private retrySize = 0;
  private readonly splitSpaced?: (line: string) => string[];

  constructor(
    private readonly delimiter: string,
    private readonly skip: number,
    private readonly onRow: (row: Row) => void,
  ) {
    if (isSpacing(delimiter)) this.splitSpaced = spacedSplitter(delimiter);
  }

  write(chunk: Uint8Array): void {
    this.pending.push(chunk);
    this.pendingSize += chunk.length;
    if (this.pendingSize >= this.retrySize) this.drain();
  }

  end(): void {
    this.pending.push(Uint8Array.of(LINE_FEED));
    this.drain();
    if (this.pendingSize > 0 && !this.done) throw unclosedQuote(this.line);
  }

  private drain(): void {
    const bytes = concatenate(this.pending);
    // A last carriage return may be the first half of a line break.
    const afterFeed = bytes.lastIndexOf(LINE_FEED) + 1;
    const limit = afterFeed + bytes.subarray(afterFeed, -1).lastIndexOf(RETURN) + 1;
    const rest = bytes.subarray(this.split(bytes, limit));
    checkLimit("line", rest.length);
    this.pending = [rest];
    this.pendingSize = rest.length;
    // Waiting for half as much again keeps a very long row linear.
    this.retrySize = 1.5 * rest.length;
  }

  private split(bytes: Uint8Array, limit: number): number {
    const { row } = this;
    const delimiter = this.delimiter.charCodeAt(0);
    let at = 0;
    while (at < limit && !this.done) {
      const byLine = this.line <= this.skip || this.splitSpaced !== undefined;
      const end = byLine ? -1 : scanPlainRow(bytes, at, delimiter, row);
      if (end >= 0) {
        row.line = this.line++;
        this.onRow(row);
        at = afterBreak(bytes, end);
      } else if (byLine || isComment(bytes, at)) at = this.takeLine(bytes, at);
      else {
        const next = this.takeQuotedRows(bytes, at, limit);
        if (next === at) break;
        at = next;
      }
    }
    return at;
  }

  /** A line in which quotes join nothing. */
  private takeLine(bytes: Uint8Array, start: number): number {
    let end = start;
    while (bytes[end] !== LINE_FEED && bytes[end] !== RETURN) end++;
    const text = toText(bytes.subarray(start, end));
    const cells = this.splitSpaced?.(text) ?? text.split(this.delimiter);
    if (this.line > this.skip) this.onRow(this.row.fill(cells, this.line));
    this.line++;
    return afterBreak(bytes, end);
  }

  private takeQuotedRows(bytes: Uint8Array, start: number, limit: number): number {
    const lines: number[] = [];
    let at = start;
    while (lines.length < BATCH && !isComment(bytes, at)) {
      const extent = measureRow(bytes, at, limit, this.delimiter.charCodeAt(0), this.line);
      if (!extent) break;
      lines.push(this.line);
      this.line += extent.lines;
      at = afterBreak(bytes, extent.end);
    }
    const rows = parseRows(toText(bytes.subarray(start, at)), this.delimiter, lines.length, lines[0]);
    for (const [index, cells] of rows.entries()) this.onRow(this.row.fill(cells, lines[index]));
    return at;
  }
}

function isComment(bytes: Uint8Array, start: number): boolean {
  return bytes[start] === HASH && bytes[start + 1] === SPACE;
}

function afterBreak(bytes: Uint8Array, end: number): number {
  return end + (bytes[end] === RETURN && bytes[end + 1] === LINE_FEED ? 2 : 1);
}
