import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { mean } from "simple-statistics";
import { expect, it } from "vitest";
import { fileOf } from "../cli/midcurve.js";

const run = (...args) => execFileSync(process.execPath, args, { encoding: "utf8" });

it("paper.mjs prints the paper's figures", () => {
  const output = run("scripts/paper.mjs");
  expect(output).toContain("  1  (1.33580, 0.515323) then (4.17952, 3.33210), objective 5.33666");
  expect(output).toContain(" 28  (0.641393, 0.297135) then (4.65574, 3.67930), objective 5.29303");
  expect(output).toMatch(/Functional median: .* objective 5\.29298/);
  expect(output).toContain("(2.00000, 0.516398) then (5.00000, 4.00000), objective 5.73320");
});

it("typical-day.mjs folds the flights into days", () => {
  const noons = [...readFileSync("datasets/flights.csv", "utf8").matchAll(/12:00,(\d+)/g)].map(([, n]) => Number(n));
  const output = run("scripts/typical-day.mjs");
  expect(output).toContain("The typical day of 181");
  expect(output).toMatch(new RegExp(`^12:00 +[\\d.]+ +${mean(noons).toFixed(1)}$`, "m"));
});

it("typical-day.mjs sees past an odd day, and names it", () => {
  const rows = [10, 10, 70, 10].flatMap((level, day) =>
    ["00", "06", "12", "18"].map((hour) => `2020-03-0${day + 1} ${hour}:00,${level}\n`),
  );
  const output = run("scripts/typical-day.mjs", fileOf(`time,load\n${rows.join("")}`));
  expect(output).toMatch(/^06:00 +10\.0 +25\.0$/m);
  expect(output).toMatch(/farthest from the median\n2020-03-03 +120\.0\n/);
});
