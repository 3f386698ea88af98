import type { Row } from "./row.js";

export const LINE_FEED = 10;
export const RETURN = 13;
export const SPACE = 32;
export const QUOTE = 34;
const MINUS = 45;
export const ZERO = 48;

/** Up to here the digits and the power of ten are both exact, so one division rounds just as `Number` does. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/**
 * The fast lane: finds the cells of the line at `start`, and the values of its plain decimals, in one pass over the
 * bytes. Returns where the line ends, or −1 if it has quotes that do more than wrap a cell: those are csv-parse's.
 * The caller vouches that a line break follows.
 */
export function scanPlainRow(bytes: Uint8Array, start: number, delimiter: number, row: Row): number {
  const { mark } = row;
  let { starts, ends, numbers } = row;
  let at = start;
  for (let column = 0; ; column++) {
    if (column === starts.length) {
      row.reserve(column + 1);
      ({ starts, ends, numbers } = row);
    }
    let byte = bytes[at];
    while (byte === SPACE) byte = bytes[++at];
    const stop = byte === QUOTE ? QUOTE : delimiter;
    if (stop === QUOTE) byte = bytes[++at];
    starts[column] = at;

    const negative = byte === MINUS;
    if (negative) byte = bytes[++at];
    const first = at;
    let whole = 0;
    for (; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at]) whole = whole * 10 + (byte - ZERO);
    let digits = at - first;
    let decimals = 0;
    if (byte === mark && byte !== stop) {
      for (byte = bytes[++at]; byte >= ZERO && byte <= ZERO + 9; byte = bytes[++at]) whole = whole * 10 + (byte - ZERO);
      decimals = at - first - digits - 1;
      // Whether "5," is a number is for parseNumber to say.
      digits = decimals > 0 ? digits + decimals : 0;
    }
    const last = at;
    while (byte !== stop && byte !== LINE_FEED && byte !== RETURN) byte = bytes[++at];
    const isPlain = at === last && digits > 0 && digits <= EXACT_DIGITS;
    numbers[column] = isPlain ? (negative ? -whole : whole) / POWERS_OF_TEN[decimals] : Number.NaN;
    ends[column] = at;

    if (stop === QUOTE) {
      if (byte !== QUOTE) return -1;
      byte = bytes[++at];
    }
    if (byte !== delimiter) {
      row.bytes = bytes;
      row.length = column + 1;
      return byte === LINE_FEED || byte === RETURN ? at : -1;
    }
    at++;
  }
}
