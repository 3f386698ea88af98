import { findCentre } from "../../engine/centre.js";
import { geometryOf, type Power } from "../../engine/problem.js";
import { weightedMedian } from "../../engine/select.js";
import { allocateValues } from "../../sample/memory.js";
import { curveOf, type Sample, widthOf } from "../../sample/sample.js";
import { toShares } from "../../sample/weights.js";
import type { Random } from "../random.js";
import { weightedRows } from "../resample.js";

/** The curves to partition, and how they are measured. */
export interface Space {
  sample: Sample;
  p: number;
  power: Power;
  /** Each curve's share of the objective: its weight and, with holes, its coverage. */
  shares: Float64Array;
  /** The whole sample's L² centre. It stands in at times that no member of a cluster has. */
  overall: Float64Array;
}

export function spaceOf(sample: Sample, p: number, power: Power): Space {
  const overall = findCentre(sample, { p: 2, power, tolerance: 1e-4 }).curve;
  return { sample, p, power, shares: sharesOf(sample), overall };
}

/** At most `most` curves that stand for them all, every one with weight. They have no names or dates. */
export function pilotOf(space: Space, most: number, random: Random): Space {
  const { sample } = space;
  const rows = weightedRows(sample);
  if (rows.length === sample.ids.length && rows.length <= most) return space;
  const picks = rows.length <= most ? new Map(Array.from(rows, (row) => [row, sample.weights[row]])) : new Map();
  if (picks.size === 0) drawByWeight(sample.weights, most, random, picks);
  const width = widthOf(sample);
  const values = allocateValues(picks.size * width);
  for (const [i, row] of [...picks.keys()].entries()) values.set(curveOf(sample, row), i * width);
  const { dates, filled, attributes, ...common } = sample;
  const ids = Array.from(picks.keys(), String);
  const pilot = { ...common, values, ids, weights: toShares(Float64Array.from(picks.values())) };
  return { ...space, sample: pilot, shares: sharesOf(pilot) };
}

/** The weighted median of the values; 0 when none has weight. */
export function medianOf(values: Float64Array, weights: Float64Array): number {
  const counts = (_: number, i: number): boolean => weights[i] > 0;
  const kept = values.filter(counts);
  return kept.length > 0 ? weightedMedian(kept, weights.filter(counts)) : 0;
}

/** One curve from each of `draws` equal slices of the weight; at random within it, or a weekly pattern could alias. */
function drawByWeight(weights: Float64Array, draws: number, random: Random, picks: Map<number, number>): void {
  for (let draw = 0, row = 0, passed = weights[0]; draw < draws; draw++) {
    const target = (draw + random.uniform()) / draws;
    while (passed <= target && row < weights.length - 1) passed += weights[++row];
    picks.set(row, (picks.get(row) ?? 0) + 1);
  }
}

function sharesOf(sample: Sample): Float64Array {
  const { coverage } = geometryOf(sample);
  return coverage ? toShares(sample.weights.map((weight, i) => weight * coverage[i])) : sample.weights;
}
