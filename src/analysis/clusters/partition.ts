import { type Centre, type CentreOptions, distancesTo, findCentre } from "../../engine/centre.js";
import type { OnProgress } from "../../engine/tasks.js";
import { type Note, type Sample, widthOf } from "../../sample/sample.js";
import { affordable } from "../effort.js";
import { randomStream } from "../random.js";
import type { Assignment } from "./assign.js";
import { chooseClustering } from "./choose.js";
import { checkK } from "./options.js";
import { curvesOf, ROUGH, refine } from "./refine.js";
import { FEWEST_EACH, scout } from "./scout.js";
import { bestCentres } from "./search.js";
import { pilotOf, spaceOf } from "./space.js";

export interface PartitionOptions extends Pick<CentreOptions, "p" | "power" | "tolerance" | "maxIterations"> {
  k: number | "auto";
  seed: number;
  onProgress?: OnProgress;
}

export interface Partition extends Assignment {
  /** Largest cluster first. Each `curve` is ordered [component][time], and has no holes. */
  centres: Centre[];
  /** Members farther than this from their centre had no say in it. Nearly always `Infinity`. */
  cap: number;
  notes: Note[];
}

/** The k principal functions without their trimmings. It checks `k` and trusts the other options. */
export function findPartition(sample: Sample, options: PartitionOptions): Partition {
  const { k, p, power, seed, tolerance, maxIterations } = options;
  checkK(k, sample);
  const space = spaceOf(sample, p, power);
  const pilot = pilotOf(space, affordable(1e5, widthOf(sample), 400, 1000), randomStream(seed));
  const scouting = { ...pilot, p: 2 };
  const isScouted = k !== "auto" && k > 1 && power === 1 && pilot.shares.length >= FEWEST_EACH * k;
  const scouted =
    k === "auto" ? chooseClustering(scouting, seed) : isScouted ? scout(scouting, k, seed).clustering : undefined;
  const size = k === "auto" ? (scouted?.centres.length ?? 1) : k;
  if (size === 1) {
    const centre = findCentre(sample, { p, power, tolerance, maxIterations });
    const distances = centre.distances ?? distancesTo(sample, centre.curve, p);
    return { centres: [centre], assignment: new Uint32Array(distances.length), distances, cap: Infinity, notes: [] };
  }
  const starts =
    scouted && scouted.cap < Infinity
      ? curvesOf(scouted)
      : bestCentres({ space: pilot, k: size, cap: Infinity, seed }, scouted ? [curvesOf(scouted)] : [], 10);
  const rough = refine(space, starts, Infinity, { ...ROUGH, rounds: 200 });
  const { centres, assignment, distances } = refine(space, curvesOf(rough), Infinity, {
    rounds: 50,
    tolerance,
    maxIterations,
  });
  const sizes = centres.map((_, cluster) => assignment.filter((own) => own === cluster).length);
  const order = [...centres.keys()].sort((a, b) => sizes[b] - sizes[a]);
  return {
    centres: order.map((c) => centres[c]),
    assignment: assignment.map((c) => order.indexOf(c)),
    distances,
    cap: Infinity,
    notes: [],
  };
}
