// Local knot vectors in a kernel's memory, as kernels/_knots.ts reads them.
import type { Scratch } from '../../runtime/scratch.ts';
import type { KnotArrays, LocalKnots } from '../univariate/local-knots.ts';

/** The kernels take a space in blocks, which stay in the cache and leave its size unlimited by their memory. */
const SLOTS_PER_BLOCK = 2 ** 14;

/** How many of `count` things with this many slots each go into a block. */
export function blockSize(count: number, slots: number): number {
  return Math.min(count, Math.ceil(SLOTS_PER_BLOCK / slots));
}

/** Room for the knots of `size` functions in one direction, and the record that a kernel knows them by. */
export function placeKnots(
  scratch: Scratch,
  degree: number,
  patterns: Float64Array,
  size: number,
): KnotArrays & { readonly record: Uint32Array } {
  const pattern = scratch.array(Int32Array, size);
  const resolution = scratch.array(Uint8Array, size);
  const start = scratch.array(Float64Array, size);
  return { pattern, resolution, start, record: scratch.record(degree, patterns, pattern, resolution, start) };
}

/** The record of a copy of some knots. */
export function copyKnots(
  scratch: Scratch,
  { degree, patterns, pattern, resolution, start }: KnotArrays & Pick<LocalKnots, 'degree' | 'patterns'>,
): Uint32Array {
  return scratch.record(
    degree,
    scratch.copy(Float64Array, patterns.table),
    scratch.copy(Int32Array, pattern),
    scratch.copy(Uint8Array, resolution),
    scratch.copy(Float64Array, start),
  );
}
