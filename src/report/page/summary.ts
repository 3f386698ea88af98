import type { Study } from "../../analysis/study/study.js";
import { count, list } from "../../sample/words.js";
import { joinLines, type Screen, shorten, wrap } from "../text.js";

const MOST_NAMED = 3;
const LONGEST_NAME = 24;

/** For a terminal: the page's verdict and its outliers. */
export function studySummary(study: Study, screen: Screen): string {
  const sentences = [study.comparison.verdict.summary, `${studyHeadline(study)}.`];
  return joinLines(sentences.flatMap((sentence) => wrap(sentence, screen.width)));
}

export function studyHeadline(study: Study): string {
  const flagged = study.outliers.curves.filter(({ outlier }) => outlier).length;
  return flagged > 0 ? `${count(flagged, "outlier")}: ${outlierNames(study)}` : "No outliers";
}

/** "1997, 1983, 1998 and 2 more" */
export function outlierNames({ outliers }: Study): string {
  return list(
    outliers.curves.flatMap(({ id, outlier }) => (outlier ? shorten(id, LONGEST_NAME) : [])),
    MOST_NAMED,
  );
}
