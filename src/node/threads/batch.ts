/** One call's worth of work, as every thread receives it. Each takes the next free piece until none is left. */
export interface Batch {
  /** Tells a late answer to an earlier batch from an answer to this one. */
  id: number;
  task: string;
  shared: unknown;
  pieces: readonly unknown[];
  /** In shared memory: the next free piece, and how many answers have been sent. */
  counters: Int32Array;
}

export const [NEXT, ANSWERS] = [0, 1];

/** A piece that failed has no result. The caller runs it again, and so meets the error on its own thread. */
export interface Answer {
  id: number;
  index: number;
  outcome?: { result: unknown };
}

/** Yields the index of each piece that this thread wins. */
export function* claim({ counters, pieces }: Batch): Generator<number> {
  for (let index = Atomics.add(counters, NEXT, 1); index < pieces.length; index = Atomics.add(counters, NEXT, 1)) {
    yield index;
  }
}
