import type { Option } from "commander";
import type { Table } from "../report/csv.js";
import type { Screen } from "../report/text.js";
import type { Sample } from "../sample/sample.js";
import type { Progress } from "./progress.js";

/**
 * What one command does: a sample and flags give a plain result, which is its JSON, and the rest render that result.
 * A subcommand neither reads nor prints, so it can be run on any sample.
 */
export interface Subcommand<Flags, Result extends object> {
  name: string;
  /** A line for the list of commands. */
  summary: string;
  description: string;
  /** What each example does, and its arguments after the command's name. */
  examples: Record<string, string>;
  /** Its own flags, besides those for reading and output. */
  options: Option[];
  /** Whether the text itself tells how the input was read, so that standard error need not. */
  showsReading?: boolean;

  compute(sample: Sample, flags: Flags, progress: Progress): Result | Promise<Result>;
  /** The default output, as CSV. */
  table?(result: Result, sample: Sample): Table;
  /** For a person: the summary that goes with the table or, when there is no table, the default output. */
  text(result: Result, sample: Sample, screen: Screen): string;
  /** Working that was asked for, shown on standard error. */
  working?(result: Result): string | undefined;
  /** Why the result is not converged, if it is not. */
  shortfall?(result: Result, flags: Flags): string | undefined;
}
