import { distancesTo } from "../../engine/centre.js";
import type { Sample } from "../../sample/sample.js";
import { DEFAULT_SEED } from "../random.js";
import { assign } from "./assign.js";
import { chooseClusters } from "./choose.js";
import { describeClusters } from "./describe.js";
import { pilotOf, sketchOf } from "./pilot.js";
import { centresOn } from "./plan.js";
import type { Care } from "./scout.js";
import { spaceOf } from "./space.js";

/** Nobody asked for this search, so it must be quick. Haste may miss a kind, but those found pass the same test. */
const HASTY: Care = { restarts: 1, fall: 4 };

interface Mixture {
  k: number;
  /** Largest first. */
  clusters: { size: number; description?: string }[];
}

/** The kinds of curve that a quick form of `k: "auto"` finds, without certificates; nothing when there is one kind. */
export function findMixture(sample: Sample, seed = DEFAULT_SEED): Mixture | undefined {
  const pilot = pilotOf(spaceOf(sample, 2, 1), 1, seed);
  const chosen = chooseClusters(sketchOf(pilot), seed, HASTY);
  if (!chosen) return undefined;
  const centres = centresOn(pilot, chosen.clustering, 2);
  const { assignment } = assign(centres.map((centre) => distancesTo(sample, centre, 2)));
  const clusters = describeClusters(sample, assignment, centres.length).map((description, cluster) => ({
    size: assignment.filter((own) => own === cluster).length,
    description,
  }));
  return { k: centres.length, clusters: clusters.sort((a, b) => b.size - a.size) };
}
