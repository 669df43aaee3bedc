// Work on all rows of the given matrix, which the kernels see through windows.
import type { SparseMatrix } from '../../base/sparse.ts';
import { runChunks, share, type Task } from '../../runtime/threads/jobs.ts';
import { capacityFor, type RowChunk, throughWindow, type WindowedMatrix, windowBytes } from '../window.ts';
import { Arena, type ArenaData } from './arena.ts';

/** A rough time for one entry of one pass. */
export const SECONDS_PER_ENTRY = 3e-9;
const MAX_CHUNKS = 32;
const LEAST_ENTRIES = 1_000_000;
/** The rows that kernels/_given-rows.ts summarises together, and the bytes of their summary. */
const [BAND_ROWS, BAND_BYTES] = [16, 16];

export interface GivenMatrix extends WindowedMatrix {
  /** The rows in ranges that threads can take, each with a window. Their number is a power of two. */
  readonly chunks: readonly RowChunk[];
}

/** The matrix in memory that threads share. It is copied only if it is large and does not lie there already. */
export function sharedMatrix(matrix: SparseMatrix, threads: number): SparseMatrix {
  if (threads === 1 || matrix.column.length < LEAST_ENTRIES / 2) return matrix;
  return {
    ...matrix,
    rowStart: share(matrix.rowStart),
    column: share(matrix.column),
    value: share(matrix.value),
  };
}

export function givenMatrix(arena: Arena, matrix: SparseMatrix): GivenMatrix {
  const { rows, column } = matrix;
  const rowStart = arena.hold(matrix.rowStart);
  const capacity = capacityFor(arena.kernels.longestRow(rowStart, rows));
  const count = Math.min(MAX_CHUNKS, 2 ** Math.max(0, Math.floor(Math.log2(column.length / LEAST_ENTRIES))));
  const startOf = (chunk: number): number =>
    Math.min(rows, BAND_ROWS * Math.ceil((chunk * rows) / count / BAND_ROWS));
  const chunks = Array.from({ length: count }, (_, k) => ({
    first: startOf(k),
    end: startOf(k + 1),
    window: arena.reserve(windowBytes(capacity)),
  }));
  return { matrix, rowStart, capacity, chunks };
}

/** A kernel of kernels/_given-rows.ts for all rows, with its further parameters for each chunk. */
interface RowsInput {
  readonly arena: ArenaData;
  readonly given: GivenMatrix;
  readonly kernel: 'multiplyRows' | 'summariseRows';
  readonly parameters: readonly (readonly number[])[];
}

export const rowsTask: Task<RowsInput, void> = {
  module: import.meta.url,
  name: 'rowsTask',
  prepare({ arena: data, given, kernel, parameters }) {
    const arena = new Arena(data);
    return (chunk) =>
      throughWindow(arena.buffer, given, given.chunks[chunk], kernel === 'multiplyRows', (...window) =>
        arena.kernels[kernel](...window, ...parameters[chunk]),
      );
  },
};

export function runOnRows(input: RowsInput, threads: number): void {
  const { chunks, matrix } = input.given;
  runChunks(rowsTask, input, {
    chunks: chunks.length,
    threads,
    seconds: 2 * SECONDS_PER_ENTRY * matrix.column.length,
  });
}

/** Finds the levels and ranks that each band of rows reaches, and returns the address of that summary. */
export function summariseRows(
  arena: Arena,
  given: GivenMatrix,
  firstLevel: Int32Array,
  rank: Int32Array,
  threads: number,
): number {
  const bands = arena.reserve(BAND_BYTES * Math.ceil(rank.length / BAND_ROWS));
  const parameters = given.chunks.map(() => [firstLevel.byteOffset, rank.byteOffset, bands]);
  runOnRows({ arena: arena.data, given, kernel: 'summariseRows', parameters }, threads);
  return bands;
}
