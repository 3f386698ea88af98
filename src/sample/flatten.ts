import { MidcurveError } from "./error.js";
import { allocateValues, checkSize } from "./memory.js";
import { count, show } from "./words.js";

type Series = ArrayLike<number | null>;

/** `[curve][time]`, `[curve][component][time]`, or the same order in one flat array. */
export type Values = readonly Series[] | readonly (readonly Series[])[] | Float64Array;

export interface FlatValues {
  values: Float64Array;
  curves: number;
  components: number;
  times: number;
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

function noCurves(): MidcurveError {
  return new MidcurveError("no-curves", "values holds no curves. Give at least one, with at least one value.");
}

function listAt(place: string, value: unknown, length?: number, item = "value"): ArrayLike<unknown> {
  if (!isList(value)) {
    throw new MidcurveError(
      "invalid-values",
      `${place} is ${show(value)}, but it must be an array. Order the values as [curve][time] or [curve][component][time].`,
    );
  }
  if (length !== undefined && value.length !== length) {
    throw new MidcurveError(
      "invalid-values",
      `${place} has ${count(value.length, item)}, but the first has ${length}. Put all curves on one grid, ` +
        "or use fromRecords for curves with times of their own.",
    );
  }
  return value;
}

/** Copies nested arrays into one flat array; null becomes NaN. */
export function flattenNested(input: unknown): FlatValues {
  const curves = listAt("values", input);
  if (curves.length === 0) throw noCurves();
  const first = listAt("values[0]", curves[0]);
  const nested = isList(first[0]);
  const components = nested ? first.length : 1;
  const times = nested ? (first[0] as Series).length : first.length;
  if (times === 0) throw noCurves();

  const values = allocateValues(curves.length * components * times);
  let at = 0;
  for (let i = 0; i < curves.length; i++) {
    const curve = nested ? listAt(`values[${i}]`, curves[i], components, "component") : [curves[i]];
    for (let k = 0; k < components; k++) {
      const place = nested ? `values[${i}][${k}]` : `values[${i}]`;
      const series = listAt(place, curve[k], times);
      for (let j = 0; j < times; j++) {
        const value = series[j];
        if (typeof value !== "number" && value !== null) {
          throw new MidcurveError("invalid-values", `${place}[${j}] is ${show(value)}. Convert it to a number.`);
        }
        values[at++] = value ?? Number.NaN;
      }
    }
  }
  return { values, curves: curves.length, components, times };
}

/** Works out the shape of an array that is flat already. It is not copied: that would cost more than a solve. */
export function shapeFlat(values: Float64Array, times: number | undefined, components: number): FlatValues {
  if (values.length === 0) throw noCurves();
  checkSize(values.length);
  if (times === undefined) {
    throw new MidcurveError("invalid-time", "values is a flat array, so give time to say how long each curve is.");
  }
  const curves = values.length / (times * components);
  if (!Number.isInteger(curves)) {
    throw new MidcurveError(
      "invalid-values",
      `values has ${count(values.length, "number")}, which is not a whole number of curves of ` +
        `${count(components, "component")} × ${count(times, "time")}. Check time and components.`,
    );
  }
  return { values, curves, components, times };
}
