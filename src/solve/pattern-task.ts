// The sparsity pattern on several threads. Each finds the rows of a range of functions from the elements that hold them.

import { checkEntries, elementPattern } from '../linalg/pattern.ts';
import { runChunks, sharedArray, type Task } from '../linalg/threads.ts';
import type { Degree } from '../mesh/types.ts';
import type { SparseMatrix } from '../spline/sparse.ts';
import type { Discretisation } from './discretisation.ts';

/** Every part also passes over all functions, so more would not pay. */
const MOST_PARTS = 8;
const SECONDS_PER_SLOT = 5e-8;

interface PatternInput {
  readonly connectivity: Int32Array;
  readonly degree: Degree;
  readonly size: number;
  readonly components: number;
  readonly parts: number;
}

/** Consecutive rows. `rowStart` has one entry more, and counts from anywhere. */
type Rows = Pick<SparseMatrix, 'rowStart' | 'column'>;

export const patternTask: Task<PatternInput, Rows> = {
  module: import.meta.url,
  name: 'patternTask',
  prepare:
    ({ connectivity, degree, size, components, parts }) =>
    (part) => {
      const [first, end] = [part, part + 1].map((k) => Math.floor((k * size) / parts));
      const own = elementsHolding(connectivity, (degree[0] + 1) * (degree[1] + 1), first, end);
      const allocate = (bytes: number): ArrayBufferLike => sharedArray(Uint8Array, bytes).buffer;
      const { rowStart, column } = elementPattern(own, degree, size, components, allocate);
      return {
        rowStart: rowStart.subarray(components * first, components * end + 1),
        column: column.subarray(rowStart[components * first], rowStart[components * end]),
      };
    },
};

interface JoinInput {
  readonly parts: readonly Rows[];
  readonly starts: readonly number[];
  readonly output: { readonly column: Int32Array };
}

/** Copying to fresh pages is slow enough to share. */
export const joinTask: Task<JoinInput, void> = {
  module: import.meta.url,
  name: 'joinTask',
  prepare:
    ({ parts, starts, output }) =>
    (part) =>
      output.column.set(parts[part].column, starts[part]),
};

/** The connectivity of the elements that hold a function from `first` up to `end`. */
function elementsHolding(connectivity: Int32Array, slots: number, first: number, end: number): Int32Array {
  const own = new Int32Array(connectivity.length);
  let length = 0;
  for (let start = 0; start < connectivity.length; start += slots) {
    let holds = 0;
    for (let slot = 0; slot < slots; slot++) {
      const f = connectivity[start + slot];
      own[length + slot] = f;
      holds |= (first - 1 - f) & (f - end);
    }
    if (holds < 0) length += slots;
  }
  return own.subarray(0, length);
}

/** The matrix of zeros for a space, in the workspace. It does not depend on the number of threads. */
export function zeroMatrix(discretisation: Discretisation, components: number): SparseMatrix {
  const { space, elements, workspace, threads } = discretisation;
  const { connectivity, degree } = elements;
  const { size } = space;
  let buffers = 0;
  const allocate = (bytes: number): ArrayBufferLike => workspace.buffer(`matrix ${buffers++}`, bytes);
  if (threads === 1) return elementPattern(connectivity, degree, size, components, allocate);

  const parts = Math.min(threads, MOST_PARTS);
  const job = { chunks: parts, threads, seconds: SECONDS_PER_SLOT * connectivity.length };
  const found = runChunks(patternTask, { connectivity, degree, size, components, parts }, job);
  const rows = components * size;
  const entries = found.reduce((sum, { column }) => sum + column.length, 0);
  checkEntries(entries);
  const rowStart = new Int32Array(allocate(4 * (rows + 1)), 0, rows + 1);
  const column = new Int32Array(allocate(4 * entries), 0, entries);
  let row = 0;
  const starts = [];
  for (const part of found) {
    starts.push(rowStart[row]);
    for (let k = 1; k < part.rowStart.length; k++, row++)
      rowStart[row + 1] = rowStart[row] + part.rowStart[k] - part.rowStart[k - 1];
  }
  runChunks(joinTask, { parts: found, starts, output: { column } }, job);
  const value = new Float64Array(allocate(8 * entries), 0, entries);
  return { rows, columns: rows, rowStart, column, value, symmetric: true };
}
