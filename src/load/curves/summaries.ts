import { list, show } from "../../sample/words.js";
import type { Log } from "../log.js";
import { indexes } from "../numeric.js";
import { isNearSummary, isSummary, isSummaryPhrase } from "../table/vocabulary.js";
import type { Curves } from "./curves.js";

/** The positions of the ids that are not totals, means and the like. Those that are get a note. */
export function withoutSummaries(ids: readonly string[], log: Log): number[] {
  const summaries = new Set(indexes(ids.length).filter((at) => isSummary(ids[at])));
  let edge = ids.length;
  while (edge > 0 && [isSummary, isSummaryPhrase, isNearSummary].some((test) => test(ids[edge - 1]))) edge--;
  const last = ids.slice(edge);
  if (edge > 1 && (last.length > 1 || last.some(isSummaryPhrase)))
    for (let at = edge; at < ids.length; at++) summaries.add(at);
  if (summaries.size === 0 || ids.length - summaries.size < 2) return indexes(ids.length);

  const names = [...summaries].map((at) => ids[at]);
  for (const id of names) log.leftOut.push({ id, reason: "a total or summary of the others" });
  log.note("summaries-left-out", `Left out as totals or summaries, not curves: ${list(names.map(show), 5)}.`);
  return indexes(ids.length).filter((at) => !summaries.has(at));
}

/** Whether item `suspect` of each line is the sum or the mean of the line's other items, to within their rounding. */
function summarises(
  lines: number,
  items: number,
  suspect: number,
  valueAt: (line: number, item: number) => number,
): string | undefined {
  let kinds = lines >= 3 && items >= 4 ? ["sum", "mean"] : [];
  let varies = false;
  for (let line = 0; line < Math.min(lines, 200) && kinds.length > 0; line++) {
    let [sum, present] = [0, 0];
    const value = valueAt(line, suspect);
    for (let item = 0; item < items; item++) {
      const other = valueAt(line, item);
      if (item === suspect || Number.isNaN(other)) continue;
      sum += other;
      present++;
      varies ||= Math.abs(other - value) > 0.05 * Math.abs(value);
    }
    kinds = kinds.filter((kind) => Math.abs(value - (kind === "sum" ? sum : sum / present)) <= 0.002 * Math.abs(value));
  }
  return varies ? kinds[0] : undefined;
}

/** Totals that no name gives away. A nameless one is left out; a named one might be real, so it gets a warning. */
export function findUnnamedTotal({ values, ids, times, scale, components }: Curves, log: Log): number | undefined {
  const width = times.length * components.length;
  if (scale.kind === "label" && components.length === 1) {
    const kind = summarises(ids.length, width, width - 1, (curve, time) => values[curve * width + time]);
    if (kind) log.warn("possible-total", `The last column is the ${kind} of the others. Leave it out with --value.`);
  }
  for (const suspect of [ids.length - 1, 0]) {
    const kind = summarises(width, ids.length, suspect, (time, curve) => values[curve * width + time]);
    if (!kind) continue;
    if (ids[suspect] !== "") {
      log.warn(
        "possible-total",
        `${show(ids[suspect])} is the ${kind} of the other curves. If it is not a curve itself, remove it.`,
      );
      return undefined;
    }
    log.leftOut.push({ id: "", reason: `the ${kind} of the others` });
    log.note("summaries-left-out", `Left out a row without a name, because it is the ${kind} of the others.`);
    return suspect;
  }
  return undefined;
}
