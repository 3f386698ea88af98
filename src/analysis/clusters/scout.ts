import { distancesTo } from "../../engine/centre.js";
import { widthOf } from "../../sample/sample.js";
import { affordable } from "../effort.js";
import { isDistinct } from "./distinct.js";
import { KIND, usualDistance, worstKind } from "./kinds.js";
import { type Clustering, curvesOf } from "./refine.js";
import { restart } from "./search.js";
import type { Space } from "./space.js";

/** With fewer curves than this for each cluster, nothing tells an outlier from a cluster. */
export const FEWEST_EACH = 5;

/** In values × clusters, for each cap. */
const BUDGET = 2e6;
const RESTARTS = 3;
/** Caps run between these multiples of the usual distance from a centre. */
const [HIGHEST_CAP, LOWEST_CAP] = [32, 2];

export interface Scouted {
  clustering: Clustering;
  /** The worst that it spends a centre on. */
  kind: number;
  /** The usual distance from a centre, when no centre is wasted. */
  usual: number;
}

/** The clustering under the highest cap, if any is needed, that wastes no centre on outliers. */
export function scout(space: Space, k: number, seed: number): Scouted {
  const { ladder, usual } = ladderOf(space, k, seed);
  const rungs = ladder.map((clustering) => ({ clustering, kind: worstKind(space, clustering, usual), usual }));
  const [uncapped] = rungs;
  if (uncapped.kind === KIND.ordinary) return uncapped;
  return (
    rungs.find(({ clustering, kind }) => kind === KIND.ordinary && isDistinct(space, clustering)) ??
    // A fringe may have a centre when the rest has no better use for it.
    rungs.find(({ kind }) => kind !== KIND.strays) ??
    uncapped
  );
}

/** The best clustering found without a cap, and then under each of ever lower ones. */
function ladderOf(space: Space, k: number, seed: number): { ladder: Clustering[]; usual: number } {
  const { sample, overall, p } = space;
  const restarts = affordable(BUDGET, k * sample.ids.length * widthOf(sample), 1, RESTARTS);
  const farthest = distancesTo(sample, overall, p).reduce((a, b) => Math.max(a, b));
  const ladder: Clustering[] = [];
  let [cap, usual] = [Infinity, Infinity];
  do {
    const fresh = Array.from({ length: restarts }, (_, index) => restarts * ladder.length + index);
    const tried = [...ladder.slice(-1).map(curvesOf), ...fresh].map((from) => restart({ space, k, cap, seed }, from));
    const best = tried.reduce((a, b) => (b.cost < a.cost ? b : a));
    ladder.push(best);
    usual = Math.min(usual, usualDistance(space, best));
    cap = Math.min(cap / 2, farthest / 2, HIGHEST_CAP * usual);
  } while (cap > LOWEST_CAP * usual);
  return { ladder, usual };
}
