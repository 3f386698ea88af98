import type { Writer } from "../node/write.js";
import { previewCsv, toCsv } from "../report/csv.js";
import { toJson } from "../report/json.js";
import { PLAIN } from "../report/text.js";
import type { Sample } from "../sample/sample.js";
import type { OutputFlags } from "./flags.js";
import { say, screenOf } from "./messages.js";
import type { Noted, Subcommand } from "./subcommand.js";

/** Writes a result in the form that its flags and its destination call for. */
export async function present<Result extends Noted>(
  subcommand: Subcommand<object, Result>,
  result: Result,
  sample: Sample,
  flags: OutputFlags,
  write: Writer,
): Promise<void> {
  const file = flags.output === "-" ? undefined : flags.output;
  const json = flags.json || /\.json$/i.test(file ?? "");
  const onTerminal = process.stdout.isTTY && !file;
  const screen = onTerminal ? screenOf(process.stdout) : PLAIN;
  const hasSummary = subcommand.table && (flags.summary || (process.stdout.isTTY && !flags.quiet && !flags.json));

  const render = (): string => {
    if (json) return toJson(result);
    if (!subcommand.table) return subcommand.text(result, sample, screen);
    const table = subcommand.table(result, sample);
    return onTerminal ? previewCsv(table, screen, Boolean(hasSummary)) : toCsv(table);
  };
  await write(render());
  if (file && !flags.quiet) say(`Wrote ${file}`);

  // The summary comes last, where nothing scrolls it away, and never goes into piped results.
  if (hasSummary) {
    const stream = process.stdout.isTTY ? process.stdout : process.stderr;
    stream.write(`\n${subcommand.text(result, sample, screenOf(stream))}`);
  }
}
