import { gaussians } from "../../support/samples.js";

export const repeat = (length, make) => Array.from({ length }, (_, index) => make(index));

/** Clusters of these sizes with unit noise, in order, and then the outliers. */
export function planted(sizes, { times = 12, seed = 1, outliers = 0, outlier = undefined } = {}) {
  const normal = gaussians(seed);
  const labels = sizes.flatMap((size, cluster) => repeat(size, () => cluster));
  const centres = sizes.map((_, cluster) =>
    repeat(times, (j) => 3 * cluster + 5 * Math.cos((Math.PI * (cluster + 1) * (j + 0.5)) / times)),
  );
  const curves = labels.map((cluster) => centres[cluster].map((value) => value + normal()));
  return { labels, centres, curves: [...curves, ...repeat(outliers, (i) => outlier(normal, i / outliers, times))] };
}

/** The first curves' clusters, renumbered in order of appearance. */
export function labelsOf({ curves }, size = curves.length) {
  const found = curves.slice(0, size).map(({ cluster }) => cluster);
  const order = [...new Set(found)];
  return found.map((cluster) => order.indexOf(cluster));
}

export const codesOf = ({ notes }) => notes.map(({ code }) => code);
