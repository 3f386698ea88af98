import { MidcurveError } from "../../sample/error.js";
import { MAX_VALUES } from "../../sample/memory.js";
import { checkChoice, checkOption, checkWholeNumber } from "../../sample/options.js";
import type { Note } from "../../sample/sample.js";
import { count, thousands } from "../../sample/words.js";
import { affordable, solvingWork } from "../effort.js";
import { checkedSeed } from "../random.js";
import { checkResampling, SHARE_DRAWN } from "../resample.js";
import type { BandOptions } from "./result.js";

export const DEFAULT_LEVEL = 0.95;
export const LEVELS = "from 0.5 to 0.999, such as 0.95";

const USUAL_RESAMPLES = 1000;
const BUDGET = 15e9;

export function isLevel(level: unknown): boolean {
  return typeof level === "number" && level >= 0.5 && level <= 0.999;
}

export function checkBandOptions(options: BandOptions): void {
  const { estimator, level = DEFAULT_LEVEL, resamples, seed } = options;
  checkChoice("estimator", estimator, ["median", "mean"]);
  checkOption("level", level, isLevel(level), LEVELS);
  checkWholeNumber("resamples", resamples, resamplesLeaving(1, level));
  checkedSeed(seed);
  checkResampling(options);
}

/** How many resamples to take, and a note if the sample's size cut them short. */
export function resamplesFor(
  curves: number,
  width: number,
  p: number,
  { level = DEFAULT_LEVEL, resamples: given }: BandOptions,
): { resamples: number; notes: Note[] } {
  const least = resamplesLeaving(10, level);
  const usual = Math.max(USUAL_RESAMPLES, least);
  const resamples = given ?? affordable(BUDGET, solvingWork(SHARE_DRAWN * curves, width, p), least, usual);
  checkRoom(resamples, width);
  if (given !== undefined || resamples === usual) return { resamples, notes: [] };
  const message =
    `To bound the work, the band rests on ${count(resamples, "resample")} rather than ${thousands(usual)}. ` +
    "Ask for more with --resamples.";
  return { resamples, notes: [{ code: "work-bounded", level: "info", message }] };
}

/** Enough for `outside` of them to fall outside a band of this level, and to measure a standard error. */
function resamplesLeaving(outside: number, level: number): number {
  return Math.max(20, Math.round(outside / (1 - level)));
}

function checkRoom(resamples: number, width: number): void {
  if (resamples * width <= MAX_VALUES) return;
  throw new MidcurveError(
    "too-large",
    `${count(resamples, "resample")} of ${count(width, "value")} are more than the limit of ` +
      `${thousands(MAX_VALUES)} values. Use fewer resamples or a coarser grid.`,
  );
}
