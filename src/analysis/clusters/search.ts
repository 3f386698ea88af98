import { type OnProgress, runTasks, type Task } from "../../engine/tasks.js";
import { randomStream } from "../random.js";
import { type Clustering, curvesOf, ROUGH, refine } from "./refine.js";
import type { Space } from "./space.js";
import { drawStarts } from "./starts.js";

export interface Search {
  space: Space;
  k: number;
  cap: number;
  seed: number;
}

/** Greedy starts are good but alike, so later restarts trust chance more. */
const TRIALS = [8, 8, 4, 8, 2, 1];

/** One restart: from the given centres, or from those that a stream of the seed draws. */
export const restartTask: Task<Search, number | Float64Array[], Pick<Clustering, "centres" | "cost">> = {
  name: "restart",
  run(search, piece) {
    const { centres, cost } = restart(search, piece);
    return { centres, cost };
  },
};

export function restart({ space, k, cap, seed }: Search, from: number | Float64Array[]): Clustering {
  if (typeof from !== "number") return refine(space, from, cap, ROUGH);
  const starts = drawStarts(space, k, cap, TRIALS[from % TRIALS.length], randomStream(seed, from + 1));
  return refine(space, starts, cap, ROUGH);
}

/** The best centres that the known ones or a number of fresh starts lead to. */
export function bestCentres(search: Search, known: Float64Array[][], restarts: number, onProgress?: OnProgress) {
  const pieces = [...known, ...Array(restarts).keys()];
  return curvesOf(cheapest(runTasks(restartTask, search, pieces, onProgress)));
}

export function cheapest<Result extends { cost: number }>(results: Result[]): Result {
  return results.reduce((best, result) => (result.cost < best.cost ? result : best));
}
