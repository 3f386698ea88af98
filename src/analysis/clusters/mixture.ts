import { distancesTo } from "../../engine/centre.js";
import type { Sample } from "../../sample/sample.js";
import { DEFAULT_SEED, randomStream } from "../random.js";
import { assign } from "./assign.js";
import { chooseClustering } from "./choose.js";
import { describeClusters } from "./describe.js";
import { pilotOf, spaceOf } from "./space.js";

export interface Mixture {
  k: number;
  /** Largest first. */
  clusters: { size: number; description?: string }[];
}

/** The kinds of curve that `k: "auto"` would find, roughly and without certificates; nothing when there is one kind. */
export function findMixture(sample: Sample, seed = DEFAULT_SEED): Mixture | undefined {
  const chosen = chooseClustering(pilotOf(spaceOf(sample, 2, 1), 400, randomStream(seed)), seed);
  if (!chosen) return undefined;
  const k = chosen.centres.length;
  const { assignment } = assign(chosen.centres.map(({ curve }) => distancesTo(sample, curve, 2)));
  const clusters = describeClusters(sample, assignment, k).map((description, cluster) => ({
    size: assignment.filter((own) => own === cluster).length,
    description,
  }));
  return { k, clusters: clusters.sort((a, b) => b.size - a.size) };
}
