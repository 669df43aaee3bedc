// The Galerkin operators Pᵀ·A·P of all levels, formed only where a level differs from the one above.
//
// An unknown is active from the first level that replaces it. A level's matrix holds the entries that touch an active
// unknown: those that come from the matrix of the level above, and those of the given matrix that it touches first.
// It exists only in parts. One thread sums a part's matrix, streams its share of the next level's, and factors it.
import type { SparseMatrix } from '../../base/sparse.ts';
import type { Hierarchy } from '../../domain/hierarchy.ts';
import { runChunks } from '../../runtime/threads/jobs.ts';
import type { Arena } from './arena.ts';
import { type GivenMatrix, givenMatrix, SECONDS_PER_ENTRY, summariseRows } from './given-rows.ts';
import { newScratch, type Stream, toReversedMatrix } from './level-matrix.ts';
import { type BuiltPart, partTask } from './part-task.ts';
import { colour, cutIntoParts, wholeOf } from './parts.ts';
import type { Smoother } from './smoother.ts';
import { sweepOrder } from './sweep-order.ts';
import { buildTransfers, type Transfer } from './transfers.ts';

export interface Level {
  /** The number of active unknowns. */
  readonly size: number;
  /** The smoothers of its parts, by colour. */
  readonly smoothers: readonly (readonly Smoother[])[];
  /** The steps to the next level. */
  readonly transfers: readonly Transfer[];
}

export interface Levels {
  readonly given: GivenMatrix;
  readonly levels: readonly Level[];
  /** The coarsest matrix, with the unknown and the coordinates of each of its rows. */
  readonly coarsest: { matrix: SparseMatrix; unknowns: Int32Array; coordinates: Float64Array };
}

export interface LevelOptions {
  readonly hierarchy: Hierarchy;
  readonly block: number;
  readonly fixed: Uint8Array;
  /** From `unitScaling`. */
  readonly scale: Float64Array;
  readonly threads: number;
  /**
   * How often a level halves each direction; once by default. Twice makes the set-up smaller and faster, but on
   * stretched elements it can take many times the iterations.
   */
  readonly rounds?: number;
}

/** Setting a level up costs about as much as this many passes over its entries. */
const PASSES = 20;
/** The streams for an entry of the next level: they hold most entries twice, at 12 bytes each. */
const STREAM_BYTES = 27;
/** Each step halves the entries, but on a graded mesh many functions take part in only some steps of a level. */
const MOST_SHRINKING = 8;

export function buildLevels(arena: Arena, matrix: SparseMatrix, options: LevelOptions): Levels {
  const { hierarchy, block, scale, threads } = options;
  const { kernels } = arena;
  const { rows } = matrix;
  const given = givenMatrix(arena, matrix);
  /** 1 for the numbers that the level at hand does not use, or has fixed. */
  const absent = arena.keep(arena.hold(options.fixed), rows);
  const span = (options.rounds ?? 1) * hierarchy.directions;
  const transfers = buildTransfers(arena, hierarchy, block, absent, span);

  const temporary = arena.top;
  const sweep = sweepOrder(arena, hierarchy, given, arena.hold(scale));
  const [rank, firstLevel, newcomers] = [0, 1, 2].map(() => arena.newIntegers(rows));
  setAll(arena, rank, sweep.order, 0, 1);
  setAll(arena, firstLevel, sweep.order, transfers.length);
  for (let level = transfers.length - 1; level >= 0; level--) {
    for (const { replaced } of transfers[level]) setAll(arena, firstLevel, replaced, level);
  }
  const firstNew = arena.newIntegers(transfers.length + 3).fill(0);
  const keys = [firstLevel.byteOffset, 1, transfers.length + 1, firstNew.byteOffset];
  kernels.bucketSort(sweep.order.byteOffset, rows, ...keys, newcomers.byteOffset);
  kernels.markFixed(firstLevel.byteOffset, absent, rows);
  const bands = summariseRows(arena, given, firstLevel, rank, threads);
  const slots = Array.from({ length: span }, () => arena.integers(arena.zeros(4 * rows), rows));
  const lists = [sweep.order.byteOffset, sweep.spare.byteOffset];
  const scratch = newScratch(arena, given, threads);
  const temporaryBytes = arena.top - temporary;
  const common = { arena: arena.data, given, firstLevel, rank, bands, scratch };

  let active = arena.integers(lists[1], 0);
  let streams: Stream[] = [];
  let giveBack: (() => void) | undefined;
  const levels: Level[] = [];
  for (let level = 0; ; level++) {
    const both = [active, newcomers.subarray(firstNew[level], firstNew[level + 1])];
    const ranges = both.flatMap(({ byteOffset, length }) => [byteOffset, length]);
    active = arena.integers(
      lists[level % 2],
      kernels.merge(...ranges, rank.byteOffset, absent, lists[level % 2]),
    );
    const steps = transfers[level];
    const parts = steps ? cutIntoParts(arena, active, matrix, sweep) : [wholeOf(active)];
    const tables = steps?.map((step, s) => tablesOf(arena, step, slots[s]));
    const taken = arena.integers(arena.zeros(4), 1);
    const input = { ...common, level, active, parts, streams, tables, taken };
    const entries = (active.length * matrix.column.length) / rows;
    const seconds = PASSES * SECONDS_PER_ENTRY * entries;
    const giveBackNext = arena.openStreams(
      steps ? (STREAM_BYTES * entries) / Math.min(2 ** steps.length, MOST_SHRINKING) : 0,
    );
    const built: BuiltPart[] = runChunks(partTask, input, {
      chunks: parts.length,
      threads: scratch.length,
      seconds,
    });
    giveBack?.();
    giveBack = giveBackNext;
    if (!steps) {
      const unknowns = arena.newIntegers(active.length);
      unknowns.set(active.toReversed());
      const { starts } = sweep;
      const coordinates = new Float64Array(starts.length * unknowns.length).map(
        (_, k) => starts[k % starts.length].rank[(unknowns[(k / starts.length) | 0] / block) | 0],
      );
      const coarsest = { matrix: toReversedMatrix(arena, built[0].matrix), unknowns, coordinates };
      arena.recycle(temporary, temporaryBytes);
      return { given, levels, coarsest };
    }
    for (const [s, { replaced, down }] of steps.entries()) {
      setAll(arena, slots[s], replaced, 0);
      kernels.markAbsent(replaced.byteOffset, replaced.length, down[0], absent);
    }
    streams = built.flatMap((part) => part.streams);
    const smoothers = built.map(({ smoother }) => smoother as Smoother);
    levels.push({
      size: active.length,
      smoothers: colour(arena, smoothers, slots[0].byteOffset),
      transfers: steps,
    });
  }
}

/** Sets the listed entries to `first`, `first + increment`, and so on. */
function setAll(arena: Arena, array: Int32Array, places: Int32Array, first: number, increment = 0): void {
  arena.kernels.setAll(array.byteOffset, places.byteOffset, places.length, first, increment);
}

/** Fills a step's `slot` and its transpose, and gives both as the tables of kernels/_galerkin.ts. */
function tablesOf(arena: Arena, step: Transfer, slot: Int32Array): [number[], number[]] {
  const { replaced, down, up } = step;
  setAll(arena, slot, replaced, 1, 1);
  arena.kernels.transpose(slot.byteOffset, ...down, ...up, replaced.byteOffset, replaced.length);
  return [
    [slot.byteOffset, ...down],
    [slot.byteOffset, ...up],
  ];
}
