/**
 * Work that may run on another thread. It is a pure function, and its arguments and result are plain data.
 * `shared` is what all the pieces have in common, such as a sample, and is sent to each thread once.
 */
export interface Task<Shared, Piece, Result> {
  name: string;
  run(shared: Shared, piece: Piece): Result;
}

/** Hears how many of the pieces are done. */
export type OnProgress = (done: number, total: number) => void;

/** Runs a task on every piece. The results are in the pieces' order, and do not depend on where they ran. */
export function runTasks<Shared, Piece, Result>(
  task: Task<Shared, Piece, Result>,
  shared: Shared,
  pieces: readonly Piece[],
  onProgress?: OnProgress,
): Result[] {
  return pieces.map((piece, index) => {
    const result = task.run(shared, piece);
    onProgress?.(index + 1, pieces.length);
    return result;
  });
}
