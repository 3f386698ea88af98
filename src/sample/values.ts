import { MidcurveError } from "./error.js";
import type { FlatValues } from "./flatten.js";

/** Throws at the first value that cannot be used. Returns whether there are no holes. */
export function checkValues(flat: FlatValues, allowsHoles: boolean): boolean {
  const { values, curves, components, times } = flat;
  if (areFinite(values)) return true;
  const width = components * times;
  const place = (column: number): string =>
    components > 1 ? `[${Math.floor(column / times)}][${column % times}]` : `[${column}]`;
  const seen = new Uint8Array(width);
  for (let i = 0; i < curves; i++) {
    let isEmpty = true;
    for (let j = 0; j < width; j++) {
      const value = values[i * width + j];
      if (Number.isFinite(value)) [seen[j], isEmpty] = [1, false];
      else if (!Number.isNaN(value)) refuse(`values[${i}]${place(j)} is ${value}. Replace it with a finite number.`);
      else if (!allowsHoles) {
        refuse(`values[${i}]${place(j)} is NaN or null. Give a number, or pass missing: "ignore" to leave a hole.`);
      }
    }
    if (isEmpty) refuse(`values[${i}] has only holes. Leave that curve out.`);
  }
  if (seen.includes(0)) refuse(`No curve has a value at ${place(seen.indexOf(0))}. Leave that time out.`);
  return false;
}

function refuse(message: string): never {
  throw new MidcurveError("invalid-values", message);
}

const CHUNK = 4096;

/** A sum is finite only if all its terms are. Short calls are compiled sooner, and better, than one long loop. */
function areFinite(values: Float64Array): boolean {
  const quarter = values.length >> 2;
  let sum = 0;
  for (let from = 0; from < quarter; from += CHUNK) {
    sum += sumOfQuarters(values, from, Math.min(from + CHUNK, quarter), quarter);
  }
  return values.subarray(Number.isFinite(sum) ? 4 * quarter : 0).every(Number.isFinite);
}

/** Memory delivers four streams three times as fast as one. */
function sumOfQuarters(values: Float64Array, from: number, to: number, quarter: number): number {
  let sum = 0;
  for (let at = from; at < to; at++) {
    sum += values[at] + values[(at + quarter) | 0] + (values[(at + 2 * quarter) | 0] + values[(at + 3 * quarter) | 0]);
  }
  return sum;
}
