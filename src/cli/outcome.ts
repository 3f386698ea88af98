import type { Panel } from "../report/panel.js";
import type { MidcurveError } from "../sample/error.js";
import type { GroupKey } from "../sample/group-key.js";
import type { Note } from "../sample/sample.js";
import type { Noted } from "./subcommand.js";

/** A group that cannot be used. */
export interface Failure {
  key: GroupKey;
  error: MidcurveError;
}

/** All that a run found. Without `--by` there is one panel, with no key. */
export interface Outcome {
  panels: Panel<Noted>[];
  failures: Failure[];
  /** About the input as a whole. */
  notes: readonly Note[];
}
