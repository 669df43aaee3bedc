import type { SparseMatrix } from '../base/sparse.ts';
import { runChunks, type Task } from '../runtime/threads/jobs.ts';
import type { Constraints } from './dirichlet.ts';

interface FreeRowsInput extends Constraints {
  readonly matrix: SparseMatrix;
  readonly output: { readonly value: Float64Array; readonly rhs: Float64Array };
}

const CHUNK_ROWS = 2 ** 14;
const SECONDS_PER_ENTRY = 4e-9;

/** A free row changes only its own right-hand side, so threads can share these rows. */
export const freeRowsTask: Task<FreeRowsInput, void> = {
  module: import.meta.url,
  name: 'freeRowsTask',
  prepare:
    ({ matrix: { rows, rowStart, column }, fixed, values, output: { value, rhs } }) =>
    (chunk) => {
      const [first, end] = [chunk * CHUNK_ROWS, Math.min((chunk + 1) * CHUNK_ROWS, rows)];
      clearFixedColumns(first, end, rowStart, column, value, fixed, values, rhs);
    },
};

function clearFixedColumns(
  first: number,
  end: number,
  rowStart: Int32Array,
  column: Int32Array,
  value: Float64Array,
  fixed: Uint8Array,
  values: Float64Array,
  rhs: Float64Array,
): void {
  for (let row = first; row < end; row++) {
    if (fixed[row]) continue;
    for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
      if (fixed[column[k]] === 0) continue;
      rhs[row] -= value[k] * values[column[k]];
      value[k] = 0;
    }
  }
}

/** Moves the fixed columns to the right-hand side, and leaves each fixed row its diagonal entry. */
export function eliminate(
  matrix: SparseMatrix,
  rhs: Float64Array,
  { fixed, values }: Constraints,
  threads = 1,
): void {
  const { rows, value } = matrix;
  const job = { chunks: Math.ceil(rows / CHUNK_ROWS), threads, seconds: SECONDS_PER_ENTRY * value.length };
  runChunks(freeRowsTask, { matrix, fixed, values, output: { value, rhs } }, job);
  clearFixedRows(matrix, rhs, fixed, values);
}

function clearFixedRows(
  { rowStart, column, value, symmetric }: SparseMatrix,
  rhs: Float64Array,
  fixed: Uint8Array,
  values: Float64Array,
): void {
  for (let row = fixed.indexOf(1); row >= 0; row = fixed.indexOf(1, row + 1)) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const other = column[k];
      if (symmetric && !fixed[other]) rhs[other] -= value[k] * values[row];
      value[k] = other === row ? Math.abs(value[k]) || 1 : 0;
      if (other === row) rhs[row] = value[k] * values[row];
    }
  }
}
