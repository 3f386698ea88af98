// Times midcurve on a file of doubles. Arguments and output are as for the peers: see measure.mjs.
import { openSync, readSync } from "node:fs";
import { createSample, functionalMedian, pointwiseMedian } from "midcurve";

const [method, path, ...numbers] = process.argv.slice(2);
const [curves, times, p, , repeats] = numbers.map(Number);
const values = new Float64Array(curves * times);
for (let at = 0, file = openSync(path); at < values.length; at += 1 << 24) {
  readSync(file, values.subarray(at, at + (1 << 24)));
}
const time = Array.from({ length: times }, (_, j) => j);

const methods = {
  functional: () => functionalMedian(createSample({ values, time, quadrature: "equal" }), { p }),
  pointwise: () => pointwiseMedian(createSample({ values, time, quadrature: "equal" })),
  copy: (
    (target) => () =>
      target.set(values)
  )(new Float64Array(values.length)),
};

let result;
const seconds = Array.from({ length: repeats }, () => {
  const start = performance.now();
  result = methods[method]();
  return (performance.now() - start) / 1000;
});
if (result?.converged === false) throw new Error(`not certified: gap ${result.gap}`);
console.log(JSON.stringify({ seconds, curve: result?.values[0], iterations: result?.iterations }));
