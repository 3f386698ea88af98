import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { parseCsv } from "../../src/index.js";
import { Splitter } from "../../src/load/text/splitter.js";
import { refusal } from "./files.js";

const lane = vi.hoisted(() => ({ isOpen: true, rows: 0 }));
vi.mock("../../src/load/text/plain-row.js", async (original) => {
  const plain = await original();
  const scanPlainRow = (...parts) => {
    const end = lane.isOpen ? plain.scanPlainRow(...parts) : -1;
    if (end >= 0) lane.rows++;
    return end;
  };
  return { ...plain, scanPlainRow };
});

const digits = (maxLength) => fc.string({ unit: fc.constantFrom(..."0123456789"), maxLength, size: "max" });
const decimals = (mark) =>
  fc
    .tuple(fc.constantFrom("", "-"), digits(9), fc.constantFrom(mark, mark, ""), digits(9))
    .map((parts) => parts.join(""));
const oddities = fc.constantFrom(
  "",
  " 1",
  "2 ",
  "1e3",
  "-0",
  "NA",
  "é",
  '"3"',
  '"a,b"',
  '"a""b"',
  '"a\nb"',
  'a"b',
  '" 4 "',
);
const tables = (mark, odd) => {
  const cell = fc.oneof({ arbitrary: decimals(mark), weight: 12 }, odd);
  return fc.array(fc.array(cell, { minLength: 3, maxLength: 3 }), { minLength: 1, maxLength: 12 });
};
const lineBreaks = fc.constantFrom("\n", "\r\n", "\r");

test("in chunks of any size, cells are csv-parse's and numbers are Number's, bit for bit", () => {
  const property = fc.property(
    tables(".", oddities),
    lineBreaks,
    fc.integer({ min: 1, max: 99 }),
    (table, lineBreak, size) => {
      const bytes = Buffer.from(table.map((row) => row.join()).join(lineBreak));
      const rows = [];
      const splitter = new Splitter(",", 0, (row) => {
        const cells = row.cells();
        for (const [at, cell] of cells.entries())
          if (!Number.isNaN(row.numbers[at])) expect(row.numbers[at]).toBe(Number(cell));
        rows.push(cells);
      });
      splitter.row.mark = ".".charCodeAt(0);
      for (let at = 0; at < bytes.length; at += size) splitter.write(bytes.subarray(at, at + size));
      splitter.end();
      const expected = parse(bytes, { relax_quotes: true, record_delimiter: lineBreak });
      expect(rows).toEqual(expected.map((cells) => cells.map((cell) => cell.trim())));
    },
  );
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test.each([
  [",", "."],
  [";", ","],
])("with %j and %j, closing the lane changes no value, note, error or line number", (delimiter, decimal) => {
  const outcome = (text, isOpen) => {
    lane.isOpen = isOpen;
    const options = { delimiter, decimal, missing: "ignore" };
    const error = refusal(text, options);
    return error === "no refusal" ? parseCsv(text, options) : error;
  };
  const faults = fc.oneof(oddities, fc.constantFrom('"open', `1${delimiter}2`, "\n", '"5" '));
  const kinds = new Set();
  lane.rows = 0;
  const property = fc.property(tables(decimal, faults), lineBreaks, (table, lineBreak) => {
    const text = [["id", 1, 2, 3], ...table.map((row, at) => [`c${at}`, ...row])]
      .map((row) => row.join(delimiter))
      .join(lineBreak);
    const slow = outcome(text, false);
    kinds.add(typeof slow);
    expect(outcome(text, true)).toEqual(slow);
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
  expect([kinds.size, lane.rows > 0]).toEqual([2, true]);
});
