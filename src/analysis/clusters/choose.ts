import type { OnProgress } from "../../engine/tasks.js";
import { isDistinct } from "./distinct.js";
import { KIND } from "./kinds.js";
import { type Care, FEWEST_EACH, type Scouted, scout } from "./scout.js";
import type { Space } from "./space.js";

/** Every k up to this is tried, and larger ones while they keep succeeding. */
const USUAL_MOST = 6;
const PATIENCE = 3;
const MOST = 20;

/** The most clusters that are all distinct groups; nothing when the curves are of one kind. */
export function chooseClusters(sketch: Space, seed: number, care: Care, onProgress?: OnProgress): Scouted | undefined {
  const most = Math.min(MOST, Math.floor(sketch.shares.length / FEWEST_EACH));
  let chosen: Scouted | undefined;
  for (let k = 2, last = Math.min(most, USUAL_MOST); k <= last; k++) {
    const scouted = scout(sketch, k, seed, care);
    if (scouted.kind < KIND.fringe && isDistinct(sketch, scouted.clustering)) {
      chosen = scouted;
      last = Math.min(most, Math.max(last, k + PATIENCE));
    }
    onProgress?.(k, last);
  }
  return chosen;
}
