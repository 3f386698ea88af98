/** One way to look at a residual: as it is, or as the changes between the means of neighbouring blocks of times. */
export interface View {
  /** Times to a block; 0 for the residual itself. */
  block: number;
  /** How much each entry counts. */
  weights: Float64Array;
  /** Room for the entries of one curve. NaN marks a hole. */
  entries: Float64Array;
}

/** Changes between this many blocks show slow swings, which noise hides from the changes between single times. */
const COARSE_BLOCKS = 12;

/** The residual itself comes first. */
export function viewsOf(timeWeights: Float64Array): View[] {
  const times = timeWeights.length;
  const blocks = new Set([1, Math.ceil(times / COARSE_BLOCKS)]);
  const changes = [...blocks].map((block) => ({
    block,
    weights: new Float64Array(Math.floor(times / block) - 1).fill(1),
  }));
  return [{ block: 0, weights: timeWeights }, ...changes]
    .filter(({ weights }) => weights.length > 0)
    .map((view) => ({ ...view, entries: new Float64Array(view.weights.length) }));
}

/** Fills every view with one component of a curve, which starts at `values[start]`, less its median. */
export function look(views: readonly View[], values: Float64Array, start: number, median: Float64Array): void {
  const residual = views[0].entries;
  for (let j = 0; j < residual.length; j++) residual[j] = values[start + j] - median[j];
  for (let v = 1; v < views.length; v++) {
    const { block, entries } = views[v];
    if (block === 1) for (let j = 0; j < entries.length; j++) entries[j] = residual[j + 1] - residual[j];
    else fillBlockChanges(entries, residual, block);
  }
}

function fillBlockChanges(entries: Float64Array, residual: Float64Array, block: number): void {
  let previous = blockMean(residual, 0, block);
  for (let j = 0; j < entries.length; j++) {
    const next = blockMean(residual, (j + 1) * block, block);
    entries[j] = next - previous;
    previous = next;
  }
}

/** A block that is mostly holes is a hole: its mean would be noisier than the others'. */
function blockMean(residual: Float64Array, first: number, block: number): number {
  let sum = 0;
  let present = 0;
  for (let j = first; j < first + block; j++) {
    if (Number.isNaN(residual[j])) continue;
    sum += residual[j];
    present++;
  }
  return 2 * present > block ? sum / present : Number.NaN;
}
