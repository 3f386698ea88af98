import { distancesTo } from "../../engine/centre.js";
import { membersOf } from "./assign.js";
import { isDistinct } from "./distinct.js";
import { type Clustering, curvesOf } from "./refine.js";
import { cheapest, restart } from "./search.js";
import { medianOf, type Space } from "./space.js";

/** With fewer curves than this for each cluster, nothing tells an outlier from a cluster. */
export const FEWEST_EACH = 5;

const RESTARTS = 3;
/** Caps run between these multiples of the usual distance from a centre. */
const [HIGHEST_CAP, LOWEST_CAP] = [32, 2];
/** So many usual distances are far. */
const FAR = 3;
/** Outliers weigh less than this. */
const MINORITY = 0.3;
/** A cluster is rare with under this part of an even share. */
const RARE = 0.1;
const FEWEST_MEMBERS = 3;

/**
 * What a centre serves.
 * - `ordinary`: a fair share of the curves, or curves near the rest.
 * - `fringe`: far curves that belong together, but are rare or widely spread.
 * - `strays`: far curves that do not even belong together.
 */
type Kind = "ordinary" | "fringe" | "strays";

export interface Scouted {
  clustering: Clustering;
  /** Whether every cluster is ordinary and distinct from every other. */
  isPlain: boolean;
}

/** The clustering under the highest cap, if any is needed, that wastes no centre on outliers. */
export function scout(space: Space, k: number, seed: number): Scouted {
  const ladder = ladderOf(space, k, seed);
  const usual = Math.min(...ladder.map((rung) => usualDistance(space, rung)));
  const kinds = ladder.map((rung) => rung.centres.map((_, cluster) => kindOf(space, rung, cluster, usual)));
  const ordinary = ladder.filter((_, rung) => kinds[rung].every((kind) => kind === "ordinary"));
  const plain = ordinary.find((rung) => isDistinct(space, rung));
  // A fringe may have a centre when the rest has no better use for it.
  const tolerable = ladder.find((_, rung) => !kinds[rung].includes("strays"));
  const clustering = plain ? ordinary[0] : (tolerable ?? ladder[0]);
  return { clustering, isPlain: plain !== undefined };
}

/** The best clustering found without a cap, and then under each of ever lower ones. */
function ladderOf(space: Space, k: number, seed: number): Clustering[] {
  const { sample, overall, p } = space;
  const farthest = distancesTo(sample, overall, p).reduce((a, b) => Math.max(a, b));
  const ladder: Clustering[] = [];
  for (let cap = Infinity; ; ) {
    const fresh = Array.from({ length: RESTARTS }, (_, index) => RESTARTS * ladder.length + index);
    const starts = [...ladder.slice(-1).map(curvesOf), ...fresh];
    const best = cheapest(starts.map((from) => restart({ space, k, cap, seed }, from)));
    ladder.push(best);
    const usual = Math.min(...ladder.map((rung) => usualDistance(space, rung)));
    cap = Math.min(cap / 2, farthest / 2, HIGHEST_CAP * usual);
    if (cap <= LOWEST_CAP * usual) return ladder;
  }
}

/** The median distance of the curves that are not at a centre. */
function usualDistance({ shares }: Space, { distances }: Clustering): number {
  const apart = shares.map((share, i) => (distances[i] > 0 ? share : 0));
  return medianOf(distances, apart) || Infinity;
}

function kindOf({ shares }: Space, clustering: Clustering, cluster: number, usual: number): Kind {
  const { table, distances, cap } = clustering;
  const members = membersOf(shares, clustering, cluster, cap);
  const weight = members.reduce((sum, share) => sum + share);
  if (weight >= MINORITY) return "ordinary";
  const others = table.filter((_, other) => other !== cluster);
  const elsewhere = members.map((share, i) => (share > 0 ? Math.min(...others.map((from) => from[i])) : 0));
  const [radius, remoteness] = [medianOf(distances, members), medianOf(elsewhere, members)];
  if (remoteness <= FAR * usual) return "ordinary";
  const size = Math.max(members.filter((share) => share > 0).length, weight * shares.length);
  if (size < FEWEST_MEMBERS) return "strays";
  if (radius > FAR * usual) return remoteness > 2 * radius ? "fringe" : "strays";
  return weight * table.length < RARE ? "fringe" : "ordinary";
}
