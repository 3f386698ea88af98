import { type StudyOptions, study } from "../../analysis/study/study.js";
import { type SampleLike, toSample } from "../../sample/create.js";
import { checkPlotOptions } from "../plots/panels.js";
import { renderPage } from "./page.js";

export interface ReportOptions extends StudyOptions {
  /** In place of the usual one. */
  title?: string;
}

/**
 * The page that `midcurve report` writes: one HTML document that needs nothing else, with the verdict, the pictures,
 * the table of curves and the certificate. It runs `compare`, `bootstrap` and `findOutliers` with these options.
 *
 * @example
 * const page = createReport([[1, 2, 4], [2, 3, 5], [9, 9, 9]], { title: "Three curves" });
 * page.includes("<h1>Three curves</h1>"); // true
 */
export function createReport(input: SampleLike, options: ReportOptions = {}): string {
  const { title, ...studyOptions } = options;
  checkPlotOptions({ title });
  const sample = toSample(input);
  return renderPage([{ sample, result: study(sample, studyOptions) }], { title });
}
