import { timeRank } from "../table/vocabulary.js";

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !(value instanceof Date);
}

/** Nested fields get names such as "main.temp", and the items of an array "values.1". */
export function flatten(
  record: object,
  prefix = "",
  fields = new Map<string, unknown>(),
  depth = 0,
): Map<string, unknown> {
  const isList = Array.isArray(record) || ArrayBuffer.isView(record);
  for (const [key, value] of Object.entries(record)) {
    const name = prefix + (isList ? Number(key) + 1 : key);
    if (isPlainObject(value) && depth < 4) flatten(value, `${name}.`, fields, depth + 1);
    else fields.set(name, value);
  }
  return fields;
}

/** A record that holds its curve's readings, as a list of points or as lists side by side, is a row for each. */
export function unnest(record: object): object[] {
  const fields = Object.entries(record);
  const lists = fields.filter(([, value]) => Array.isArray(value)) as [string, unknown[]][];
  if (lists.length === 0) return [record];
  const shared = Object.fromEntries(fields.filter(([, value]) => !Array.isArray(value)));
  const [[name, points]] = lists;
  if (lists.length === 1 && points.length > 0 && points.every(isPlainObject)) {
    const isApart = (point: object): boolean =>
      !Array.isArray(point) && !Object.keys(point).some((key) => Object.hasOwn(shared, key));
    return points.map((point) => ({ ...shared, ...(isApart(point) ? point : { [name]: point }) }));
  }
  if (lists.length === 1 || !lists.some(([name]) => timeRank(name) > 0)) return [record];
  return Array.from({ length: Math.max(...lists.map(([, items]) => items.length)) }, (_, at) => ({
    ...shared,
    ...Object.fromEntries(lists.map(([name, items]) => [name, items[at]])),
  }));
}
