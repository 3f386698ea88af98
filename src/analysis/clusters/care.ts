/** How hard to look for clusters. Whatever is found must pass the same test. */
export interface Care {
  /** Every k up to this is tried. */
  usualMost: number;
  /** So many more are tried after the last that succeeded. */
  patience: number;
  /** The most fresh starts under each cap. */
  restarts: number;
  /** Each cap is this many times lower than the last. */
  fall: number;
}

export const CAREFUL: Care = { usualMost: 6, patience: 3, restarts: 3, fall: 2 };

/** For a search that nobody asked for. It may miss a cluster. */
export const HASTY: Care = { usualMost: 4, patience: 2, restarts: 1, fall: 4 };
