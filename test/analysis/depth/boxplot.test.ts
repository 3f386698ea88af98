import { describe, expect, it } from "vitest";
import { findOutliers } from "../../../src/analysis/outliers/find.js";
import { createSample } from "../../../src/index.js";
import { expectClose } from "../../support/close.js";

/** Curves that never cross, so that depth falls with the distance in rank from the middle. */
const stacked = (heights) => heights.map((height) => [height, 10 + height]);
const envelope = (lower, upper) => ({ lower: stacked([lower]), upper: stacked([upper]) });

describe("the functional boxplot", () => {
  it("has the deepest half as its box, fences at 1.5 heights, and only what is strictly beyond them outside", () => {
    expect(findOutliers(stacked([-4, 0, 2, 3, 4, 5, 6, 12, 12.5])).boxplot).toMatchObject({
      deepest: { id: "5", values: [[4, 14]] },
      central: envelope(2, 6),
      fences: envelope(-4, 12),
      whiskers: envelope(-4, 12),
      outside: ["9"],
    });
  });

  it("averages the deepest 80% for the trimmed mean", () => {
    const { boxplot } = findOutliers(stacked([-900, 1, 2, 3, 4, 5, 6, 7, 12, 500]));
    expectClose(boxplot.trimmedMean, [5, 15], 1e-12);
  });

  it("keeps curves of equal depth together, whatever their order", () => {
    const heights = [1, 2, 3, 4, 5, 6, 7];
    for (const order of [heights, heights.toReversed()]) {
      expect(findOutliers(stacked(order)).boxplot.central).toEqual(envelope(2, 6));
    }
  });

  it("takes half the weight, not half the curves", () => {
    const sample = createSample({ values: stacked([1, 2, 3, 4, 5]), weights: [1, 1, 1, 9, 1] });
    expect(findOutliers(sample).boxplot.central).toEqual(envelope(4, 4));
  });

  it("gives way to a note when holes leave a time too few curves", () => {
    const values = [1, 2, 3, 4, 5, 6].map((height) => [height, height === 1 ? 0 : null]);
    const { boxplot, notes } = findOutliers(createSample({ values, missing: "ignore" }));
    expect(boxplot).toBeUndefined();
    expect(notes.map(({ code }) => code)).toContain("no-boxplot");
  });
});
