import { toText } from "./encoding.js";
import { LINE_FEED, RETURN } from "./plain-row.js";

const LONGEST_SEEN = 1000;

export function lineBreaks(bytes: Uint8Array, most: number): number[] {
  const breaks: number[] = [];
  const byte = bytes.includes(LINE_FEED) ? LINE_FEED : RETURN;
  for (let at = bytes.indexOf(byte); at >= 0 && breaks.length < most; at = bytes.indexOf(byte, at + 1)) breaks.push(at);
  return breaks;
}

/** How the first lines begin, whatever their quotes say. */
export function linesOf(bytes: Uint8Array, most: number, isWhole: boolean): string[] {
  const breaks = lineBreaks(bytes, most);
  if (isWhole && breaks.length < most) breaks.push(bytes.length);
  return breaks.map((end, at) => {
    const start = at === 0 ? 0 : breaks[at - 1] + 1;
    return toText(bytes.subarray(start, Math.min(end, start + LONGEST_SEEN)));
  });
}
