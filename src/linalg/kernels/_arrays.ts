// A row stream holds rows of a matrix T, which stands for the operator T + Tᵀ and need not be triangular.
// A row is its unknown and its length, followed by a column and a value for each entry.
import { List } from '../../runtime/kernels/_list';

export const HEADER: usize = 8;
export const ENTRY: usize = 12;

export function indexAt(array: usize, k: usize): usize {
  return load<u32>(array + 4 * k);
}

export function addTo(target: usize, value: f64): void {
  store<f64>(target, load<f64>(target) + value);
}

/** Clears sixteen flags, and returns them as bits. */
export function takeFlags(flags: usize): u32 {
  const bits = i8x16.bitmask(v128.load(flags));
  v128.store(flags, i8x16.splat(0));
  return bits;
}

export type Bytes = List<u8>;
export type Ints = List<i32>;
export type Doubles = List<f64>;
