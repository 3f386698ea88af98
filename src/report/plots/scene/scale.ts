import { type Range, shareOf, widened } from "../drawing/axis.js";
import type { Curve } from "./scene.js";
import type { Selection } from "./select.js";
import { extremesBetween } from "./thin.js";

export interface Scale {
  range: Range;
  /** Whether some curve runs off it. */
  isCut: boolean;
}

/** The share of a crowd or a ribbon, at each end, that may run off the scale. */
const TAIL = 0.05;
/** A scale is cut when the strays lie more than `beyond` heights of the rest away, and then keeps `kept` heights. */
const CUT = { beyond: 3, kept: 1.5 };
/** Scenes share a scale when each would fill this much of it. */
const LEAST_FILL = 0.2;

/** Each scene's scale for one component: the same for all, unless that would flatten some. */
export function scalesOf(selections: Selection[], component: number): Scale[] {
  const own = selections.map((selection) => scaleOf(selection, component));
  const range = hullOf(own.map((scale) => scale.range));
  const fills = ({ range: [low, high] }: Scale): boolean =>
    low === high || shareOf(high, range) - shareOf(low, range) >= LEAST_FILL;
  return own.every(fills) ? own.map(({ isCut }) => ({ range, isCut })) : own;
}

/** One absurd value must not press every other curve into a line. */
function scaleOf({ layers, ribbons = [], lines }: Selection, component: number): Scale {
  const extentsOf = (curves: Curve[]): Range[] => curves.flatMap((curve) => extentOf(curve[component]));
  const [crowd = [], ...others] = layers.map(({ traces }) => extentsOf(traces.map(({ values }) => values)));
  // A curve with one wild value can be central, and so put a spike in an envelope.
  const edges = ribbons.map(({ lower, upper }) =>
    Array.from(lower[component], (low, j): Range => [low ?? Number.NaN, upper[component][j] ?? Number.NaN]).filter(
      ([low, high]) => low <= high,
    ),
  );
  const core = hullOf([
    ...extentsOf(lines.flatMap(({ values, isStray }) => (isStray ? [] : [values]))),
    ...[crowd, ...edges].flatMap(bulkOf),
  ]);
  const whole = hullOf([
    core,
    ...crowd,
    ...others.flat(),
    ...edges.flat(),
    ...extentsOf(lines.map(({ values }) => values)),
  ]);
  if (core[0] === core[1]) return { range: whole, isCut: false };
  const [limit, kept] = [widened(core, CUT.beyond), widened(core, CUT.kept)];
  const range: Range = [whole[0] < limit[0] ? kept[0] : whole[0], whole[1] > limit[1] ? kept[1] : whole[1]];
  return { range, isCut: whole[0] < limit[0] || whole[1] > limit[1] };
}

function extentOf(values: ArrayLike<number | null>): Range[] {
  const [low, high] = extremesBetween(values, 0, values.length).map((j) => values[j] ?? Number.NaN);
  return low <= high ? [[low, high]] : [];
}

function bulkOf(extents: Range[]): Range[] {
  if (extents.length === 0) return [];
  const skipped = extents.length < 5 ? 0 : Math.ceil(TAIL * extents.length);
  const [lows, highs] = [0, 1].map((end) => Float64Array.from(extents, (extent) => extent[end]).sort());
  return [[lows[skipped], highs[highs.length - 1 - skipped]]];
}

function hullOf(ranges: Range[]): Range {
  if (ranges.length === 0) return [0, 0];
  return ranges.reduce(([low, high], [from, to]) => [Math.min(low, from), Math.max(high, to)]);
}
