import { expect, it } from "vitest";
import { ELNINO, fileOf, inShell, midcurve, onTerminal, PAPER } from "./midcurve.js";

function expectRefusal({ status, stdout, stderr }, code, message) {
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([status, stdout]).toEqual([code, ""]);
}

it.each([
  [[], /Usage: midcurve/],
  [["medain", ELNINO], /Did you mean median/],
  [["median", ELNINO, "--tolerence", "1e-3"], /Did you mean --tolerance/],
  [["median", ELNINO, "--p", "0.5"], /0\.5.*1 or more/],
  [["median", ELNINO, "--p", "1,5"], /1,5.*1 or more/],
  [["median", ELNINO, "--tolerance", ""], /--tolerance.*below 1/],
  [["median", ELNINO, "--max-iterations", "2.5"], /2\.5.*whole number/],
  [["median", ELNINO, "--method", "newton"], /newton.*auto, weiszfeld/],
  [["median", ...PAPER, "--start", "1,,2,3"], /numbers separated by commas/],
  [["median", ...PAPER, "--start", "1,2"], /2 components × 2 times/],
  [["median", "datasets/flights.csv", "--value", "rides"], /rides.*departures/],
])("%j is wrong usage", (args, message) => {
  expectRefusal(midcurve(args), 2, message);
});

it("a missing file is named", () => {
  expectRefusal(midcurve(["median", "absent.csv"]), 1, /absent\.csv/);
});

it("an empty file cannot be used", () => {
  expectRefusal(midcurve(["median", fileOf("")]), 1, /empty|no (data|rows|curves)/i);
});

it("asks for a file rather than wait on a terminal", () => {
  expectRefusal(onTerminal(["median"]), 2, /No file was given/);
});

it("finds that the output is unwritable before it reads", () => {
  expectRefusal(midcurve(["median", "absent.csv", "-o", "absent/out.csv"]), 1, /Cannot write to "absent\/out\.csv"/);
});

it("does not let an argument control the terminal", () => {
  expectRefusal(midcurve(["median", "--\x1b[2J"]), 2, /--\\u001b\[2J/);
});

it.skipIf(process.platform !== "linux")("ends clearly when the help cannot be written", () => {
  expect(inShell("midcurve --help | true")).toMatchObject({ status: 0, stderr: "" });
  expect(inShell("midcurve --version > /dev/full")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: Cannot write to standard output: .*\n$/),
  });
});
