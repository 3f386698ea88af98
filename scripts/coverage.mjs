// How often the 95% confidence bands hold the true curve, on simulated samples. Run it after a build:
//   node scripts/coverage.mjs [--runs 400] [--resamples 200] [--seed 1] [--only TEXT]
// Every noise here is symmetric about 0, so the true median and mean are the signal, for every p.
import { parseArgs } from "node:util";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { bootstrap, createSample } from "../dist/index.js";

const { values: flags } = parseArgs({
  options: {
    runs: { type: "string", default: "400" },
    resamples: { type: "string", default: "200" },
    seed: { type: "string", default: "1" },
    only: { type: "string", default: "" },
  },
});
const [runs, resamples, seed] = [flags.runs, flags.resamples, flags.seed].map(Number);
if (!(Number.isInteger(runs) && runs > 0 && Number.isInteger(seed) && seed >= 0)) {
  throw new Error("--runs must be a whole number above 0, and --seed a whole number, 0 or more.");
}

let generator;
const uniform = () => uniformFloat64(generator);
const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
const repeat = (length, make) => Array.from({ length }, (_, index) => make(index));
/** A normal number times this has Student's t distribution. */
const tail = (freedom) => Math.sqrt(freedom) / Math.hypot(...repeat(freedom, normal));
const signal = (j, times) => 4 * Math.sin((2 * Math.PI * j) / times);

/** Noises: each makes one curve of so many times. */
function gaussian(times) {
  const memory = Math.exp(-1 / (0.3 * times));
  let value = normal();
  return repeat(times, () => {
    value = memory * value + Math.sqrt(1 - memory ** 2) * normal();
    return value;
  });
}
const scaled = (scale) => (times) => {
  const factor = scale();
  return gaussian(times).map((value) => factor * value);
};
const spiky = (times) => repeat(times, () => normal() * tail(3));
const holed = (times) => gaussian(times).map((value) => (uniform() < 0.2 ? NaN : value));

const MODELS = {
  "Gaussian process": {},
  "Student t₃ process": { noise: scaled(() => tail(3)) },
  "Cauchy process": { noise: scaled(() => tail(1)) },
  "Student t₃ at each time": { noise: spiky },
  "A fifth of the values missing": { noise: holed },
  "The mean": { options: { estimator: "mean" } },
  "30 curves": { curves: 30 },
  "365 dependent curves": { curves: 365, carry: 0.6 },
  "365 dependent curves, `--block 14`": { curves: 365, carry: 0.6, options: { block: 14 } },
};

/** Each curve's noise keeps `carry` of the one before. */
function simulate({ noise = gaussian, curves = 100, times = 24, carry = 0 }) {
  let state;
  const values = repeat(curves, () => {
    const fresh = noise(times);
    state = state && carry ? fresh.map((value, j) => carry * state[j] + Math.sqrt(1 - carry ** 2) * value) : fresh;
    return state.map((value, j) => signal(j, times) + value);
  });
  return createSample({ values, missing: "ignore" });
}

function coverageOf(model) {
  generator = mersenne(seed);
  const total = { simultaneous: 0, pointwise: 0, pointwiseEverywhere: 0 };
  for (let run = 0; run < runs; run++) {
    const { band } = bootstrap(simulate(model), { ...model.options, resamples, seed: seed * runs + run });
    const holds = ({ lower: [lower], upper: [upper] }) =>
      lower.map((low, j) => low - 1e-12 <= signal(j, lower.length) && signal(j, lower.length) <= upper[j] + 1e-12);
    const pointwise = holds(band.pointwise);
    total.simultaneous += holds(band.simultaneous).every(Boolean);
    total.pointwise += pointwise.filter(Boolean).length / pointwise.length;
    total.pointwiseEverywhere += pointwise.every(Boolean);
  }
  return Object.values(total).map((hits) => `${((100 * hits) / runs).toFixed(1)}%`);
}

console.log("| Sample | Simultaneous, all times | Pointwise, each time | Pointwise, all times |\n|---|--:|--:|--:|");
for (const [name, model] of Object.entries(MODELS)) {
  if (name.includes(flags.only)) console.log(`| ${[name, ...coverageOf(model)].join(" | ")} |`);
}
