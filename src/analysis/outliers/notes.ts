import type { Note, Sample } from "../../sample/sample.js";
import { count, list, show, thousands } from "../../sample/words.js";
import { FEWEST_CURVES } from "./judge.js";
import type { Outliers } from "./result.js";

/** The fewest curves on which the rates of detection and false alarms were measured. */
const ENOUGH_CURVES = 30;
/** More outliers than this are a second kind of curve rather than accidents. */
const MANY_OUTLIERS = 0.15;
const MOST_NAMED = 3;

/** What a reader should know before trusting the flags. `history` is what they were learnt from. */
export function notesOn({ curves, clusters, boxplot }: Omit<Outliers, "notes">, history: Sample): Note[] {
  const notes: Note[] = [];
  const add = (level: Note["level"], code: string, message: string): number => notes.push({ code, message, level });
  const fewest = Math.min(...clusters.map(({ size }) => size));
  const outliers = curves.filter(({ outlier }) => outlier);
  const filled = outliers.filter((curve) => curve.filled).map(({ id }) => show(id));

  if (fewest < FEWEST_CURVES) {
    const need = `it takes ${FEWEST_CURVES} curves to tell what is usual`;
    add("warning", "too-few-curves", `Nothing is flagged and there is no boxplot: ${need}, not ${fewest}.`);
  } else if (fewest < ENOUGH_CURVES) {
    add("info", "few-curves", `What is usual was learnt from only ${fewest} curves, so the flags are less sure.`);
  }
  if (!boxplot && fewest >= FEWEST_CURVES) {
    add("info", "no-boxplot", "There is no functional boxplot: at some times, too few central curves have a value.");
  }
  if (
    curves.length >= ENOUGH_CURVES &&
    outliers.length > MANY_OUTLIERS * curves.length &&
    curves[0].depth !== undefined
  ) {
    const share = `${thousands(outliers.length)} of ${count(history.ids.length, "curve")} are flagged`;
    add("info", "many-outliers", `${share}. If the sample mixes kinds of curve, -k auto judges each against its own.`);
  }
  if (filled.length > 0) {
    const names = list(filled, MOST_NAMED);
    add(
      "info",
      "filled-outliers",
      `Gaps were filled in ${count(filled.length, "outlier")} (${names}), which may be the cause.`,
    );
  }
  return notes;
}
