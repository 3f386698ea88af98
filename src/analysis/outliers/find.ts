import { byComponent, checkedP } from "../../engine/fit.js";
import { type SampleLike, toSample } from "../../sample/create.js";
import { checkOption, checkOptionNames } from "../../sample/options.js";
import { bandDepths } from "../depth/band-depth.js";
import { boxplotOf } from "../depth/boxplot.js";
import { DEFAULT_THRESHOLD, FEWEST_CURVES, judge } from "./judge.js";
import { learn } from "./model.js";
import { notesOn } from "./notes.js";
import type { OutlierOptions, Outliers } from "./result.js";

/**
 * Ranks curves by how unusual they are against the functional median, and flags those of an odd level, an odd shape or
 * with a short burst. Also gives modified band depth and the functional boxplot, as `fda::fbplot` in R.
 *
 * @example
 * const curves = [[1, 2, 3], [2, 3, 3], [1, 3, 4], [2, 2, 4], [1, 2, 4], [31, 32, 33]];
 * const [first] = findOutliers(curves).curves;
 * first.id; // "6"
 * first.kinds; // ["level"]
 */
export function findOutliers(input: SampleLike, options: OutlierOptions = {}): Outliers {
  checkOptionNames(options, ["p", "threshold", "onProgress"]);
  const { threshold = DEFAULT_THRESHOLD, onProgress } = options;
  checkOption("threshold", threshold, Number.isFinite(threshold) && threshold > 0, "a positive number, such as 3.5");
  const sample = toSample(input);
  const p = checkedP(options.p);
  const model = learn(sample, p);
  const curves = judge(sample, model, threshold);
  const depths = bandDepths(sample, onProgress);
  for (const curve of curves) curve.depth = depths[curve.index];
  const result = {
    p,
    threshold,
    time: sample.time.slice(),
    labels: sample.labels.slice(),
    components: sample.components.slice(),
    curves: curves.sort((a, b) => b.score - a.score || b.distance - a.distance),
    clusters: model.clusters.map(({ median, size }) => ({ values: byComponent(sample, median), size })),
    boxplot: model.clusters[0].size < FEWEST_CURVES ? undefined : boxplotOf(sample, depths),
  };
  return { ...result, notes: [...sample.notes, ...notesOn(result, sample)] };
}
