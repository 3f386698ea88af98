import { calendarRank } from "./calendar-attribute.js";
import type { Attribute } from "./sample.js";

/** Names a group by the value of each column that it was split by: `{ meter: "A12", weekday: "Monday" }`. */
export type GroupKey = Record<string, string>;

/** The key as a person reads it: "meter A12, Monday". */
export function nameOfKey(key: GroupKey): string {
  const nameOf = ([column, value]: [string, string]): string => {
    if (calendarRank(column, value) < 0) return `${column} ${value === "" ? "(empty)" : value}`;
    return { yes: "weekends", no: "working days" }[value] ?? value;
  };
  return Object.entries(key).map(nameOf).join(", ");
}

/** The curves of each group. Groups go by each column in turn, as its values first appear or as the calendar has them. */
export function groupCurves(attributes: readonly Attribute[]): { key: GroupKey; curves: number[] }[] {
  let groups = [{ key: {}, curves: attributes[0].values.map((_, curve) => curve) }];
  for (const { name, values } of attributes) {
    const distinct = [...new Set(values)];
    const rankOf = (value: string): number => calendarRank(name, value);
    if (distinct.every((value) => rankOf(value) >= 0)) distinct.sort((a, b) => rankOf(a) - rankOf(b));
    const ranks = new Map(distinct.map((value, rank) => [value, rank]));
    groups = groups.flatMap(({ key, curves }) => {
      const members = new Map<number, number[]>();
      for (const curve of curves) {
        const rank = ranks.get(values[curve]) as number;
        if (!members.get(rank)?.push(curve)) members.set(rank, [curve]);
      }
      return [...members]
        .sort(([a], [b]) => a - b)
        .map(([rank, part]) => ({ key: { ...key, [name]: distinct[rank] }, curves: part }));
    });
  }
  return groups;
}
