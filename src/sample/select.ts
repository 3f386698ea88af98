import { assembleSample } from "./assemble.js";
import { allocateValues } from "./memory.js";
import { curveOf, type Note, type Sample, widthOf } from "./sample.js";
import { checkValues } from "./values.js";
import { count, list } from "./words.js";

/** A sample of some of another's curves, without the times at which those have only holes. */
export function selectCurves(sample: Sample, curves: readonly number[]): Sample {
  const { values: _values, weights, timeWeights, scales, reading: _reading, ...rest } = sample;
  const { time, labels, components, dates, filled, attributes } = sample;
  const pick = <T>(items: ArrayLike<T>, places = curves): T[] => places.map((place) => items[place]);
  const kept = observedTimes(sample, curves);
  const values = copyValues(sample, curves, kept);
  const shape = { values, curves: curves.length, components: components.length, times: kept.length };
  const last = time.length - 1;
  return assembleSample({
    ...rest,
    values,
    complete: sample.complete || checkValues(shape, true),
    ids: pick(sample.ids),
    weights: pick(weights),
    time: pick(time, kept),
    labels: pick(labels, kept),
    end: sample.quadrature === "step" ? time[last] + timeWeights[last] : undefined,
    standardize: scales !== undefined,
    dates: dates && Float64Array.from(pick(dates)),
    filled: filled && Uint32Array.from(pick(filled)),
    attributes: attributes?.map(({ name, values: texts }) => ({ name, values: pick(texts) })),
    notes: notesOn(labels, kept),
  });
}

/** The times at which every component has a value in some curve. */
function observedTimes(sample: Sample, curves: readonly number[]): number[] {
  const { time, components, complete, values } = sample;
  const width = widthOf(sample);
  const isObserved = (j: number): boolean =>
    components.every((_, k) => curves.some((i) => !Number.isNaN(values[i * width + k * time.length + j])));
  return [...time.keys()].filter((j) => complete || isObserved(j));
}

function copyValues(sample: Sample, curves: readonly number[], kept: readonly number[]): Float64Array {
  const times = sample.time.length;
  const columns = sample.components.flatMap((_, k) => kept.map((j) => k * times + j));
  const values = allocateValues(curves.length * columns.length);
  curves.forEach((curve, i) => {
    const source = curveOf(sample, curve);
    values.set(kept.length === times ? source : columns.map((column) => source[column]), i * columns.length);
  });
  return values;
}

function notesOn(labels: readonly string[], kept: readonly number[]): Note[] {
  const isKept = new Set(kept);
  const removed = labels.filter((_, j) => !isKept.has(j));
  if (removed.length === 0) return [];
  const message = `Removed ${count(removed.length, "time")} that no curve has: ${list(removed, 5)}.`;
  return [{ code: "times-removed", level: "info", message }];
}
