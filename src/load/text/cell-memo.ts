import type { Row } from "./row.js";

/**
 * Remembers what `read` made of each distinct cell, by its bytes. Ids and dates repeat over millions of rows, and
 * making a string of each would cost more than all the rest of the reading.
 */
export class CellMemo {
  private slots = new Int32Array(64);
  private pool = new Uint8Array(1024);
  /** Entry n's bytes are `pool[bounds[n − 1]..bounds[n]]`. Entries count from 1, so that 0 marks a free slot. */
  private readonly bounds = [0];
  private readonly results = [Number.NaN];

  constructor(
    private readonly read: (text: string) => number,
    private readonly capacity = Number.POSITIVE_INFINITY,
  ) {}

  get(row: Row, column: number): number {
    const { bytes } = row;
    const start = row.starts[column];
    const end = row.ends[column];
    const slot = this.find(bytes, start, end);
    if (this.slots[slot] !== 0) return this.results[this.slots[slot]];
    const result = this.read(row.text(column));
    if (this.results.length <= this.capacity) this.remember(slot, bytes.subarray(start, end), result);
    return result;
  }

  private find(bytes: Uint8Array, start: number, end: number): number {
    const { slots, pool, bounds } = this;
    // FNV-1a
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    for (let slot = (hash ^ (hash >>> 15)) & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const entry = slots[slot];
      if (entry === 0) return slot;
      const shift = bounds[entry - 1] - start;
      if (bounds[entry] !== end + shift) continue;
      let at = start;
      while (at < end && bytes[at] === pool[at + shift]) at++;
      if (at === end) return slot;
    }
  }

  private remember(slot: number, cell: Uint8Array, result: number): void {
    const { bounds } = this;
    const used = bounds[bounds.length - 1];
    if (used + cell.length > this.pool.length) {
      const larger = new Uint8Array(2 * (used + cell.length));
      larger.set(this.pool);
      this.pool = larger;
    }
    this.pool.set(cell, used);
    this.slots[slot] = bounds.push(used + cell.length) - 1;
    this.results.push(result);
    if (2 * bounds.length < this.slots.length) return;
    this.slots = new Int32Array(4 * this.slots.length);
    for (let entry = 1; entry < bounds.length; entry++) {
      this.slots[this.find(this.pool, bounds[entry - 1], bounds[entry])] = entry;
    }
  }
}
