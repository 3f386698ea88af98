import { distancesTo, findCentre } from "../../engine/centre.js";
import type { OnProgress } from "../../engine/tasks.js";
import type { Sample } from "../../sample/sample.js";
import { type Profile, profileOf } from "./profile.js";

/** A median, and what is usual among the curves around it. */
export interface Cluster {
  median: Float64Array;
  size: number;
  /** One for each component. */
  profiles: Profile[];
}

/** All that is needed to judge curves on the grid that it was learnt on. */
export interface Model {
  p: number;
  clusters: Cluster[];
}

export function learn(history: Sample, p: number, onProgress?: OnProgress): Model {
  const { curve } = findCentre(history, { p, power: 1 });
  onProgress?.(1, 2);
  return { p, clusters: [clusterOf(history, history.weights, curve)] };
}

/** Each curve's nearest cluster, and its distance from that one's median. */
export function assign(sample: Sample, { p, clusters }: Model): { cluster: number; distance: number }[] {
  const distances = clusters.map(({ median }) => distancesTo(sample, median, p));
  return sample.ids.map((_, i) => {
    const cluster = distances.reduce((best, from, c) => (from[i] < distances[best][i] ? c : best), 0);
    return { cluster, distance: distances[cluster][i] };
  });
}

/** How many curves have weight. */
export function sizeOf(weights: Float64Array): number {
  return weights.filter((weight) => weight > 0).length;
}

function clusterOf(history: Sample, weights: Float64Array, median: Float64Array): Cluster {
  const times = history.time.length;
  return {
    median,
    size: sizeOf(weights),
    profiles: history.components.map((_, k) =>
      profileOf(history, weights, k, median.subarray(k * times, (k + 1) * times)),
    ),
  };
}
