import { timeWeightsOf } from "./quadrature.js";
import type { Sample } from "./sample.js";
import { componentScales } from "./scales.js";
import { normalizeWeights } from "./weights.js";

export interface SampleParts extends Omit<Sample, "weights" | "timeWeights" | "scales"> {
  /** As given: not yet checked or scaled. */
  weights?: ArrayLike<number>;
  end?: number;
  standardize?: boolean;
}

/**
 * The last step of every way to make a sample. The caller vouches that there is a curve and a time, that times
 * increase, and that values are finite, apart from holes that leave each curve and each column at least one value.
 */
export function assembleSample({ weights, end, standardize, ...parts }: SampleParts): Sample {
  return {
    ...parts,
    weights: normalizeWeights(weights, parts.ids),
    timeWeights: timeWeightsOf(parts.time, parts.quadrature, end),
    ...(standardize && { scales: componentScales(parts.values, parts.components.length, parts.time.length) }),
  };
}
