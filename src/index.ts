export type { Estimate, EstimateOptions, Fit, Iteration, Stop } from "./engine/estimate.js";
export { functionalMean, functionalMedian } from "./engine/functional.js";
export { pointwiseMedian } from "./engine/pointwise.js";
export * from "./load/index.js";
export { createSample, type SampleInput, type SampleLike } from "./sample/create.js";
export { type ErrorCode, MidcurveError } from "./sample/error.js";
export type { Note, Period, Quadrature, Reading, Sample } from "./sample/sample.js";
