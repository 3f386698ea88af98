import { MidcurveError, withPlace } from "../sample/error.js";
import type { Sample } from "../sample/sample.js";
import { count } from "../sample/words.js";
import { Body } from "./collect/body.js";
import { RowsCollector } from "./collect/rows.js";
import { TallCollector } from "./collect/tall.js";
import { gather } from "./curves/gather.js";
import { checkGroupings, withFileInGroups, withGroupsInIds } from "./curves/groups.js";
import type { NamedPart } from "./curves/pool.js";
import { toLoadedSample } from "./finish.js";
import { Log } from "./log.js";
import type { ReadOptions } from "./options.js";
import { planTable } from "./table/plan.js";
import type { Table } from "./table/table.js";

/** One input, read to its end. */
export interface Intake {
  body: Body;
  log: Log;
  /** For a file: what messages call it, and what a curve named after it is called. */
  file?: { path: string; name: string };
}

/** Plans a table, and returns what takes its rows. */
export function openTable(table: Table, options: ReadOptions, expectedRows: number): Body {
  const plan = planTable(table, options);
  const collector =
    plan.shape === "rows"
      ? new RowsCollector(table, plan, options, expectedRows)
      : new TallCollector(table, plan, options, expectedRows);
  return new Body(table, collector);
}

/** Says which file an error is about. */
export function inFile(error: unknown, path?: string): unknown {
  return path === undefined ? error : withPlace(error, path);
}

/** One log for all the files: what they agree on is said once, and a note that many have is counted. */
function mergeLogs(intakes: readonly Intake[]): Log {
  if (intakes.length === 1) return intakes[0].log;
  const log = new Log();
  const [{ log: first }] = intakes;
  const agreed = Object.entries(first.pinned).filter(([name, value]) =>
    intakes.every((intake) => intake.log.pinned[name as keyof ReadOptions] === value),
  );
  Object.assign(log.pinned, Object.fromEntries(agreed));
  const decisions = intakes.flatMap(({ log, file }) => log.decisions.map((decision) => ({ ...decision, file })));
  for (const alike of groupBy(decisions, ({ topic, value }) => `${topic}\0${value}`)) {
    const [{ topic, value, file }] = alike;
    log.decide(topic, alike.length === intakes.length ? value : `${value} (${file?.path}${andMore(alike.length)})`);
  }
  const notes = intakes.flatMap(({ log, file }) => log.notes.map((note) => ({ note, file })));
  for (const alike of groupBy(notes, ({ note }) => note.code)) {
    const [{ note, file }] = alike;
    const files = new Set(alike.map(({ file }) => file)).size;
    const others = files > 1 ? ` Likewise in ${count(files - 1, "other file")}.` : "";
    log.notes.push({ ...note, message: `${file?.path}: ${note.message}${others}` });
  }
  return log;
}

const andMore = (files: number): string => (files > 1 ? ` and ${files - 1} more` : "");

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

/** Nothing is converted, so files in kW and in MW cannot be pooled. */
function checkUnits(intakes: readonly Intake[]): void {
  const units = intakes.flatMap(({ log, file }) =>
    log.decisions.flatMap(({ topic, value }) => (topic === "unit" ? { value, path: file?.path } : [])),
  );
  const other = units.find(({ value }) => value !== units[0].value);
  if (!other) return;
  throw new MidcurveError(
    "invalid-values",
    `${units[0].path} is in ${units[0].value}, but ${other.path} is in ${other.value}. Convert the values to one unit.`,
  );
}

/** What each input holds, where it came from in words, and one log for them all. */
export function finishIntakes(intakes: readonly Intake[]): { parts: NamedPart[]; source: string; log: Log } {
  // The first days of a month cannot show their order, but the files beside them can.
  const orders = new Set(intakes.flatMap(({ body }) => body.collector.dateOrder ?? []));
  const parts = intakes.map(({ body, log, file }) => {
    try {
      body.finish(log);
      const part = body.collector.finish(log, orders.size === 1 ? [...orders][0] : undefined);
      return withFileInGroups({ name: file?.name ?? "1", part });
    } catch (error) {
      throw inFile(error, file?.path);
    }
  });
  checkGroupings(parts);
  checkUnits(intakes);
  const source = parts[0].part.source + (parts.length > 1 ? ` in ${count(parts.length, "file")}` : "");
  return { parts, source, log: mergeLogs(intakes) };
}

/** Pools the inputs into a sample. */
export function sampleOf(intakes: readonly Intake[], options: ReadOptions): Sample {
  const { parts, source, log } = finishIntakes(intakes);
  return toLoadedSample(gather(withGroupsInIds(parts), options, log), source, options, log, parts[0].part.by);
}
