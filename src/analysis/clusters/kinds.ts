import { type Assignment, membersOf } from "./assign.js";
import type { Clustering } from "./refine.js";
import { medianOf, type Space, totalOf } from "./space.js";

/**
 * What a centre is spent on, from best to worst.
 * - `ordinary`: a fair share of the curves, or curves near the rest.
 * - `fringe`: far curves that belong together, but are rare or widely spread.
 * - `strays`: far curves that do not even belong together.
 */
export const KIND = { ordinary: 0, fringe: 1, strays: 2 };

/** So many usual distances are far. */
const FAR = 3;
/** Outliers weigh less than this. */
const MINORITY = 0.3;
/** A cluster is rare with under this part of an even share. */
const RARE = 0.1;
const FEWEST_MEMBERS = 3;

/** The median distance of the curves that are not at a centre; infinite when they all are. */
export function usualDistance({ shares }: Space, { distances }: Assignment): number {
  const apart = shares.map((share, i) => (distances[i] > 0 ? share : 0));
  return medianOf(distances, apart) || Infinity;
}

/** The worst kind among the clusters. */
export function worstKind(space: Space, clustering: Clustering, usual: number): number {
  return Math.max(...clustering.centres.map((_, cluster) => kindOf(space, clustering, cluster, usual)));
}

function kindOf({ shares }: Space, clustering: Clustering, cluster: number, usual: number): number {
  const { table, distances, cap } = clustering;
  const members = membersOf(shares, clustering, cluster, cap);
  const weight = totalOf(members);
  if (weight >= MINORITY) return KIND.ordinary;
  const others = table.filter((_, other) => other !== cluster);
  const elsewhere = members.map((share, i) => (share > 0 ? Math.min(...others.map((from) => from[i])) : 0));
  const [radius, remoteness] = [medianOf(distances, members), medianOf(elsewhere, members)];
  if (remoteness <= FAR * usual) return KIND.ordinary;
  // A heavy curve stands for several.
  const size = Math.max(members.filter((share) => share > 0).length, weight * shares.length);
  if (size < FEWEST_MEMBERS) return KIND.strays;
  if (radius > FAR * usual) return remoteness > 2 * radius ? KIND.fringe : KIND.strays;
  return weight * table.length < RARE ? KIND.fringe : KIND.ordinary;
}
