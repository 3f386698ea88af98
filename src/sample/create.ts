import { assembleSample } from "./assemble.js";
import { MidcurveError } from "./error.js";
import { flattenNested, isList, shapeFlat, type Values } from "./flatten.js";
import { checkChoice, checkOption, checkOptionNames } from "./options.js";
import { QUADRATURES } from "./quadrature.js";
import type { Quadrature, Sample } from "./sample.js";
import { checkValues } from "./values.js";
import { count, show } from "./words.js";

export interface SampleInput {
  /** A flat array is used in place, not copied, so leave it unchanged while the sample is in use. */
  values: Values;
  /** Increasing. Default: 0, 1, 2, … */
  time?: ArrayLike<number>;
  /** With `step` quadrature, when the last value ends. Default: it lasts as long as the one before. */
  end?: number;
  /** Default: `trapezoid` when `time` is given, else `equal`. */
  quadrature?: Quadrature;
  /** One per curve, 0 or more. They are scaled to sum to 1. */
  weights?: ArrayLike<number>;
  /** The curves' names. Default: "1", "2", … */
  ids?: readonly (string | number)[];
  /** The components' names. With a flat array they also say how many there are. */
  components?: readonly string[];
  /** Divide each component by a robust spread while solving. Results come back in the original units. */
  standardize?: boolean;
  /** With `ignore`, NaN and null are holes, and each curve is compared only where it has values. Default: `error`. */
  missing?: "error" | "ignore";
}

/** What the estimators take: a sample, or the nested arrays that would make one. */
export type SampleLike = Sample | Exclude<Values, Float64Array>;

const FIELDS = ["values", "time", "end", "quadrature", "weights", "ids", "components", "standardize", "missing"];

/**
 * Checks curves that share one grid, and packs them for the estimators. The input is never modified.
 *
 * @example
 * const sample = createSample({ values: [[1, 2, 4], [2, 3, 5], [9, 9, 9]], time: [0, 1, 3] });
 * sample.timeWeights; // 0.5, 1.5, 1
 */
export function createSample(input: SampleInput): Sample {
  checkOptionNames(input, FIELDS);
  checkChoice("quadrature", input.quadrature, QUADRATURES);
  checkChoice("missing", input.missing, ["error", "ignore"]);
  const given = input.time === undefined ? undefined : checkedTime(input.time);
  const flat =
    input.values instanceof Float64Array
      ? shapeFlat(input.values, given?.length, input.components?.length || 1)
      : flattenNested(input.values);
  if (given && given.length !== flat.times) {
    throw new MidcurveError(
      "invalid-time",
      `time has ${count(given.length, "number")}, but each curve has ${count(flat.times, "value")}. Give one each.`,
    );
  }
  const complete = checkValues(flat, input.missing === "ignore");

  const time = given ?? Array.from({ length: flat.times }, (_, j) => j);
  return assembleSample({
    values: flat.values,
    complete,
    ids: namesOf("ids", input.ids, flat.curves, (i) => `${i + 1}`),
    components: namesOf("components", input.components, flat.components, (k) =>
      flat.components === 1 ? "value" : `value${k + 1}`,
    ),
    time,
    labels: time.map(String),
    axis: { name: "time", kind: "number" },
    quadrature: input.quadrature ?? (given ? "trapezoid" : "equal"),
    end: input.end,
    weights: input.weights,
    standardize: input.standardize,
    notes: [],
  });
}

export function toSample(input: SampleLike): Sample {
  if (Array.isArray(input)) return createSample({ values: input });
  if ((input as Sample | undefined)?.timeWeights instanceof Float64Array) return input as Sample;
  const remedy =
    input instanceof Promise
      ? "Await it first."
      : "Pass an array of curves, or use createSample, fromRecords or fromDataFrame.";
  throw new MidcurveError("invalid-values", `Expected a sample, but got ${show(input)}. ${remedy}`);
}

function checkedTime(input: ArrayLike<number>): number[] {
  if (!isList(input)) throw new MidcurveError("invalid-time", `time is ${show(input)}. Give an array of numbers.`);
  const time = new Array<number>(input.length);
  for (let j = 0; j < time.length; j++) {
    time[j] = input[j];
    if (!Number.isFinite(time[j])) {
      throw new MidcurveError("invalid-time", `time[${j}] is ${show(time[j])}. Use a finite number.`);
    }
    if (j > 0 && time[j] <= time[j - 1]) {
      throw new MidcurveError(
        "invalid-time",
        `time[${j}] is ${time[j]}, which is not after ${time[j - 1]}. Sort the times and merge repeated ones.`,
      );
    }
  }
  return time;
}

function namesOf(field: string, given: unknown, length: number, fallback: (index: number) => string): string[] {
  if (given === undefined) {
    const names = new Array<string>(length);
    for (let i = 0; i < length; i++) names[i] = fallback(i);
    return names;
  }
  checkOption(field, given, isList(given) && given.length === length, `an array of ${count(length, "name")}`);
  return Array.from(given as ArrayLike<unknown>, String);
}
