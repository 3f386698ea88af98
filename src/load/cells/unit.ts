import { parseEitherWay } from "./number.js";

const METRIC = "[nµμumcdhkKMGT]?(?:[Ww]h?|WH|VAh?|[Vv][Aa][Rr]h?|V|Ah?|J|Hz|Pa|bar|N|g|m[²³23]?|[lL]|s|B|bps|mol|Ω)";
const OTHER =
  "[°º] ?[CF]?|[℃℉]|deg ?[CF]?|[CF]|t|lbs?|oz|ft[²³]?|in|mi|mph|kph|kn|gal|psi|mmHg|rpm|bpm|ppm|ppb|dBm?|lx|k?cal|" +
  "therms?|[CM]CF|BTU|sec|min|h|d";
/** K and M alone are not listed, since 10K may be ten thousand. */
const UNIT = `(?:${METRIC}|${OTHER})`;
const QUANTITY = new RegExp(`^(.{0,40}\\d)\\s?(${UNIT}(?:/${UNIT})?)$`);

/** A number with a unit after it, as in "10 kW" and "21,5°C". */
export function parseQuantity(text: string): { number: string; unit: string } | undefined {
  const [, number, unit] = (/[^\d.,-]/.test(text) && QUANTITY.exec(text)) || [];
  return unit && !Number.isNaN(parseEitherWay(number)) ? { number, unit } : undefined;
}

export const withoutUnit = (text: string): string => parseQuantity(text)?.number ?? text;
