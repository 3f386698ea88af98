import { naMatcher } from "../cells/na.js";
import type { Body } from "../collect/body.js";
import { type Intake, openTable } from "../intake.js";
import { checkLimit } from "../limits.js";
import { Log } from "../log.js";
import type { ReadOptions } from "../options.js";
import { isJson, readJson } from "../records/json.js";
import { findTable } from "../table/find.js";
import { markQuantities } from "../table/quantities.js";
import { type HeadRow, headRow } from "../table/table.js";
import { refuseKnownFormats } from "./binary.js";
import { delimiterName, delimiterNamed, detectDelimiter } from "./delimiter.js";
import { concatenate, detectEncoding, toText, transcoder } from "./encoding.js";
import { lineBreaks, linesOf } from "./lines.js";
import { refuseNem } from "./nem.js";
import { Splitter } from "./splitter.js";
import { areWrapped, unwrapper } from "./wrapped-lines.js";

/** Detection sees this much of the input: so many bytes but some lines, and of those so many rows or cells. */
const HEAD = { bytes: 1 << 18, lines: 12, mostBytes: 1 << 26, rows: 1500, cells: 12_000, wideRows: 6 };

/** Reads one input chunk by chunk. It holds the head until the table is understood, and after that only numbers. */
export class TextReader {
  private readonly log = new Log();
  private held: Uint8Array[] = [];
  private size = 0;
  private lines = 0;
  private toUtf8?: (chunk: Uint8Array) => Uint8Array;
  private isJson = false;
  private open?: { splitter: Splitter; body: Body };

  /** `expectedBytes` only helps to take the right amount of memory at once. */
  constructor(
    private readonly options: ReadOptions,
    private readonly expectedBytes = 0,
    private readonly isDecoded = false,
  ) {}

  write(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    this.size += chunk.length;
    checkLimit(this.isJson ? "json" : "input", this.size);
    if (this.toUtf8 && this.open) this.open.splitter.write(this.toUtf8(chunk));
    else {
      this.held.push(this.toUtf8?.(chunk) ?? chunk);
      this.lines += lineBreaks(chunk, Number.POSITIVE_INFINITY).length;
      if (this.size < HEAD.bytes) return;
      if (!this.toUtf8) this.decode();
      const hasLines = this.lines >= HEAD.lines + (this.options.skip ?? 0);
      if (!this.isJson && (hasLines || this.size > HEAD.mostBytes)) this.start(false);
    }
  }

  end(): Intake {
    if (!this.toUtf8) this.decode();
    if (this.isJson) return readJson(toText(concatenate(this.held)), this.options, this.log);
    const { splitter, body } = this.open ?? this.start(true);
    if (this.toUtf8) splitter.write(this.toUtf8(new Uint8Array(0)));
    splitter.end();
    return { body, log: this.log };
  }

  private decode(): void {
    const head = concatenate(this.held);
    refuseKnownFormats(head);
    const { encoding, markLength } = detectEncoding(head, this.isDecoded ? "utf-8" : this.options.encoding);
    this.log.decide("encoding", encoding + (markLength > 0 ? ", with a byte-order mark" : ""), { encoding });
    if (encoding === "windows-1252" && !this.options.encoding) {
      this.log.note(
        "encoding-assumed",
        "The text is not UTF-8, and was read as Windows-1252. If names look wrong, give --encoding.",
      );
    }
    this.toUtf8 = transcoder(encoding);
    this.held = [this.toUtf8(head.subarray(markLength))];
    this.isJson = isJson(toText(this.held[0].subarray(0, 200)));
    if (this.isJson) checkLimit("json", this.expectedBytes);
  }

  private start(isWhole: boolean): { splitter: Splitter; body: Body } {
    const bytes = this.unwrapped(concatenate(this.held), isWhole);
    this.held = [];
    refuseNem(toText(bytes.subarray(0, HEAD.bytes)), this.options);
    const { delimiter, skip } = this.dialectOf(bytes, isWhole);
    const { rows, isCut } = this.headOf(bytes, delimiter, skip, isWhole);
    const table = findTable(
      { rows, whole: isWhole && !isCut, delimiter, rowWord: "line" },
      this.options.header,
      this.log,
    );
    const rowSize = table.rows.reduce((sum, { cells }) => sum + cells.join().length + 1, 0) / table.rows.length;
    const body = openTable(
      table,
      this.options,
      Math.ceil((1.1 * Math.max(this.expectedBytes, bytes.length)) / rowSize),
    );
    this.open = { body, splitter: new Splitter(delimiter, skip, (row) => body.read(row)) };
    this.open.splitter.write(bytes);
    return this.open;
  }

  /** If each line is wrapped in quotes: the head without them, as the rest will be. */
  private unwrapped(head: Uint8Array, isWhole: boolean): Uint8Array {
    const {
      toUtf8,
      options: { skip = 0 },
    } = this;
    if (!toUtf8 || !areWrapped(linesOf(head, skip + HEAD.rows, isWhole).slice(skip))) return head;
    this.log.note("lines-unwrapped", "The lines are each wrapped whole in quotes, and were read without them.");
    const unwrap = unwrapper();
    this.toUtf8 = (chunk) => unwrap(toUtf8(chunk));
    return unwrap(head);
  }

  private dialectOf(bytes: Uint8Array, isWhole: boolean): { delimiter: string; skip: number } {
    let { skip = 0, delimiter: given } = this.options;
    const lines = linesOf(bytes, skip + HEAD.rows, isWhole);
    const declared = /^"?sep=(.)"?[;,\t]*\s*$/i.exec(lines[0] ?? "")?.[1];
    if (declared) skip = Math.max(skip, 1);
    given ??= declared;
    const delimiter = given === undefined ? detectDelimiter(lines.slice(skip)) : delimiterNamed(given);
    this.log.decide("separator", delimiterName(delimiter), { delimiter: delimiterName(delimiter) });
    return { delimiter, skip };
  }

  private headOf(
    bytes: Uint8Array,
    delimiter: string,
    skip: number,
    isWhole: boolean,
  ): { rows: HeadRow[]; isCut: boolean } {
    const rows: HeadRow[] = [];
    const isNa = naMatcher(this.options);
    let [cells, wideRows] = [0, 0];
    const splitter: Splitter = new Splitter(delimiter, skip, (row) => {
      if (splitter.done) return;
      rows.push(headRow(row.cells(), row.line, isNa));
      if (rows[rows.length - 1].kinds.includes("number")) {
        cells += row.length;
        wideRows++;
      }
      splitter.done =
        wideRows >= HEAD.rows || (cells >= HEAD.cells && wideRows >= HEAD.wideRows) || rows.length >= 10 * HEAD.rows;
    });
    splitter.write(bytes);
    if (isWhole) splitter.end();
    markQuantities(rows);
    return { rows, isCut: splitter.done };
  }
}
