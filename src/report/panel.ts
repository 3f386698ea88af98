import type { GroupKey } from "../sample/group-key.js";
import type { Sample } from "../sample/sample.js";

/** A result, with the curves that it came from. A picture shows one panel, or one for each group. */
export interface Panel<Result> {
  key?: GroupKey;
  sample: Sample;
  result: Result;
}
