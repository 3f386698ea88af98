import type {
  Comparison,
  ContaminationKind,
  Contender,
  EstimatorName,
  Separation,
} from "../analysis/compare/result.js";
import type { Sample } from "../sample/sample.js";
import { count, thousands } from "../sample/words.js";
import { rounded } from "./numbers.js";
import { alignColumns, joinLines, paint, type Screen, shorten, wrap } from "./text.js";

interface Section {
  title: string;
  /** The first row is the heading. */
  rows: string[][];
  /** How many columns, from the left, hold words. */
  wordColumns?: number;
}

const LONGEST_NAME = 24;
const MOST_COMPONENTS = 4;
const ABSENT = "–";
const KINDS: Record<ContaminationKind, string> = {
  level: "level shift",
  shape: "wrong shape",
  "time-shift": "time shift",
  spikes: "spikes",
};

/** The verdict, then the tables that it follows from. */
export function comparisonText(comparison: Comparison, sample: Sample, screen: Screen): string {
  const { p, verdict, components } = comparison;
  const heading = (text: string): string[] => wrap(text, screen.width).map((line) => paint(line, "bold", screen));
  const bullet = (text: string): string[] =>
    wrap(text, screen.width - 2).map((line, at) => `${at === 0 ? "-" : " "} ${line}`);
  const sections = [
    scores(comparison),
    ...components.slice(0, MOST_COMPONENTS).map((_, component) => inOwnUnits(comparison, component)),
    differences(comparison),
    ...contamination(comparison),
    ...influence(comparison),
  ];
  const unshown = components.length - MOST_COMPONENTS;
  return joinLines([
    ...heading(
      `Functional against pointwise median, on ${count(sample.ids.length, "curve")} (p = ${p === Infinity ? "∞" : p})`,
    ),
    ...wrap(verdict.summary, screen.width),
    ...(verdict.findings.length > 0 ? ["", ...verdict.findings.flatMap(({ message }) => bullet(message))] : []),
    ...sections.flatMap((section) => ["", ...heading(section.title), ...tableOf(section)]),
    ...(unshown > 0 ? ["", `--json has the figures for ${count(unshown, "more component")}.`] : []),
  ]);
}

function scores(comparison: Comparison): Section {
  const rows = contenders(comparison).map(({ name, objective, excess, error }) => [
    name,
    rounded(objective, 6),
    percent(excess),
    figure(error?.distance),
  ]);
  const title = "Average distance to the curves, and how much resampling moves each estimator";
  return { title, rows: [["", "objective", "excess", "sampling error"], ...rows] };
}

function inOwnUnits(comparison: Comparison, component: number): Section {
  const rows = contenders(comparison).map(({ name, apart, error, roughness }) => [
    name,
    figure(apart?.rms[component]),
    figure(error?.rms[component]),
    figure(roughness?.[component]),
  ]);
  const typical = ["a typical curve", figure(comparison.spread.rms[component]), ABSENT, ABSENT];
  const title = `In the units of ${shorten(comparison.components[component], LONGEST_NAME)}, as root mean squares over time`;
  return { title, rows: [["", "from functional", "sampling error", "roughness"], ...rows, typical] };
}

function differences({ differences: pairs, components }: Comparison): Section {
  const rows = pairs.map(({ between, distance, largest: { component, label, difference } }) => {
    const place = [label, ...(components.length > 1 ? [component] : [])].map((name) => shorten(name, LONGEST_NAME));
    return [between.join(" − "), figure(distance), figure(difference), distance > 0 ? place.join(", ") : ABSENT];
  });
  return { title: "How they differ", rows: [["", "distance", "largest", "at"], ...rows] };
}

function contamination({ contamination: experiment, spread }: Comparison): Section[] {
  if (!experiment) return [];
  const rows = experiment.experiments.flatMap(({ kind, movement }) =>
    Object.entries<Separation[]>({ ...movement }).map(([name, moves], at) => [
      at === 0 ? KINDS[kind] : "",
      name,
      ...moves.slice(1).map(({ distance }) => (distance / spread.distance).toFixed(2)),
    ]),
  );
  const title = "Movement when a share is spoiled (1 = a typical curve's distance)";
  return [{ title, rows: [["", "", ...experiment.shares.slice(1).map(percent)], ...rows], wordColumns: 2 }];
}

function influence({ influence: experiment }: Comparison): Section[] {
  if (!experiment) return [];
  const rows = experiment.curves.map(({ id, movement }) => [
    shorten(id, LONGEST_NAME),
    ...Object.values<Separation>({ ...movement }).map(({ distance }) => figure(distance)),
  ]);
  const title = `Distance moved without one curve: the most influential of ${thousands(experiment.tried)}`;
  return [{ title, rows: [["", ...Object.keys(experiment.curves[0].movement)], ...rows] }];
}

/** The estimators and the nearest curve, each with its separation from the functional median and its error. */
function contenders(comparison: Comparison): (Contender & { name: string; apart?: Separation; error?: Separation })[] {
  const { nearest, differences: pairs, variability } = comparison;
  return (["functional", "pointwise", "componentwise", "mean", "nearest"] as const).flatMap((key) => {
    const contender = comparison[key];
    if (!contender) return [];
    const name = key === "nearest" && nearest ? `nearest: ${shorten(nearest.id, LONGEST_NAME)}` : key;
    const apart = pairs.find(({ between }) => between[0] === "functional" && between[1] === key);
    return { ...contender, name, apart, error: variability?.error[key as EstimatorName] };
  });
}

function tableOf({ rows, wordColumns = 1 }: Section): string[] {
  const widths = rows[0].map((_, column) =>
    column < wordColumns ? Math.max(...rows.map((row) => row[column].length)) : 0,
  );
  return alignColumns(rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column]))));
}

function percent(share: number): string {
  return `${Number((100 * share).toFixed(2))}%`;
}

function figure(value: number | undefined): string {
  return value === undefined ? ABSENT : rounded(value, 3);
}
