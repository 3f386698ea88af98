import { MidcurveError } from "../../sample/error.js";
import { checkOption } from "../../sample/options.js";
import type { ReadOptions } from "../options.js";
import { planRows, type RowsPlan } from "./plan-rows.js";
import { planTall, type TallPlan } from "./plan-tall.js";
import { selectColumns } from "./select.js";
import { type Column, type Table, titleOf } from "./table.js";
import { chosenTime, detectTime } from "./time-columns.js";

/** The columns that the options name, and the rest. */
export interface Choices {
  id?: Column[];
  time?: Column[];
  value?: Column[];
  weight?: Column;
  free: Column[];
}

function choose({ columns }: Table, options: ReadOptions): Choices {
  const [id, time, value, weights] = (["id", "time", "value", "weight"] as const).map((name) =>
    selectColumns(options[name], columns, `--${name}`),
  );
  checkOption("weight", options.weight, (weights?.length ?? 1) === 1, "one column");
  const taken = new Set([id, time, weights].flatMap((chosen) => chosen ?? []));
  const twice = value?.find((column) => taken.has(column));
  if (twice) {
    const message = `${titleOf(twice)} is given to --value and also to --id, --time or --weight. Choose one.`;
    throw new MidcurveError("invalid-option", message);
  }
  for (const column of value ?? []) taken.add(column);
  return { id, time, value, weight: weights?.[0], free: columns.filter((column) => !taken.has(column)) };
}

/** Decides what each column is for. */
export function planTable(table: Table, options: ReadOptions): RowsPlan | TallPlan {
  const choices = choose(table, options);
  if (choices.time) return planTall(table, choices, chosenTime(choices.time, options), options);
  const time = options.layout === "rows" ? undefined : detectTime(choices.free.slice(0, 100), options);
  const mayBeRows = options.layout === undefined || options.layout === "rows";
  return (mayBeRows && planRows(table, choices, time, options)) || planTall(table, choices, time, options);
}
