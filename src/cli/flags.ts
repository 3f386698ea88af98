import { InvalidArgumentError, Option } from "commander";
import { DECIMAL } from "../report/numbers.js";

export interface OutputFlags {
  output?: string;
  json?: boolean;
  summary?: boolean;
  quiet?: boolean;
}

/** `hasTable`: whether the default output is CSV, with a summary beside it. */
export function outputOptions(hasTable: boolean): Option[] {
  return [
    new Option("-o, --output <file>", "write the result to a file; a name ending in .json implies --json"),
    new Option("--json", "write the full result as JSON"),
    ...(hasTable ? [new Option("--summary", "show the plot and summary even when not on a terminal")] : []),
    new Option("-q, --quiet", "show only the result and errors"),
  ];
}

/** Reads a flag's number, so that a mistake shows before any file is read. `expected` finishes "It must be …". */
export function numberParser(expected: string, holds: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = /^(inf|infinity|∞)$/i.test(text) ? Infinity : DECIMAL.test(text.trim()) ? Number(text) : NaN;
    if (!holds(value)) throw new InvalidArgumentError(`It must be ${expected}.`);
    return value;
  };
}
