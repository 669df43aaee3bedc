// A matrix stays outside a kernel's memory and is never held twice: the kernel sees it through a window, into which
// some rows at a time are copied.
import { lastAtMost } from '../base/sorting.ts';
import type { SparseMatrix } from '../base/sparse.ts';

/** A window of so many entries stays in the second-level cache. It is larger only for a longer row. */
const WINDOW_ENTRIES = 2 ** 14;

export interface WindowedMatrix {
  readonly matrix: SparseMatrix;
  /** The address of a copy of its row starts. */
  readonly rowStart: number;
  /** The entries that a window holds. */
  readonly capacity: number;
}

/** Some rows, and the address of a window for them. */
export type RowChunk = Readonly<Record<'first' | 'end' | 'window', number>>;

/** What a kernel for a window takes first. The last two are where the matrix's arrays would begin. */
export type Window = [first: number, end: number, rowStart: number, column: number, value: number];

export function capacityFor(longestRow: number): number {
  return 2 * Math.ceil(Math.max(WINDOW_ENTRIES, longestRow) / 2);
}

export function windowBytes(capacity: number): number {
  return 12 * capacity + 8;
}

/** Shows some rows, a window at a time. Without `withValues`, only their columns are right. */
export function throughWindow(
  buffer: ArrayBufferLike,
  { matrix, rowStart: starts, capacity }: WindowedMatrix,
  { first, end, window }: RowChunk,
  withValues: boolean,
  visit: (...window: Window) => void,
): void {
  const { rowStart, column, value } = matrix;
  for (let row = first, next = first; row < end; row = next) {
    const from = rowStart[row];
    next = rowStart[end] - from <= capacity ? end : lastAtMost(rowStart, from + capacity);
    const to = rowStart[next];
    // Shared memory is copied byte by byte unless both sides are aligned alike.
    const columns = window + 8 * capacity + ((column.byteOffset + 4 * from) % 8);
    new Int32Array(buffer, columns, to - from).set(column.subarray(from, to));
    if (withValues) new Float64Array(buffer, window, to - from).set(value.subarray(from, to));
    visit(row, next, starts, columns - 4 * from, window - 8 * from);
  }
}
