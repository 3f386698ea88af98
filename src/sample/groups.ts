import { calendarAttribute, isCalendarName } from "./calendar-attribute.js";
import { type SampleLike, toSample } from "./create.js";
import { MidcurveError, withPlace } from "./error.js";
import { type GroupKey, groupCurves, nameOfKey } from "./group-key.js";
import { checkOption } from "./options.js";
import type { Attribute, Sample } from "./sample.js";
import { selectCurves } from "./select.js";
import { list, show } from "./words.js";

export interface Group {
  key: GroupKey;
  sample: Sample;
}

/** Column names, or a function that names each curve's group. */
export type Grouping = string | readonly string[] | ((id: string, index: number) => string | number | boolean);

/**
 * Splits a sample into groups: by columns that were read with the `by` option, by `weekday`, `weekend` or `month` of a
 * folded series, or by a function, whose answer becomes the key's `group`. Notes on the reading stay with the whole.
 *
 * @example
 * const days = await readCsv("datasets/flights.csv");
 * const [monday] = splitSample(days, "weekday");
 * monday.key; // { weekday: "Monday" }
 * functionalMedian(monday.sample);
 */
export function splitSample(input: SampleLike, by: Grouping): Group[] {
  const sample = toSample(input);
  return groupCurves(attributesOf(sample, by)).map(({ key, curves }) => {
    try {
      return { key, sample: selectCurves(sample, curves) };
    } catch (error) {
      throw withPlace(error, nameOfKey(key));
    }
  });
}

function attributesOf(sample: Sample, by: Grouping): Attribute[] {
  if (typeof by === "function") return [{ name: "group", values: sample.ids.map((id, i) => String(by(id, i))) }];
  const names = typeof by === "string" ? (columnNamed(sample, by) ? [by] : by.split(",")) : by;
  const areNames = Array.isArray(names) && names.length > 0 && names.every((name) => typeof name === "string");
  checkOption("by", by, areNames, "a column's name, an array of names, or a function of a curve's id");
  return names.map((name) => columnNamed(sample, name) ?? calendarColumn(sample, name));
}

const simplified = (name: string): string => name.trim().toLowerCase();

function columnNamed({ attributes = [] }: Sample, wanted: string): Attribute | undefined {
  return (
    attributes.find(({ name }) => name === wanted) ??
    attributes.find(({ name }) => simplified(name) === simplified(wanted))
  );
}

function calendarColumn({ attributes = [], dates, period }: Sample, name: string): Attribute {
  if (isCalendarName(name)) return { name: simplified(name), values: calendarAttribute(name, dates, period) };
  const known = attributes.length > 0 ? `It has ${list(attributes.map((column) => show(column.name)))}. ` : "";
  throw new MidcurveError(
    "unknown-column",
    `The sample has no column ${show(name)}. ${known}Name it in the by option when reading, or pass a function.`,
  );
}
