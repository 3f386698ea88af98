import type { OnProgress } from "../../engine/tasks.js";
import type { Clustering } from "./refine.js";
import { FEWEST_EACH, scout } from "./scout.js";
import type { Space } from "./space.js";

/** Every k up to this is tried, and larger ones while they keep succeeding. */
const USUAL_MOST = 8;
const PATIENCE = 3;
const MOST = 20;

/** The largest plain clustering; nothing when the curves are of one kind. */
export function chooseClustering(pilot: Space, seed: number, onProgress?: OnProgress): Clustering | undefined {
  const most = Math.min(MOST, Math.floor(pilot.shares.length / FEWEST_EACH));
  let chosen: Clustering | undefined;
  for (let k = 2, last = Math.min(most, USUAL_MOST); k <= last; k++) {
    const { clustering, isPlain } = scout(pilot, k, seed);
    if (isPlain) [chosen, last] = [clustering, Math.min(most, Math.max(last, k + PATIENCE))];
    onProgress?.(k, Math.max(last, k));
  }
  return chosen;
}
