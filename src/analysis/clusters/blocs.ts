import { distanceBetween } from "../separation.js";
import type { Assignment } from "./assign.js";
import type { Clustering } from "./refine.js";
import type { Space } from "./space.js";

/** Clusters with neighbouring centres, taken together. `assignment` gives each curve's bloc. */
export interface Blocs extends Assignment, Pick<Clustering, "cap"> {
  size: number;
  ofCluster: number[];
  /** From each curve to the nearest centre of another bloc. */
  elsewhere: Float64Array;
}

/** Joins the clusters whose centres are linked by steps of at most `reach`. */
export function blocsOf({ sample, p }: Space, clustering: Clustering, reach: number): Blocs {
  const { centres, table, distances, cap } = clustering;
  let names = [...centres.keys()];
  for (let a = 0; a < centres.length; a++) {
    for (let b = 0; b < a; b++) {
      if (names[a] === names[b] || distanceBetween(sample, centres[a].curve, centres[b].curve, p) > reach) continue;
      names = names.map((name, _, old) => (name === old[a] ? old[b] : name));
    }
  }
  const kept = [...new Set(names)];
  const ofCluster = names.map((name) => kept.indexOf(name));
  const assignment = clustering.assignment.map((cluster) => ofCluster[cluster]);
  const elsewhere = new Float64Array(assignment.length).fill(Infinity);
  table.forEach((from, cluster) => {
    for (let i = 0; i < from.length; i++) {
      if (assignment[i] !== ofCluster[cluster]) elsewhere[i] = Math.min(elsewhere[i], from[i]);
    }
  });
  return { size: kept.length, ofCluster, assignment, distances, elsewhere, cap };
}
