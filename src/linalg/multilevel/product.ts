// The product with the given matrix, on all threads and with the same result on any number.
import type { SparseMatrix } from '../../base/sparse.ts';
import type { RowChunk } from '../window.ts';
import type { Arena } from './arena.ts';
import { type GivenMatrix, runOnRows } from './given-rows.ts';

/** The chunks' own sums in a product may together be this many vectors long. */
const SUMS = 3;

/**
 * The product with a lower triangle, for the addresses of two vectors. A row also adds to earlier unknowns, from `least`
 * on, so each chunk of rows has sums of its own for those, which are then added in a fixed order.
 */
export function productWith(
  arena: Arena,
  whole: GivenMatrix,
  threads: number,
): (x: number, out: number) => void {
  const { fill, copy, combine } = arena.kernels;
  let chunks = whole.chunks.map((chunk) => ({ ...chunk, least: leastColumn(whole.matrix, chunk) }));
  while (chunks.reduce((sum, { least, end }) => sum + end - least, 0) > SUMS * whole.matrix.rows) {
    chunks = chunks.flatMap((own, k, all) =>
      k % 2 ? [] : { ...own, end: all[k + 1].end, least: Math.min(own.least, all[k + 1].least) },
    );
  }
  const given = { ...whole, chunks };
  /** Where the sum of unknown 0 would lie. The first chunk sums in place. */
  const origins = chunks.map(({ least, end }, k) => k && arena.reserve(8 * (end - least)) - 8 * least);
  return (x, out) => {
    origins[0] = out;
    for (const [k, { least, first }] of chunks.entries())
      fill(origins[k] + 8 * least, 0, 8 * (first - least));
    const parameters = origins.map((origin) => [x, origin]);
    runOnRows({ arena: arena.data, given, kernel: 'multiplyRows', parameters }, threads);
    for (let k = 1; k < chunks.length; k++) {
      const { least, first, end } = chunks[k];
      combine(first - least, out + 8 * least, out + 8 * least, 1, origins[k] + 8 * least);
      copy(out + 8 * first, origins[k] + 8 * first, 8 * (end - first));
    }
  };
}

function leastColumn({ rowStart, column }: SparseMatrix, { first, end }: RowChunk): number {
  let least = first;
  for (let row = first; row < end && least > 0; row++) least = Math.min(least, column[rowStart[row]]);
  return least;
}
