// The cutting of a level into parts that threads can take. It depends on the matrix alone, never on the threads.
//
//   lines in sweep order   | | | | | | | | | | | | | | | | | | | | | |
//   part 0                 [ core        ] . .]
//   part 1                               [ core        ] . .]            dots: the overlap
//   part 2                                             [ core        ]
//
// Each part has a smoother of its own, and parts of one colour touch no common unknown. Colours are smoothed one after
// another, which is a multiplicative Schwarz method. With an overlap of as many lines as the degree, every function
// lies in one part with all its neighbours on one side, and the cuts cost an iteration or less.
import type { SparseMatrix } from '../../base/sparse.ts';
import type { Arena } from './arena.ts';
import type { Smoother } from './smoother.ts';
import type { SweepOrder } from './sweep-order.ts';

/** A range of a level's active unknowns. The cores, from `first` up to `coreEnd`, hold each of them once. */
export interface Part {
  readonly first: number;
  readonly coreEnd: number;
  readonly end: number;
}

/** Colours are the bits of an integer. */
const MAX_PARTS = 32;
/**
 * A part has this many entries and is this many overlaps wide, or more, so that the overlaps add little work.
 * To make the four parts that two threads need, a fifth of either will do.
 */
const LEAST_ENTRIES = 300_000;
const LEAST_WIDTH = 16;

export function wholeOf({ length }: Int32Array): Part {
  return { first: 0, coreEnd: length, end: length };
}

export function cutIntoParts(
  arena: Arena,
  active: Int32Array,
  matrix: SparseMatrix,
  sweep: SweepOrder,
): Part[] {
  const block = matrix.rows / sweep.starts[0].rank.length;
  const rowLength = matrix.column.length / matrix.rows;
  if (5 * active.length * rowLength < 4 * LEAST_ENTRIES) return [wholeOf(active)];
  // A function has (2p + 1)^d neighbours, and half of them are stored.
  const overlap = Math.max(1, Math.round((((2 * rowLength) / block) ** (1 / sweep.starts.length) - 1) / 2));
  const lineStart = arena.newIntegers(Math.min(sweep.limit, active.length) + 1);
  const lines = arena.kernels.lineStarts(
    active.byteOffset,
    active.length,
    sweep.line,
    block,
    lineStart.byteOffset,
  );
  const most = Math.min(
    MAX_PARTS,
    lines / overlap / LEAST_WIDTH,
    (active.length * rowLength) / LEAST_ENTRIES,
  );
  // With a multiple of four, two threads have equal shares of both colours.
  const count = 5 * most < 4 ? 1 : 4 * Math.max(1, Math.floor(most / 4));
  const parts: Part[] = [];
  for (let line = 0; line < lines; ) {
    const first = lineStart[line++];
    while (line < lines && lineStart[line] < ((parts.length + 1) * active.length) / count) line++;
    parts.push({ first, coreEnd: lineStart[line], end: lineStart[Math.min(lines, line + overlap)] });
  }
  return parts;
}

/** Groups smoothers so that no two of a group share an unknown. `colours` has a 0 for each unknown, before and after. */
export function colour({ kernels }: Arena, smoothers: readonly Smoother[], colours: number): Smoother[][] {
  if (smoothers.length === 1) return [[smoothers[0]]];
  const groups: Smoother[][] = [];
  for (const own of smoothers) {
    const group = kernels.takeColour(own.unknowns, own.width, colours);
    groups[group] = [...(groups[group] ?? []), own];
  }
  for (const { unknowns, width } of smoothers) kernels.setAll(colours, unknowns, width, 0, 0);
  return groups;
}
