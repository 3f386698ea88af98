import type { DecimalMark, ReadOptions } from "../options.js";
import { parseEitherWay } from "./number.js";

/** In a table with decimal commas, -99,9 is one number rather than -99 and 9. */
export function naTokens({ na = [] }: ReadOptions, mark?: DecimalMark): string[] {
  const split = (tokens: string): string[] =>
    mark === "," && /^-?\d+,\d\d?$/.test(tokens) ? [tokens] : tokens.split(",");
  return [na].flat().flatMap((tokens) => split(`${tokens}`).map((token) => token.trim()));
}

/** Tells the cells that `--na` spells, other than by value. */
export function naMatcher(options: ReadOptions): (text: string) => boolean {
  const words = new Set(
    naTokens(options)
      .filter((token) => Number.isNaN(parseEitherWay(token)))
      .map((token) => token.toLowerCase()),
  );
  return (text) => words.size > 0 && words.has(text.toLowerCase());
}
