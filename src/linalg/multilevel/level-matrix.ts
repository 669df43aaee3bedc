// The matrix of one part of a level, summed from row streams (see kernels/_arrays.ts).
import type { SparseMatrix } from '../../base/sparse.ts';
import { throughWindow, windowBytes } from '../window.ts';
import type { Arena } from './arena.ts';
import type { GivenMatrix } from './given-rows.ts';

/** Rows in the arena, with the least and greatest rank of their unknowns. */
export type Stream = Record<'from' | 'to' | 'least' | 'greatest', number>;

/** What a level's entries come from. */
export interface Sources {
  readonly level: number;
  readonly given: GivenMatrix;
  /** From `summariseRows`. */
  readonly bands: number;
  /** The first level whose steps replace each unknown, or else the coarsest; −1 if it is fixed. */
  readonly firstLevel: Int32Array;
  /** Each unknown's place in the sweep order. */
  readonly rank: Int32Array;
  /** The rows that the level above has produced. */
  readonly streams: readonly Stream[];
}

/**
 * The entries that touch a part's unknowns, as an upper triangle with sorted rows. Its local numbers count the `size`
 * unknowns of the part in the order of the sweep, which alone have rows, and then their neighbours, up to `width`.
 */
export interface LevelMatrix extends Record<'start' | 'halfDiagonal' | 'columns' | 'values', number> {
  readonly size: number;
  readonly width: number;
  /** The number of entries off the diagonal. */
  readonly entries: number;
}

/** Bytes for each unknown. Between uses, the first three hold zeros, and `local` holds −1. */
const VECTORS = { sum: 32, seen: 1, groups: 1 / 16, local: 4, unknowns: 4, list: 4, wanted: 4, vector: 40 };
const VECTOR_BYTES = Object.values(VECTORS).reduce((sum, bytes) => sum + bytes);
/** All threads' vectors get no more of the addresses than this. */
const SCRATCH_BYTES = 2 ** 30;

/** The address of the scratch of each thread that may work, or 0 until it needs it. The first is reserved here. */
export function newScratch(arena: Arena, given: GivenMatrix, threads: number): Float64Array {
  const length = Math.min(
    threads,
    Math.max(2, Math.floor(SCRATCH_BYTES / (VECTOR_BYTES * arena.data.unknowns))),
  );
  const addresses = arena.doubles(arena.reserveScratch(8 * length), length).fill(0);
  scratchOf(arena, given, addresses, 0);
  return addresses;
}

/** The addresses of a thread's vectors, of its window on the given matrix, and of room for that window as a stream. */
export type Scratch = Record<keyof typeof VECTORS | 'window' | 'stream', number>;

/** A thread keeps its scratch from level to level. */
export function scratchOf(
  arena: Arena,
  { capacity }: GivenMatrix,
  addresses: Float64Array,
  thread: number,
): Scratch {
  const length = 1024 * Math.ceil(arena.data.unknowns / 1024 + 1);
  const isNew = addresses[thread] === 0;
  if (isNew) addresses[thread] = arena.reserveScratch(VECTOR_BYTES * length + 3 * windowBytes(capacity));
  let next = addresses[thread];
  const vectors = { ...VECTORS };
  for (const name of Object.keys(VECTORS) as (keyof typeof VECTORS)[]) {
    vectors[name] = next;
    next += VECTORS[name] * length;
  }
  if (isNew) {
    arena.kernels.fill(vectors.sum, 0, vectors.local - vectors.sum);
    arena.kernels.fill(vectors.local, 255, 4 * length);
  }
  return { ...vectors, window: next, stream: next + windowBytes(capacity) };
}

/** Sums the matrix of some active unknowns. It leaves the local numbers in the scratch's `local` and `unknowns`. */
export function buildLevelMatrix(
  arena: Arena,
  scratch: Scratch,
  sources: Sources,
  active: Int32Array,
): LevelMatrix {
  const { kernels } = arena;
  const { local, unknowns, sum, seen, groups, wanted, window, stream } = scratch;
  const { level, given, firstLevel, rank } = sources;
  const size = active.length;
  kernels.setAll(local, active.byteOffset, size, 0, 1);
  kernels.copy(unknowns, active.byteOffset, 4 * size);
  const [least, greatest] = size > 0 ? [rank[active[0]], rank[active[size - 1]]] : [0, -1];
  const produced = sources.streams.filter((own) => own.least <= greatest && own.greatest >= least);
  const runs = arena.integers(
    wanted,
    kernels.listRuns(sources.bands, rank.length, level, least, greatest, wanted),
  );
  const visitAll = (withValues: boolean, visit: (from: number, to: number) => void): void => {
    for (const { from, to } of produced) visit(from, to);
    const visitWindow = (first: number, end: number, rowStart: number, column: number, value: number): void =>
      visit(
        stream,
        kernels.streamRows(first, end, rowStart, column, value, firstLevel.byteOffset, level, stream),
      );
    for (let k = 0; k < runs.length; k += 2)
      throughWindow(
        arena.buffer,
        given,
        { first: runs[k], end: runs[k + 1], window },
        withValues,
        visitWindow,
      );
  };

  const start = arena.zeros(4 * (size + 2));
  let width = size;
  visitAll(false, (from, to) => {
    width = kernels.countEntries(from, to, local, unknowns, size, width, start + 8);
  });
  const unmerged = kernels.sumUp(start, size + 2);

  const halfDiagonal = arena.zeros(8 * size);
  const values = arena.reserveScratch(12 * unmerged);
  const places = values + 8 * unmerged;
  visitAll(true, (from, to) =>
    kernels.placeEntries(from, to, local, size, start + 4, places, values, halfDiagonal),
  );
  const entries = kernels.sortRows(size, start, places, values, sum, seen, groups);
  // Produced entries repeat, so the merged rows take less room.
  const columns = values + 8 * entries;
  if (entries < unmerged) kernels.copy(columns, places, 4 * entries);
  arena.keepOnly(values, 12 * unmerged, 12 * entries);
  return { size, width, entries, start, halfDiagonal, columns, values };
}

/** A level without inactive unknowns as a lower triangle, which numbers the unknowns backwards. */
export function toReversedMatrix(arena: Arena, own: LevelMatrix): SparseMatrix {
  const { size, entries } = own;
  const [rowStart, column] = [arena.newIntegers(size + 1), arena.newIntegers(entries + size)];
  const value = arena.newDoubles(entries + size);
  const addresses = [rowStart, column, value].map(({ byteOffset }) => byteOffset);
  arena.kernels.reverseRows(size, own.start, own.columns, own.values, own.halfDiagonal, ...addresses);
  return { rows: size, columns: size, rowStart, column, value, symmetric: true };
}
