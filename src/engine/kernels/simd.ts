import type { Problem } from "../problem.js";
import { BINARY } from "./binary.js";
import type { Kernel, Query, Sums } from "./kernel.js";

/** What assembly/index.ts exports. Places are in bytes. */
interface Exports {
  memory: WebAssembly.Memory;
  firstFree(): number;
  begin(width: number, p: number, power: number, smoothing: number, normsOnly: boolean, hasDirection: boolean): void;
  addCurves(curves: number, weights: number, norms: number, count: number, isEuclidean: boolean): void;
  loss(): number;
  evenCurvature(): number;
}

/** The vectors in the kernel's memory, as `Slot` in assembly/state.ts; two more are its own. */
const [X, QUADRATURE, GRADIENT, REMAINDER, DIRECTION, CURVATURE, COUPLING, SLOTS] = [0, 1, 2, 3, 4, 5, 6, 9];

/** Curves pass through the kernel's memory in blocks of about this many values, which stay in the cache. */
const BLOCK = 16_384;
const PAGE = 65_536;

/** The WebAssembly SIMD kernel, unless the platform lacks it or a page's policy forbids it. */
export function simdKernel(): Kernel | undefined {
  let module: WebAssembly.Module;
  try {
    const text = atob(BINARY);
    module = new WebAssembly.Module(new Uint8Array(text.length).map((_, at) => text.charCodeAt(at)));
  } catch {
    return undefined;
  }
  // WebAssembly memory cannot shrink, so it is held weakly and collected between uses.
  let held: WeakRef<Exports> | undefined;
  return (problem, query, sums, from, to) => {
    let wasm = held?.deref();
    if (!wasm) {
      wasm = new WebAssembly.Instance(module).exports as unknown as Exports;
      held = new WeakRef(wasm);
    }
    return run(wasm, problem, query, sums, from, to);
  };
}

function run(wasm: Exports, problem: Problem, query: Query, sums: Sums, from: number, to: number): number {
  const { width, p, power, complete } = problem;
  const { x, remainder, smoothing, direction, normsOnly = false } = query;
  const stride = width + (width % 2);
  const perBlock = Math.min(4 * Math.ceil(BLOCK / (4 * width)), to - from);
  const slot = (index: number): number => wasm.firstFree() / 8 + index * stride;
  const weights = slot(SLOTS);
  const norms = weights + perBlock;
  const curves = 8 * Math.ceil((norms + perBlock) / 8);
  const memory = reserve(wasm.memory, curves + perBlock * width + 1);

  const put = (index: number, vector?: Float64Array, padding = 0): void => {
    const start = slot(index);
    if (vector) memory.set(vector, start);
    else memory.fill(0, start, start + width);
    if (stride > width) memory[start + width] = padding;
  };
  put(X, x, Number.NaN);
  put(QUADRATURE, problem.quadrature);
  put(REMAINDER, remainder);
  if (!normsOnly) for (const index of [GRADIENT, CURVATURE]) put(index);
  if (direction) {
    put(DIRECTION, direction);
    put(COUPLING);
  }
  wasm.begin(width, p, power, smoothing, normsOnly, direction !== undefined);
  const isEuclidean = p === 2 && complete && smoothing === 0 && !remainder && !direction;
  for (let first = from; first < to; first += perBlock) {
    const last = Math.min(first + perBlock, to);
    copyCurves(problem, first, last, memory, curves);
    memory.set(problem.weights.subarray(first, last), weights);
    wasm.addCurves(8 * curves, 8 * weights, 8 * norms, last - first, isEuclidean);
    sums.norms.set(memory.subarray(norms, norms + last - first), first);
  }
  if (normsOnly) return 0;

  addTo(sums.gradient, memory, slot(GRADIENT), 0);
  addTo(sums.curvature, memory, slot(CURVATURE), wasm.evenCurvature());
  if (direction) addTo(sums.coupling, memory, slot(COUPLING), 0);
  return wasm.loss();
}

function reserve(memory: WebAssembly.Memory, doubles: number): Float64Array {
  const missing = 8 * doubles - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE));
  return new Float64Array(memory.buffer);
}

/** Copies each unbroken run of rows at once. */
function copyCurves(
  { values, rows, width }: Problem,
  from: number,
  to: number,
  memory: Float64Array,
  at: number,
): void {
  for (let first = from, last = from; first < to; first = last) {
    if (rows[to - 1] - rows[first] === to - 1 - first) last = to;
    else
      do last++;
      while (rows[last] === rows[last - 1] + 1);
    memory.set(values.subarray(rows[first] * width, (rows[last - 1] + 1) * width), at + (first - from) * width);
  }
}

function addTo(target: Float64Array, memory: Float64Array, start: number, extra: number): void {
  for (let j = 0; j < target.length; j++) target[j] += memory[start + j] + extra;
}
