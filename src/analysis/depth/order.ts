const WORD = 32;
const SIGN = 1 << 31;
/** Which half of a double holds its sign and exponent. */
const HIGH = new Uint32Array(Float64Array.of(1).buffer).findIndex((half) => half !== 0);

/**
 * Makes a function that gives the places of `size` values in increasing order, leaving out NaN. Its result is reused
 * by the next call. It is a radix sort on the doubles' bits: the built-in sort gives no places, and is slower.
 */
export function orderer(size: number): (values: Float64Array) => Uint32Array {
  const bits = Math.min(11, Math.max(4, Math.floor(Math.log2(size))));
  const starts = new Uint32Array(1 << bits);
  const [low, high, ...orders] = [0, 0, 0, 0].map(() => new Uint32Array(size));
  return (values) => {
    const halves = new Int32Array(values.buffer, values.byteOffset, 2 * size);
    let present = 0;
    for (let i = 0; i < size; i++) {
      if (Number.isNaN(values[i])) continue;
      // Negative doubles are inverted and the rest get the top bit, so that all order as whole numbers do.
      const inversion = halves[2 * i + HIGH] >> 31;
      high[i] = halves[2 * i + HIGH] ^ (inversion | SIGN);
      low[i] = halves[2 * i + 1 - HIGH] ^ inversion;
      orders[0][present++] = i;
    }
    for (const keys of [low, high]) {
      for (let shift = 0; shift < WORD; shift += bits) {
        sortByDigit(orders[0], orders[1], present, keys, shift, starts);
        orders.reverse();
      }
    }
    return orders[0].subarray(0, present);
  };
}

function sortByDigit(
  from: Uint32Array,
  to: Uint32Array,
  size: number,
  keys: Uint32Array,
  shift: number,
  starts: Uint32Array,
): void {
  const mask = starts.length - 1;
  starts.fill(0);
  for (let at = 0; at < size; at++) starts[(keys[from[at]] >>> shift) & mask]++;
  for (let digit = 0, passed = 0; digit <= mask; digit++) {
    passed += starts[digit];
    starts[digit] = passed - starts[digit];
  }
  for (let at = 0; at < size; at++) to[starts[(keys[from[at]] >>> shift) & mask]++] = from[at];
}
