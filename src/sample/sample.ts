/** How much time each value stands for: 1, half the way to its neighbours, or the time to the next. */
export type Quadrature = "equal" | "trapezoid" | "step";

/** The cycle that a long series was cut into: a calendar unit, or a length in the time column's units. */
export type Period = "day" | "week" | "year" | number;

/** Something that was decided, changed or left out on the way to a result. */
export interface Note {
  /** Stable, in kebab case. */
  code: string;
  message: string;
  /** A warning means that the result may not be what was wanted. */
  level: "info" | "warning";
}

/** What the grid's numbers mean. */
export interface Axis {
  /** A heading for the grid: the time column's name, or a word such as "time". */
  name: string;
  /**
   * - `number`: the times as given.
   * - `date`: days since 1970-01-01, by the wall clock.
   * - `cycle`: positions in a day, week or year; the labels name them.
   * - `label`: plain names, numbered from 0.
   */
  kind: "number" | "date" | "cycle" | "label";
}

/** How a file became a sample. */
export interface Reading {
  /** One line: "215 days × 48 times, from timestamp and value". */
  summary: string;
  /** Every choice made, in order: `{ topic: "separator", value: "semicolon" }`. */
  decisions: { topic: string; value: string }[];
  leftOut: { id: string; reason: string }[];
  /** Command-line arguments that give this same reading with nothing left to detect. */
  flags: string[];
}

/** A column that says which group each curve is in. */
export interface Attribute {
  name: string;
  /** One per curve. */
  values: readonly string[];
}

/** Validated curves on one grid. Make one with `createSample` or a loader, and treat it as read-only. */
export interface Sample {
  /** Every value, ordered [curve][component][time]. NaN marks a hole, and only when `complete` is false. */
  readonly values: Float64Array;
  readonly complete: boolean;
  readonly ids: readonly string[];
  /** One per curve; they sum to 1. */
  readonly weights: Float64Array;
  readonly components: readonly string[];
  /** With `standardize`: what each component is divided by while solving. */
  readonly scales?: readonly number[];
  readonly time: readonly number[];
  /** The grid as a person reads it. */
  readonly labels: readonly string[];
  readonly axis: Axis;
  readonly quadrature: Quadrature;
  /** How much time each point of the grid stands for. */
  readonly timeWeights: Float64Array;
  /** Set when the curves were cut from a long series. */
  readonly period?: Period;
  /** When curves are days, weeks or years: each one's first date, in days since 1970-01-01. */
  readonly dates?: Float64Array;
  /** How many of each curve's values were filled in rather than read. */
  readonly filled?: Uint32Array;
  /** The columns of the `by` option. */
  readonly attributes?: readonly Attribute[];
  readonly notes: readonly Note[];
  readonly reading?: Reading;
}

/** How many values one curve has. */
export function widthOf(sample: Sample): number {
  return sample.components.length * sample.time.length;
}

/** A view of one curve, ordered [component][time]. */
export function curveOf(sample: Sample, index: number): Float64Array {
  const width = widthOf(sample);
  return sample.values.subarray(index * width, (index + 1) * width);
}
