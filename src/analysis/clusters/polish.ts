import { totalOf } from "../weights.js";
import { membersOf } from "./assign.js";
import { centreOf } from "./centre.js";
import { type Clustering, curvesOf, refine } from "./refine.js";
import type { Space } from "./space.js";

interface Move {
  row: number;
  to: number;
  /** What it would cost if no centre followed. */
  loss: number;
}

const PRECISION = { tolerance: 1e-7 };
const EFFORT = { ...PRECISION, rounds: 50 };
/** More than the solves' own error. */
const CLEARLY = 1 - 1e-6;
/** How many of the most promising moves are tried before giving up. */
const PROMISING = 24;

/**
 * Hartigan's improvement: moves single curves whenever that pays once both centres have followed. In a small cluster
 * each curve holds its centre near, so Lloyd's alternation alone stops short. At most `most` moves are tried.
 */
export function polish(space: Space, starts: Float64Array[], most: number): Clustering {
  let best = refine(space, starts, Infinity, EFFORT);
  let moves = movesFrom(space, best);
  for (let tried = 0; tried < most && moves.length > 0; tried++) {
    const centres = centresIfBetter(space, best, moves.shift() as Move);
    if (!centres) continue;
    best = refine(space, centres, Infinity, EFFORT);
    moves = movesFrom(space, best);
  }
  return best;
}

function movesFrom({ shares, power }: Space, { table, assignment, distances }: Clustering): Move[] {
  const moves = Array.from(assignment).flatMap((from, row) => {
    if (assignment.indexOf(from) === assignment.lastIndexOf(from)) return [];
    const lossAt = (to: number): number => shares[row] * (table[to][row] ** power - distances[row] ** power);
    return table.flatMap((_, to) => (to === from ? [] : [{ row, to, loss: lossAt(to) }]));
  });
  return moves.sort((a, b) => a.loss - b.loss).slice(0, PROMISING);
}

function centresIfBetter(space: Space, clustering: Clustering, { row, to }: Move): Float64Array[] | undefined {
  const { sample, shares } = space;
  const moved = { ...clustering, assignment: clustering.assignment.with(row, to) };
  const centres = curvesOf(clustering);
  let [before, after] = [0, 0];
  for (const cluster of [clustering.assignment[row], to]) {
    const weights = membersOf(sample.weights, moved, cluster);
    const centre = centreOf(space, weights, PRECISION, centres[cluster]);
    centres[cluster] = centre.curve;
    before += clustering.centres[cluster].objective * totalOf(membersOf(shares, clustering, cluster));
    after += centre.objective * totalOf(membersOf(shares, moved, cluster));
  }
  return after < CLEARLY * before ? centres : undefined;
}
