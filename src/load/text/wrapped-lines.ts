// A spreadsheet that expects another separator takes each line for one cell, and saves it in quotes.

import { kindOf } from "../cells/kind.js";
import { parseQuantity } from "../cells/unit.js";
import { shareOf } from "../numeric.js";
import { toBytes } from "./encoding.js";
import { LINE_FEED, QUOTE, RETURN } from "./plain-row.js";

/** Only the start of a long line is seen, so it may lack its closing quote. */
const WRAPPED = /^"((?:[^"]|"")*)(?:"[;,\t]*)?\r?$/;
const PADDING = toBytes(";,\t");

/** Whether the lines are whole rows in quotes, rather than single quoted cells such as "1,5". */
export function areWrapped(lines: readonly string[]): boolean {
  const holdsRow = (line: string): boolean => {
    const inner = WRAPPED.exec(line)?.[1] ?? "";
    return /[,;\t|]/.test(inner) && kindOf(inner) === "text" && !parseQuantity(inner);
  };
  const filled = lines.filter((line) => /\d/.test(line));
  return shareOf(filled, holdsRow) > 0.6;
}

/** Takes the outer quotes off each line of a stream of UTF-8, with the empty cells after them. */
export function unwrapper(): (chunk: Uint8Array) => Uint8Array {
  let state: "start" | "plain" | "inside" | "closed" | "padding" = "start";
  return (chunk) => {
    const kept = new Uint8Array(chunk.length);
    let length = 0;
    for (const byte of chunk) {
      if (byte === LINE_FEED || byte === RETURN) state = "start";
      else if (byte === QUOTE && (state === "start" || state === "inside")) {
        state = state === "start" ? "inside" : "closed";
        continue;
      } else if (state === "closed") state = byte === QUOTE ? "inside" : "padding";
      else if (state === "start") state = "plain";
      if (state !== "padding" || !PADDING.includes(byte)) kept[length++] = byte;
    }
    return kept.subarray(0, length);
  };
}
