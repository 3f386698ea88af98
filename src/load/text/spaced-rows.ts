/** Runs of blanks as delimiters: any run, or a run of two or more, which lets a cell hold single spaces. */
const CELLS = { " ": /"([^"]*)"(?!\S)|\S+/g, "  ": /"([^"]*)"(?!\S)|\S+(?: \S+)*/g };

type Spacing = keyof typeof CELLS;

export function isSpacing(delimiter: string): delimiter is Spacing {
  return Object.hasOwn(CELLS, delimiter);
}

const textOf = (cell: RegExpExecArray): string => cell[1] ?? cell[0];
const endOf = (cell: RegExpExecArray): number => cell.index + cell[0].length;

/** Splits successive lines of a table whose columns are lined up with spaces. */
export function spacedSplitter(spacing: Spacing): (line: string) => string[] {
  let full: RegExpExecArray[] = [];
  return (line) => {
    const cells = [...line.matchAll(CELLS[spacing])];
    if (cells.length >= full.length || !/\d/.test(line)) full = cells.length > 0 ? cells : full;
    return (cells.length < full.length && /\s{3}\S/.test(line) && realign(cells, full)) || cells.map(textOf);
  };
}

/** A blank cell leaves nothing but room, so the cells of a short line go under the full line's cells above them. */
function realign(cells: RegExpExecArray[], full: RegExpExecArray[]): string[] | undefined {
  const placed: string[] = [];
  for (const cell of cells) {
    while (placed.length < full.length && endOf(full[placed.length]) <= cell.index) placed.push("");
    const above = full[placed.length];
    if (!above || (above.index !== cell.index && endOf(above) !== endOf(cell))) return undefined;
    placed.push(textOf(cell));
  }
  return placed;
}
