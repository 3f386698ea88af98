import { expect } from "vitest";

/** Every number, however nested, is within `within` of its counterpart. */
export function expectClose(actual, expected, within) {
  const flatten = (value) => (typeof value === "number" ? [value] : Array.from(value).flatMap(flatten));
  const [got, wanted] = [actual, expected].map(flatten);
  expect(got.map((value, at) => (Math.abs(value - wanted[at]) <= within ? wanted[at] : value))).toEqual(wanted);
}
