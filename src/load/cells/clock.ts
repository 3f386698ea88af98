import { HOUR, MINUTE, SECOND } from "../../sample/calendar.js";

export interface Clock {
  /** Milliseconds since midnight; NaN for a clock that cannot be, such as 10:75. */
  clock: number;
  /** Milliseconds ahead of UTC, where the text says. */
  offset?: number;
}

const DIGITS = /^(\d{1,3})(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,:](\d+))?)?)?(?!\d)|^(\d\d)(\d\d)(?:(\d\d)(?:\.(\d+))?)?/;
const MERIDIEM = /^\s*([ap])\.?\s?m\b\.?/i;
/** An abbreviation such as CET means different things in different places, so it gives no offset. */
const ZONE =
  /^\s*(?:(Z|UTC|GMT)?\s*(?:([+−-])(\d\d?)(?::?(\d\d))?)?|[A-Z]{2,5}|Uhr|h)(?:\s*[([][^)\]]*[)\]]| [A-Z]{3,4})?$/;
const INTERVAL_END = /(?:\s+(?:[-–]|to|bis)\s+|\s*–\s*)\d.*$/;

/** Reads what follows a date: "18.00.00", "6:30 PM", "0630", "06:30:00.5+02:00", or an interval's start. */
export function parseClock(text: string): Clock | undefined {
  const digits = DIGITS.exec(text);
  if (!digits) return undefined;
  const [hours, minutes = "0", seconds = "0", fraction = "0"] = digits.slice(digits[1] === undefined ? 5 : 1);
  const rest = text.slice(digits[0].length).replace(INTERVAL_END, "");
  const meridiem = MERIDIEM.exec(rest);
  const zone = ZONE.exec(rest.slice(meridiem?.[0].length));
  if (!zone) return undefined;

  const hour = meridiem ? (Number(hours) % 12) + (/p/i.test(meridiem[1]) ? 12 : 0) : Number(hours);
  const exists = Number(minutes) < 60 && Number(seconds) <= 60 && !(meridiem && Number(hours) > 12);
  const clock = hour * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND + Number(`0.${fraction}e3`);
  const [, utc, sign, offsetHours = "0", offsetMinutes = "0"] = zone;
  const offset = (sign === "+" ? 1 : -1) * (Number(offsetHours) * HOUR + Number(offsetMinutes) * MINUTE);
  return { clock: exists ? clock : Number.NaN, offset: utc || sign ? offset : undefined };
}

/** A clock with no date beside it has to look like one: 18.30 alone is a number. */
export function parseLoneClock(text: string): Clock | undefined {
  return /^\d{1,3}(?::\d\d|\.\d\d\.\d\d$|h\d\d|\s*[ap]\.?m\b)/i.test(text) ? parseClock(text) : undefined;
}
