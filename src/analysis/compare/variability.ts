import { runTasks, type Task } from "../../engine/tasks.js";
import { count } from "../../sample/words.js";
import { dependenceNotes } from "../dependence.js";
import { affordable } from "../effort.js";
import {
  FEWEST_UNITS,
  type Resampling,
  resampleWeights,
  SHARE_DRAWN,
  tooFewToResample,
  unitsOf,
  weightedRows,
} from "../resample.js";
import {
  type Baseline,
  boundedNote,
  mapEstimators,
  type Outcome,
  refit,
  refitWork,
  type Setting,
} from "./estimators.js";
import type { ByEstimator, Separation, Variability } from "./result.js";
import { movementOf, pool, sizeOf, subtract } from "./separation.js";

const USUAL_RESAMPLES = 199;
const FEWEST_RESAMPLES = 39;
const FEWEST_DRAWS = 100;
const CONFIDENCE = 0.95;

/** How far one resample moves each estimator, and the difference between the two medians. */
export const variabilityTask: Task<Baseline & Resampling, number, [ByEstimator<Separation>, number]> = {
  name: "variability",
  run(shared, index) {
    const { sample, p, curves } = shared;
    const moved = refit(shared, resampleWeights(shared, index));
    const change = subtract(subtract(moved.functional, curves.functional), subtract(moved.pointwise, curves.pointwise));
    return [movementOf(shared, moved), sizeOf(sample, p, change).distance];
  },
};

/** Each estimator's bootstrap error, and whether the medians are further apart than sampling would put them. */
export function measureVariability(baseline: Baseline, setting: Setting): Outcome<Variability> {
  const { sample, p, curves } = baseline;
  const { block, seed } = setting;
  const units = unitsOf(sample, block);
  if (units < FEWEST_UNITS) return [null, [tooFewToResample(sample, block, "sampling error")]];
  const rows = weightedRows(sample);
  const { draws, resamples } = planOf(baseline, rows.length, setting);
  const shared = { ...baseline, rows, draws, block, seed };
  const indices = Array.from({ length: resamples }, (_, index) => index);
  const results = runTasks(variabilityTask, shared, indices, setting.onProgress);

  // Errors fall as the root of the number of curves, and resamples vary a little less than samples do.
  const factor = Math.sqrt(((draws / rows.length) * units) / (units - 1));
  const error = mapEstimators(curves, (_, name) =>
    pool(
      results.flatMap(([movement]) => movement[name] ?? []),
      factor,
    ),
  );
  const changes = Float64Array.from(results, ([, change]) => change).sort();
  const noise = factor * changes[Math.round(CONFIDENCE * (resamples + 1)) - 1];
  const exceedsNoise = sizeOf(sample, p, subtract(curves.functional, curves.pointwise)).distance > noise;

  const notes = dependenceNotes(shared, curves.functional);
  const scope = `sampling error comes from ${count(resamples, "resample")} of ${count(draws, "curve")}`;
  if (draws < rows.length) notes.push(boundedNote(`${scope}, scaled to the whole sample`));
  else if (resamples < USUAL_RESAMPLES) notes.push(boundedNote(scope));
  return [{ resamples, draws, block, error, noise, exceedsNoise }, notes];
}

/** Smaller resamples come first, then fewer. Unequal weights and blocks need more draws to tell as much. */
function planOf(baseline: Baseline, curves: number, { budget, block }: Setting): { draws: number; resamples: number } {
  const work = (draws: number): number => refitWork(baseline, Math.min(draws, SHARE_DRAWN * curves));
  const fewest = Math.ceil((Math.max(FEWEST_DRAWS, FEWEST_UNITS * block) * curves) / unitsOf(baseline.sample, 1));
  const isAffordable = USUAL_RESAMPLES * work(curves) <= budget;
  const workOfDraw = (USUAL_RESAMPLES * refitWork(baseline, curves)) / curves;
  const draws = isAffordable ? curves : affordable(budget, workOfDraw, fewest, curves);
  return { draws, resamples: affordable(budget, work(draws), FEWEST_RESAMPLES, USUAL_RESAMPLES) };
}
