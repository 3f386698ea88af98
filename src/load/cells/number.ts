import type { DecimalMark } from "../options.js";

const MISSING =
  /^(?:|na|n\/a|n\.a\.|<na>|-?nan|nat|null|none|\\n|[-–—]|--|\?|:(?: [a-z]{1,3})?|\.{1,3}|…|\*+|#+|#(?:n\/a|nv|na|div\/0!|[a-z]+[!?]))$/i;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** Percent and currency signs, which are dropped. */
export const SIGN = /(?:[A-Z]{1,2}(?=\$))?[%‰\p{Sc}]|\b(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|kr\b\.?)|zł|Kč/u;
/** What statistical offices put after an estimated or provisional figure: 15.1*, 15.1#, or Eurostat's 15.1 p. */
export const FLAG = /(?<=\d)(?:\*+|#| [bdeprsu]{1,3})$/;
/** Thousands come in threes, or in the Indian twos before the last three, under one separator throughout. */
const SHAPES = {
  ".": /^(\d*|[1-9]\d{0,2}([,'’\s])(?:(?:\d{3}\2)*|(?:\d\d\2)+)\d{3})(?:\.(\d*))?(?:[ed]([+-]?\d+))?$/i,
  ",": /^(\d*|[1-9]\d{0,2}([.'’\s])(?:\d{3}\2)*\d{3})(?:,(\d+))?(?:[ed]([+-]?\d+))?$/i,
};
/** No number is this long, and the patterns need not be tried on a paragraph. */
const LONGEST = 400;

/** The spellings of "missing" that need no `--na`. */
export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

/** The one place that decides what a number is. NaN for anything else, the infinities included. */
export function parseNumber(text: string, mark: DecimalMark): number {
  if (text.length > LONGEST) return Number.NaN;
  const value = mark === "." && PLAIN.test(text) ? Number(text) : parseFormatted(text, mark);
  return Number.isFinite(value) ? value : Number.NaN;
}

function parseFormatted(text: string, mark: DecimalMark): number {
  const bare = text
    .replace(/^="(.*)"$|^'/, "$1")
    .replace(FLAG, "")
    .replace(SIGN, "")
    .replace(/[−–]/g, "-")
    .trim();
  const negative = /^-(.*)$|^\((.*)\)$|^(.*)-$/.exec(bare);
  const size = negative ? (negative[1] ?? negative[2] ?? negative[3]) : bare.replace(/^\+/, "");
  const [, whole, , fraction = "", exponent = "0"] = SHAPES[mark].exec(size.trim()) ?? [];
  if (whole === undefined || whole + fraction === "") return Number.NaN;
  return Number(`${negative ? "-" : ""}${whole.replace(/\D/g, "")}.${fraction}e${exponent}`);
}

/** For looking at a table before its decimal mark is known. */
export function parseEitherWay(text: string): number {
  const value = parseNumber(text, ".");
  return Number.isNaN(value) ? parseNumber(text, ",") : value;
}
