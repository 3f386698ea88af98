import type { Note } from "../../sample/sample.js";
import { count, list, show, thousands } from "../../sample/words.js";
import { FEWEST_CURVES } from "./judge.js";
import type { Outliers, ScoredCurve } from "./result.js";

type Findings = Omit<Outliers, "notes">;

/** The fewest curves on which the rates of detection and false alarms were measured. */
const ENOUGH_CURVES = 30;
/** More outliers than this are a second kind of curve rather than accidents. */
const MANY_OUTLIERS = 0.15;
const MOST_NAMED = 3;

/** What a reader should know before trusting the flags. `isOwnReference`: the curves were judged among themselves. */
export function notesOn(findings: Findings, isOwnReference: boolean): Note[] {
  const outliers = findings.curves.filter(({ outlier }) => outlier);
  return [...sizeNotes(findings), ...(isOwnReference ? mixtureNotes(findings, outliers) : []), ...gapNotes(outliers)];
}

function sizeNotes({ clusters, boxplot }: Findings): Note[] {
  const fewest = Math.min(...clusters.map(({ size }) => size));
  if (fewest < FEWEST_CURVES) {
    const message = `Nothing is flagged: it takes ${FEWEST_CURVES} curves to tell what is usual, not ${fewest}.`;
    return [{ code: "too-few-curves", level: "warning", message }];
  }
  const notes: Note[] = [];
  if (fewest < ENOUGH_CURVES) {
    const message = `What is usual was learnt from only ${fewest} curves, so the flags are less sure.`;
    notes.push({ code: "few-curves", level: "info", message });
  }
  if (!boxplot) {
    const message = "There is no functional boxplot: at some times, too few central curves have a value.";
    notes.push({ code: "no-boxplot", level: "info", message });
  }
  return notes;
}

function mixtureNotes({ curves, clusters }: Findings, outliers: ScoredCurve[]): Note[] {
  if (clusters.length > 1 || curves.length < ENOUGH_CURVES || outliers.length <= MANY_OUTLIERS * curves.length)
    return [];
  const message =
    `${thousands(outliers.length)} of ${count(curves.length, "curve")} are flagged. ` +
    "If the sample mixes kinds of curve, -k auto judges each against its own.";
  return [{ code: "many-outliers", level: "info", message }];
}

function gapNotes(outliers: ScoredCurve[]): Note[] {
  const ids = outliers.filter(({ filled }) => filled).map(({ id }) => show(id));
  if (ids.length === 0) return [];
  const message = `Filled gaps may be the cause of ${count(ids.length, "outlier")}: ${list(ids, MOST_NAMED)}.`;
  return [{ code: "filled-outliers", level: "info", message }];
}
