import { readCsv } from "../node/read.js";
import { openOutput } from "../node/write.js";
import { MidcurveError } from "../sample/error.js";
import type { Sample } from "../sample/sample.js";
import { thousands } from "../sample/words.js";
import { EXIT } from "./exit.js";
import type { OutputFlags } from "./flags.js";
import { say, sayError, sayNote } from "./messages.js";
import { present } from "./present.js";
import { withProgress } from "./progress.js";
import { readOptionsOf } from "./reading-flags.js";
import type { AnySubcommand } from "./subcommand.js";

/** The steps of every command: check the output, read, compute, present. */
export async function runSubcommand(subcommand: AnySubcommand, files: string[], flags: OutputFlags): Promise<void> {
  const inputs = inputsOf(files, subcommand.name);
  const write = await openOutput(flags.output ?? "-", inputs);
  const sample = await withProgress(flags.quiet, (progress) =>
    readCsv(inputs, { ...readOptionsOf(flags), onProgress: (read) => progress(readingStatus(read)) }),
  );
  const isRepeated = subcommand.showsReading && !flags.json && !flags.output;
  if (!flags.quiet && !isRepeated) sayReading(sample);

  const result = await withProgress(flags.quiet, (progress) => subcommand.compute(sample, flags, progress));
  process.stderr.write(subcommand.working?.(result) ?? "");
  await present(subcommand, result, sample, flags, write);

  const shortfall = subcommand.shortfall?.(result, flags);
  if (shortfall) {
    sayError(shortfall);
    process.exitCode = EXIT.notConverged;
  }
}

function inputsOf(files: string[], command: string): string[] {
  if (files.length > 0) return files;
  if (!process.stdin.isTTY) return ["-"];
  throw new MidcurveError("invalid-option", `No file was given. Name one, as in: midcurve ${command} data.csv`);
}

function readingStatus({ bytes, totalBytes }: { bytes: number; totalBytes?: number }): string {
  const megabytes = (amount: number): string => `${thousands(Math.round(amount / 1e6))} MB`;
  if (!totalBytes) return `Reading: ${megabytes(bytes)}`;
  return `Reading: ${Math.floor((100 * bytes) / totalBytes)}% of ${megabytes(totalBytes)}`;
}

function sayReading({ reading, notes }: Sample): void {
  if (reading) say(`Read ${reading.summary}`);
  notes.forEach(sayNote);
}
