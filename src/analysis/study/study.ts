import type { OnProgress } from "../../engine/tasks.js";
import { type Note, type Sample, widthOf } from "../../sample/sample.js";
import { bootstrap } from "../bootstrap/bootstrap.js";
import type { Band } from "../bootstrap/result.js";
import { compare } from "../compare/compare.js";
import type { CompareOptions, Comparison } from "../compare/result.js";
import { affordable, solvingWork } from "../effort.js";
import { findOutliers } from "../outliers/find.js";
import type { OutlierOptions, Outliers } from "../outliers/result.js";
import { checkResampling } from "../resample.js";

export interface StudyOptions extends CompareOptions, Pick<OutlierOptions, "threshold" | "k"> {}

/** All that a report shows of one sample. */
export interface Study {
  comparison: Comparison;
  /** Of the functional median, at 95%. Null, with a note, when there are too few curves. */
  band: Band | null;
  outliers: Outliers;
  /** The sample's, then those of every part. */
  notes: readonly Note[];
}

export const STUDY_OPTIONS = ["p", "tolerance", "maxIterations", "threshold", "k", "block", "seed", "onProgress"];
const STAGES = 3;
/** The band is one part of many here, so it gets less work than when it is asked for alone. */
const BAND_BUDGET = 3e9;
const RESAMPLES = { fewest: 200, usual: 500 };

export function study(sample: Sample, options: StudyOptions = {}): Study {
  checkResampling(options);
  const { threshold, k, onProgress, ...resampling } = options;
  const stage = (index: number): OnProgress | undefined =>
    onProgress && ((done, total) => onProgress(100 * index + Math.floor((100 * done) / total), 100 * STAGES));

  const outliers = findOutliers(sample, { p: options.p, seed: options.seed, threshold, k, onProgress: stage(0) });
  const comparison = compare(sample, { ...resampling, onProgress: stage(1) });
  const { band, notes } = bandOf(sample, { ...resampling, p: comparison.p, onProgress: stage(2) });
  const all = [...sample.notes, ...comparison.notes, ...notes, ...outliers.notes];
  return { comparison, band, outliers, notes: [...new Map(all.map((note) => [note.message, note])).values()] };
}

function bandOf(sample: Sample, options: CompareOptions & { p: number }): Pick<Study, "band" | "notes"> {
  const work = solvingWork(sample.ids.length, widthOf(sample), options.p);
  const resamples = affordable(BAND_BUDGET, work, RESAMPLES.fewest, RESAMPLES.usual);
  const { band, notes } = bootstrap(sample, { ...options, resamples });
  if (!band || resamples === RESAMPLES.usual) return { band, notes };
  const message = `To bound the work, the band rests on ${resamples} resamples rather than ${RESAMPLES.usual}.`;
  return { band, notes: [...notes, { code: "work-bounded", level: "info", message }] };
}
