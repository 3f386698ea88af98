import { describe, expect, it } from "vitest";
import { findOutliers } from "../../../src/analysis/outliers/find.js";
import { createSample } from "../../../src/index.js";
import { expectClose } from "../../support/close.js";
import { codes, FAULTS, flagged, ordinaryCurves, scores } from "./curves.js";

const past = ordinaryCurves(100);
const reference = createSample({ values: past });
const [fresh] = ordinaryCurves(1, 7);
const grid = (start, step = 1, length = 50) => Array.from({ length }, (_, j) => start + step * j);
const judge = (input, against = reference) => findOutliers(createSample(input), { reference: against, k: 1 });

describe("findOutliers with a reference", () => {
  it("gives the reference's own curves the scores they have within it", () => {
    expectClose(scores(judge({ values: past.slice(0, 5) })), scores(findOutliers(past)).slice(0, 5), 0);
  });

  it("judges a single curve", () => {
    expect(judge({ values: [fresh] })).toMatchObject({ curves: [{ outlier: false }], notes: [] });
  });

  it.each(Object.keys(FAULTS))("flags new curves even when all have the same fault of %s", (kind) => {
    const result = judge({ values: ordinaryCurves(40, 2).map(FAULTS[kind]) });
    expect(flagged(result)).toHaveLength(40);
    expect(result.notes).toEqual([]);
  });

  it("draws the reference's boxplot, and lists the new curves that leave it", () => {
    const { boxplot } = judge({ values: [fresh, fresh.map((value) => value + 50)], ids: ["near", "far"] });
    expect(boxplot).toEqual({ ...findOutliers(past).boxplot, outside: ["far"] });
  });

  it("judges part of a curve on the times that it has", () => {
    const values = [fresh, FAULTS.burst(fresh)].map((curve) => curve.slice(15, 30));
    const result = judge({ values, time: grid(15, 1, 15) });
    expect([flagged(result), codes(result), result.labels]).toEqual([["2"], ["partial-curves"], reference.labels]);
  });

  it.each([2, 10, 25])("flags at most 1 in 50 ordinary curves cut to %i times", (length) => {
    const values = ordinaryCurves(500, 3).map((curve) => curve.slice(0, length));
    expect(flagged(judge({ values })).length).toBeLessThanOrEqual(10);
  });

  it("interpolates a straight line exactly onto the reference's times", () => {
    const result = judge({ values: [grid(-0.25, 1, 51)], time: grid(-0.25, 1, 51) });
    expectClose(result.curves[0].distance, judge({ values: [grid(0)] }).curves[0].distance, 1e-9);
    expect(codes(result)).toEqual(["interpolated-to-reference"]);
  });

  it("warns of a few new times that the reference lacks", () => {
    const result = judge({ values: [[...fresh, 1e6]] });
    expect([scores(result), codes(result)]).toEqual([scores(judge({ values: [fresh] })), ["unmatched-times"]]);
  });

  it("flags any difference from a reference that never varies", () => {
    const zeros = Array.from({ length: 30 }, () => [0, 0, 0]);
    const result = findOutliers([zeros[0], [0, 0.01, 0]], { reference: zeros });
    expect([flagged(result), scores(result)]).toEqual([["2"], [0, 1e6]]);
  });

  it.each([
    ["lie elsewhere", { values: [fresh], time: grid(100) }, /lacks 50 new times, such as "100"/],
    ["go on much longer", { values: [[...fresh, ...fresh]] }, /100 times from "0" to "99".*50 times from "0" to "49"/],
    ["are too far apart", { values: [fresh.slice(0, 10)], time: grid(0.5, 5, 10) }, /too far apart/],
  ])("refuses times that %s", (_, input, message) => {
    expect(() => judge(input)).toThrow(message);
  });

  it("refuses a reference too small to flag anything", () => {
    expect(() => findOutliers([fresh], { reference: past.slice(0, 4) })).toThrow(/has 4 curves.*5 or more/);
  });
});

describe("components of new curves", () => {
  const pairs = past.map((curve, i) => [curve, past.at(-1 - i).map((value) => 1000 * value)]);
  const both = createSample({ values: pairs, components: ["x", "y"], standardize: true });
  const [x, y] = pairs[0];

  it("are matched by name, and measured in the reference's scales", () => {
    const result = judge({ values: [[y, fresh, x]], components: ["Y", "z", "x"] }, both);
    const { score, distance } = findOutliers(both).curves.find(({ position }) => position === 0);
    expectClose([result.curves[0].score, result.curves[0].distance], [score, distance], 1e-12);
    expect(codes(result)).toEqual(["unmatched-components"]);
  });

  it("must include all of the reference's", () => {
    expect(() => judge({ values: [x], components: ["x"] }, both)).toThrow(/lack the reference's "y"/);
  });
});
