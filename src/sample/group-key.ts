/** Names a group by the value of each column that it was split by: `{ meter: "A12", weekday: "Monday" }`. */
export type GroupKey = Record<string, string>;

/** The key as a person reads it. */
export function nameOfKey(key: GroupKey): string {
  return Object.entries(key)
    .map(([column, value]) => `${column} ${value === "" ? "(empty)" : value}`)
    .join(", ");
}
