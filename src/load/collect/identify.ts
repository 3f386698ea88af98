import { isIdName } from "../table/vocabulary.js";
import type { Keys } from "./keys.js";

const ROWS_COMPARED = 50_000;
/** Clock changes and doubled rows repeat a few times without there being a second curve. */
const STRAY_REPEATS = 0.05;

/** All the rows of some of the times, so that repeats are as common among them as in the whole. */
function rowsToCompare(times: Float64Array): number[] {
  const share = Math.min(1, ROWS_COMPARED / times.length);
  const bits = new Int32Array(times.buffer, times.byteOffset, 2 * times.length);
  const rows: number[] = [];
  for (let row = 0; row < times.length; row++) {
    const mixed = Math.imul(bits[2 * row] ^ Math.imul(bits[2 * row + 1], 0x85ebca6b), 0x9e3779b1);
    const hash = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 0;
    if (hash < share * 2 ** 32 || times[row] === times[0]) rows.push(row);
  }
  return rows;
}

/** Whether the time starts again when the key changes, as it does from one curve to the next. */
function restarts(times: Float64Array, keys: Int32Array, groupOf: Int32Array): boolean {
  let [rises, falls, changes] = [0, 0, 0];
  for (let row = 1; row < times.length; row++) {
    if (keys[row] === keys[row - 1] || groupOf[keys[row]] !== groupOf[keys[row - 1]]) continue;
    changes++;
    if (times[row] < times[row - 1]) falls++;
    else rises++;
  }
  const isFalling = times[1] < times[0];
  return 10 * changes < 6 * times.length && (isFalling ? rises : falls) > changes / 2;
}

/**
 * Which of the candidate columns name the curves: as few as keep times from repeating within a curve.
 * None do in a single series that merely has a status or a weekday beside each reading. The columns at
 * `groups` tell curves apart in any case.
 */
export function identify(keys: Keys, groups: number[], times: Float64Array, mustHaveIds: boolean): number[] {
  const isNamed = (at: number): boolean => isIdName(keys.columns[at].name);
  const candidates = keys.varying(groups).sort((a, b) => Number(isNamed(b)) - Number(isNamed(a)));
  if (candidates.length === 0) return mustHaveIds && keys.columns.length > groups.length ? [groups.length] : [];
  const hasIds = mustHaveIds || isNamed(candidates[0]);
  if (hasIds && candidates.length === 1) return candidates;

  const rows = rowsToCompare(times);
  const ofRows = keys.rows;
  const repeats = (chosen: number[]): number => {
    const { curveOf } = keys.combine([...groups, ...chosen]);
    return 1 - new Set(rows.map((row) => `${curveOf[ofRows[row]]} ${times[row]}`)).size / rows.length;
  };
  const least = repeats(candidates);
  if (repeats([]) <= least + STRAY_REPEATS)
    return hasIds || restarts(times, ofRows, keys.combine(groups).curveOf) ? [candidates[0]] : [];
  // Drop the least likely first, for as long as the others still tell the curves apart.
  let chosen = candidates;
  for (const at of candidates.toReversed()) {
    const others = chosen.filter((other) => other !== at);
    if (repeats(others) <= least + STRAY_REPEATS / 50) chosen = others;
  }
  return chosen.sort((a, b) => a - b);
}
