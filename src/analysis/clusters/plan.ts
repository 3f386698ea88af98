import { distancesTo, findCentre } from "../../engine/centre.js";
import { type OnProgress, runTasks } from "../../engine/tasks.js";
import { widthOf } from "../../sample/sample.js";
import { affordable, solvingWork } from "../effort.js";
import { fillUnseen } from "../resample.js";
import { assign, membersOf } from "./assign.js";
import { KIND, usualDistance } from "./kinds.js";
import type { Clustering } from "./refine.js";
import type { Scouted } from "./scout.js";
import { restartTask, type Search } from "./search.js";
import type { Space } from "./space.js";

/** Where the clustering of the whole sample starts. */
export interface Plan {
  starts: Float64Array[];
  /** Finite when outliers had to be kept from taking a centre. */
  cap: number;
}

const BUDGET = 2e9;
/** A restart is about this many solves, and for each cluster one more in measuring distances. */
const SOLVES = 5;
const MOST_RESTARTS = 24;
/** Restarts take other draws than the scouts did. */
const FIRST_DRAW = 600;

/** The best centres that restarts find on the pilot, among those that waste no more than the scouted ones do. */
export function planOf(pilot: Space, k: number, seed: number, scouted?: Guide, onProgress?: OnProgress): Plan {
  const { sample, p } = pilot;
  const { known, ...limits } = scouted ? carryOver(pilot, scouted) : { known: [], cap: Infinity };
  const search: Search = { space: pilot, k, seed, ...limits };
  const workAt = (norm: number): number => solvingWork(sample.ids.length, widthOf(sample), norm);
  const work = SOLVES * workAt(p) + k * workAt(Math.min(p, 3));
  const restarts = affordable(BUDGET, work, scouted ? 0 : 2, MOST_RESTARTS);
  const draws = Array.from({ length: restarts }, (_, index) => FIRST_DRAW + index);
  const [first, ...others] = runTasks(restartTask, search, [...known, ...draws], onProgress);
  const allowed = scouted?.kind ?? KIND.strays;
  const best = others.reduce((a, b) => (b.kind <= allowed && b.cost < a.cost ? b : a), first);
  return { starts: best.centres, cap: search.cap };
}

/** What was scouted, and the sketch of the pilot that it was scouted on. */
export interface Guide extends Scouted {
  sketch: Space;
}

/** The scouted clusters on the pilot's own grid, with distances in its own norm. */
function carryOver(pilot: Space, { sketch, clustering, usual }: Guide) {
  const centres = centresOn(pilot, clustering, sketch.p);
  const assigned = assign(centres.map((centre) => distancesTo(pilot.sample, centre, pilot.p)));
  const ratio = usualDistance(pilot, assigned) / usualDistance(sketch, clustering);
  const scale = ratio > 0 && ratio < Infinity ? ratio : 1;
  return { known: [centres], cap: scale * clustering.cap, usual: scale * usual };
}

/** Rough Lᵖ medians of the clusters that were found on the pilot's sketch. */
export function centresOn({ sample, overall }: Space, clustering: Clustering, p: number): Float64Array[] {
  return clustering.centres.map((_, cluster) => {
    const weights = membersOf(sample.weights, clustering, cluster, clustering.cap);
    const { curve } = findCentre(sample, { p, power: 1, weights, tolerance: 1e-3 });
    fillUnseen(sample, weights, [curve], [overall]);
    return curve;
  });
}
