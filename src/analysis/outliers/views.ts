/** One way to look at a curve's residual from the median. */
export interface View {
  /**
   * - `residual`: as it is.
   * - `changes`: from each block of times to the next.
   * - `waves`: how much it has of each slow cosine. A curve with a hole has none.
   */
  kind: "residual" | "changes" | "waves";
  /** How much each entry counts. */
  weights: Float64Array;
  /** Room for the entries of one curve. NaN marks a hole. */
  entries: Float64Array;
  fill(residual: Float64Array, entries: Float64Array): void;
}

/** Changes between this many blocks show slow swings, which noise hides from the changes between single times. */
const COARSE_BLOCKS = 12;
/** Half a cycle, a whole one, and so on. */
const MOST_WAVES = 16;
/** Waves are read from at most this many sums of neighbouring times, which bounds the work. */
const MOST_PARTS = 64;

/** The residual itself comes first. */
export function viewsOf(timeWeights: Float64Array): View[] {
  const times = timeWeights.length;
  const blocks = new Set([1, Math.ceil(times / COARSE_BLOCKS)]);
  const residual: View = { kind: "residual", weights: timeWeights, entries: new Float64Array(times), fill() {} };
  const others = [...[...blocks].map((block) => changesView(times, block)), wavesView(times)];
  return [residual, ...others.filter(({ entries }) => entries.length > 0)];
}

/** Fills every view with one component of a curve, which starts at `values[start]`, less its median. */
export function look(views: readonly View[], values: Float64Array, start: number, median: Float64Array): void {
  const residual = views[0].entries;
  for (let j = 0; j < residual.length; j++) residual[j] = values[start + j] - median[j];
  for (const { fill, entries } of views) fill(residual, entries);
}

function evenView(kind: View["kind"], length: number, fill: View["fill"]): View {
  return { kind, weights: new Float64Array(length).fill(1), entries: new Float64Array(length), fill };
}

function changesView(times: number, block: number): View {
  return evenView("changes", Math.floor(times / block) - 1, (residual, entries) => {
    if (block === 1) for (let j = 0; j < entries.length; j++) entries[j] = residual[j + 1] - residual[j];
    else fillBlockChanges(entries, residual, block);
  });
}

/** The cosines are nearly the principal components of any stationary noise, and need no curves to learn them from. */
function wavesView(times: number): View {
  const waves = Math.min(MOST_WAVES, Math.floor(times / 2));
  const sums = new Float64Array(Math.min(times, MOST_PARTS));
  const edges = Uint32Array.from({ length: sums.length + 1 }, (_, part) => Math.round((part * times) / sums.length));
  const cosines = Float64Array.from({ length: waves * sums.length }, (_, at) => {
    const [wave, part] = [1 + Math.floor(at / sums.length), at % sums.length];
    return (Math.SQRT2 * Math.cos((Math.PI * wave * (part + 0.5)) / sums.length)) / sums.length;
  });
  return evenView("waves", waves, (residual, entries) => {
    for (let part = 0; part < sums.length; part++) {
      let sum = 0;
      for (let j = edges[part]; j < edges[part + 1]; j++) sum += residual[j];
      sums[part] = sum / (edges[part + 1] - edges[part]);
    }
    for (let wave = 0; wave < waves; wave++) {
      let sum = 0;
      for (let part = 0; part < sums.length; part++) sum += cosines[wave * sums.length + part] * sums[part];
      entries[wave] = sum;
    }
  });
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
