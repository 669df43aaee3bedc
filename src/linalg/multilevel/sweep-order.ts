import type { Hierarchy, Starts } from '../../domain/hierarchy.ts';
import { throughWindow } from '../window.ts';
import type { Arena } from './arena.ts';
import type { GivenMatrix } from './given-rows.ts';

/** It holds on all levels, since a coarse function has the number of the fine one that starts where it does. */
export interface SweepOrder {
  readonly starts: readonly Starts[];
  /** The unknowns line by line, as in a tensor product. */
  readonly order: Int32Array;
  /** As long as `order`, and free for other use. */
  readonly spare: Int32Array;
  /** The address of the line of each function, or in a volume its layer. */
  readonly line: number;
  /** Lines are below this. */
  readonly limit: number;
}

/** So many runs of so many rows are looked at to choose the direction. */
const [SAMPLES, SAMPLE_ROWS] = [48, 12];

/** The order in which the smoothers visit unknowns. They do best when lines run across the strong couplings. */
export function sweepOrder(
  arena: Arena,
  hierarchy: Hierarchy,
  given: GivenMatrix,
  scale: number,
): SweepOrder {
  const { rows } = given.matrix;
  const block = rows / hierarchy.size;
  const starts = hierarchy.starts(arena);
  const directions = starts.map(({ rank, limit }) => ({ line: arena.hold(rank), limit, coupling: 0 }));
  const stride = Math.max(SAMPLE_ROWS, Math.floor(rows / SAMPLES) | 1);
  for (let first = 0; first < rows; first += stride) {
    const sample = { first, end: Math.min(rows, first + SAMPLE_ROWS), window: given.chunks[0].window };
    throughWindow(arena.buffer, given, sample, true, (...window) => {
      for (const own of directions)
        own.coupling += arena.kernels.couplingInLines(...window, block, own.line, scale);
    });
  }
  // The functions with one start in a direction form a line, or in a volume a layer. Diffusion along the lines makes
  // their coupling negative. The outermost loop goes over the layers that it couples least within themselves.
  directions.sort((a, b) => a.coupling - b.coupling);
  let [order, spare] = [arena.newIntegers(rows), arena.newIntegers(rows)];
  arena.kernels.identity(order.byteOffset, rows);
  for (const { line, limit } of directions) {
    arena.kernels.bucketSort(
      order.byteOffset,
      rows,
      line,
      block,
      limit,
      arena.zeros(4 * (limit + 2)),
      spare.byteOffset,
    );
    [order, spare] = [spare, order];
  }
  return { starts, order, spare, ...directions[starts.length - 1] };
}
