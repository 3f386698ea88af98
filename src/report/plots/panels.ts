import { toSample } from "../../sample/create.js";
import { MidcurveError } from "../../sample/error.js";
import { nameOfKey } from "../../sample/group-key.js";
import { checkOption, checkOptionNames } from "../../sample/options.js";
import { count, thousands } from "../../sample/words.js";
import type { Panel } from "../panel.js";
import { type Figure, standaloneSvg } from "./drawing/figure.js";

/** One result with its sample, or one for each group. */
export type Panels<Result> = Panel<Result> | readonly Panel<Result>[];

export interface PlotOptions {
  /** In place of the usual one. */
  title?: string;
}

/** What a plot needs of a result: the function that gives it, and a field that only such a result has. */
interface Expected {
  source: string;
  field: string;
}

/** More small multiples than this are too many to take in. */
export const MOST_CHARTS = 24;

export function checkedPanels<Result>(input: Panels<Result>, { source, field }: Expected): Panel<Result>[] {
  const panels: Panel<Result>[] = Array.isArray(input) ? input : [input];
  const fits = (panel: Panel<Result>): boolean => Boolean(panel?.sample) && field in Object(panel.result);
  if (panels.length === 0 || !panels.every(fits)) {
    const problem = `Expected { sample, result } with the result of ${source}, or an array of them.`;
    throw new MidcurveError("invalid-values", problem);
  }
  const checked = panels.map((panel) => ({ ...panel, sample: toSample(panel.sample) }));
  if (checked.every(({ sample }) => sample.components.length === checked[0].sample.components.length)) return checked;
  throw new MidcurveError("invalid-values", "The samples have different components. Plot each by itself.");
}

/** Throws unless a result's curve and its count of curves are those of the sample. */
export function checkSameSample({ sample }: Panel<unknown>, values: number[][], curves = sample.ids.length): void {
  const shapeOf = (...sizes: number[]): string =>
    ["curve", "component", "time"].map((noun, i) => count(sizes[i], noun)).join(" × ");
  const given = shapeOf(curves, values.length, values[0].length);
  const wanted = shapeOf(sample.ids.length, sample.components.length, sample.time.length);
  if (given === wanted) return;
  const problem = `The result is of ${given}, but the sample has ${wanted}.`;
  throw new MidcurveError("invalid-values", `${problem} Give the sample that the result came from.`);
}

export function checkPlotOptions(options: object, names = ["title"]): void {
  checkOptionNames(options, names);
  for (const [name, text] of Object.entries(options)) {
    checkOption(name, text, text === undefined || typeof text === "string", "a string");
  }
}

export function nameOfPanel({ key }: Panel<unknown>, index: number): string {
  return key ? nameOfKey(key) : `group ${index + 1}`;
}

/** "61 curves", "130 curves in 2 groups", "26 curves, weekday Monday". */
export function subjectOf(panels: readonly Panel<unknown>[]): string {
  const curves = count(
    panels.reduce((sum, { sample }) => sum + sample.ids.length, 0),
    "curve",
  );
  if (panels.length > 1) return `${curves} in ${count(panels.length, "group")}`;
  return panels[0].key ? `${curves}, ${nameOfKey(panels[0].key)}` : curves;
}

/** A figure of as many of the items as there is room for, saying so. `which` describes those that come first. */
export function someOf<Item>(
  items: Item[],
  draw: (shown: Item[]) => Figure,
  { noun = "groups", which = "the first" } = {},
): Figure {
  const figure = draw(items.slice(0, MOST_CHARTS));
  if (items.length <= MOST_CHARTS) return figure;
  const remark = `Of ${thousands(items.length)} ${noun}, ${MOST_CHARTS} have a chart of their own: ${which}.`;
  return { ...figure, remarks: [remark, ...figure.remarks] };
}

export function finish(figure: Figure, usualTitle: string, { title = usualTitle }: PlotOptions): string {
  return standaloneSvg(figure, title);
}
