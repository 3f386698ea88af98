import { describe, expect, it } from "vitest";
import { gaussians, smoothCurves } from "../support/samples.js";
import { ELNINO, fileOf, jsonOf, midcurve, onTerminal, PAPER } from "./midcurve.js";

function rowsOf(curves, nameOf = (i) => `c${i}`) {
  const header = ["id", ...curves[0].keys()];
  return fileOf([header, ...curves.map((curve, i) => [nameOf(i), ...curve])].join("\n"));
}

describe("compare", () => {
  it("gives the paper's objectives as JSON", () => {
    expect(jsonOf(["compare", ...PAPER])).toMatchObject({
      format: 1,
      functional: { objective: expect.closeTo(5.29298, 5), converged: true },
      pointwise: { objective: expect.closeTo(5.7332, 5) },
      componentwise: {
        values: [
          [2, 5],
          [0, 3],
        ],
      },
      verdict: { choice: "undecided" },
    });
  });

  it("shows them in a table, with one more for each component, and says what it could not measure", () => {
    const { status, stdout, stderr } = midcurve(["compare", ...PAPER]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/functional +pointwise +componentwise +mean +nearest\nobjective +5\.29298 +5\.73320 /);
    expect(stdout).toMatch(/\nexcess +0% +8\.3% /);
    expect(stdout).toMatch(/In the units of x.*In the units of y/s);
    expect(stdout).not.toMatch(/sampling error|roughness/);
    expect(stderr).toMatch(/warning: No sampling error/);
  });

  it("says so when the pointwise median wins", () => {
    const normal = gaussians(3);
    const spiky = smoothCurves(40, 12).map((curve) => curve.map((value) => value + (normal() > 1 ? 60 : 0)));
    expect(midcurve(["compare", rowsOf(spiky)]).stdout).toMatch(/\nThe pointwise median does better on these curves/);
  });

  it("fits a terminal, and shows a level shift of 5 spreads moving the mean by its share", () => {
    const { stdout } = onTerminal(["compare", ELNINO]);
    expect(stdout.split("\n").filter((line) => line.length > 80)).toEqual([]);
    expect(stdout).toMatch(
      /level shift +functional .*\n +pointwise .*\n +mean +0\.25 +0\.50 +1\.00 +1\.50 +2\.00 +2\.25\n/,
    );
  });

  it("passes on --p, --seed and --block", () => {
    const result = jsonOf(["compare", rowsOf(smoothCurves(12, 3)), "--p", "1", "--seed", "4", "--block", "2"]);
    expect(result).toMatchObject({ p: 1, seed: 4, variability: { block: 2 }, verdict: { choice: "same" } });
  });

  it.each([
    ["one curve", [[1, 2, 4]]],
    ["identical curves", Array(6).fill([0.1, 0.2, 0.7])],
    ["one odd curve among identical ones", [...Array(6).fill([0, 0, 0]), [1e200, 0, 3]]],
  ])("has no undefined figure for %s", (_, curves) => {
    const { status, stdout } = midcurve(["compare", rowsOf(curves)]);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/are the same curve/)]);
    expect(stdout).not.toMatch(/NaN|Infinity|undefined|null/);
  });

  it("keeps control characters in names from the terminal", () => {
    const { stdout } = midcurve(["compare", rowsOf(smoothCurves(6, 3), (i) => `c\x1b[2J${i}`)]);
    expect([stdout.includes("\x1b"), stdout.includes("c\\u001b[2J")]).toEqual([false, true]);
  });

  it("writes a provisional verdict and exits with 3 when the median is not converged", () => {
    const { status, stdout } = midcurve(["compare", ...PAPER, "--max-iterations", "0"]);
    expect([status, stdout]).toEqual([3, expect.stringMatching(/provisional/)]);
  });
});
