// The symbolic phase of a factorisation, and its place in memory. kernels/_dissection.ts and kernels/_fronts.ts do the work.
//
//     | record, place, target | fronts and borders ...... | what only this phase needs |
//     | record, place, target | fronts and borders | the factors, their stacks and vectors ...
import { ranksOf } from '../../base/ranks.ts';
import type { SparseMatrix } from '../../base/sparse.ts';
import { MemoryPlan } from '../../runtime/wasm.ts';
import * as code from '../generated/cholesky.ts';
import { kernelsOn, SolverMemory } from '../solver-memory.ts';

export interface Analysis {
  /** The addresses of the record `Analysis` of kernels/_fronts.ts, and of its `place`. */
  readonly record: number;
  readonly place: number;
  readonly fronts: number;
  /** The memory from here on is free. */
  readonly end: number;
  /** Sizes in doubles. */
  readonly factorSize: number;
  readonly stackSize: number;
  readonly widest: number;
}

/** Orders a symmetric pattern, given two or three coordinates for each function and `block` unknowns a function. */
export function analyse(
  pattern: SparseMatrix,
  coordinates: Float64Array,
  block: number,
  memory = new SolverMemory(),
): Analysis {
  for (let room = 1024 + 300 * pattern.rows + 2 * pattern.column.length; ; room *= 4) {
    const analysis = analyseIn(room, pattern, coordinates, block, memory);
    if (analysis) return analysis;
  }
}

/** Undefined if the fronts and their borders take more than `room` bytes. */
function analyseIn(
  room: number,
  pattern: SparseMatrix,
  coordinates: Float64Array,
  block: number,
  memory: SolverMemory,
): Analysis | undefined {
  const { rows } = pattern;
  const size = rows / block;
  const dimension = coordinates.length / size || 2;
  const plan = new MemoryPlan();
  const reserve = (count: number, ...bytes: number[]): number[] =>
    bytes.map((own) => plan.reserve(own * count));
  const [record, tree, counts] = reserve(1, 128, 64, 4096);
  const [place, target, fronts] = reserve(1, 4 * rows, 4 * pattern.column.length, room);
  const limit = plan.bytes;
  const [column, source, later] = reserve(pattern.column.length, 4, 4, 4);
  const [rowStart, rowOf, seen, groups] = reserve(rows + 512, 4, 4, 1, 1);
  const [rank, distinct, records, area, order, others, bins] = reserve(
    size,
    4,
    8,
    12 * dimension,
    8,
    4,
    4,
    12,
  );
  const [start, children, entryStart] = reserve(2 * size + 3, 4, 1, 4);

  const own = memory.reserve(plan.bytes);
  const { buffer } = own;
  const { enterAxis, dissect, groupEntries, layOut, clear } = kernelsOn(own, code);
  const write = (address: number, values: ArrayLike<number>): void =>
    new Int32Array(buffer, address, values.length).set(values);
  write(rowStart, pattern.rowStart);
  write(column, pattern.column);
  write(tree, [size, block, 3 * dimension, records, area, order, others, bins, counts, start, children]);
  for (let axis = 0; axis < dimension; axis++) {
    const ranks = ranksOf(coordinates.subarray(axis), new Int32Array(buffer, rank, size), dimension);
    new Float64Array(buffer, distinct, size).set(ranks.distinct);
    enterAxis(tree, axis, rank, distinct, rowStart, column);
  }
  const count = dissect(tree);

  const sizes = new Float64Array(buffer, record, 3).fill(0);
  write(record + sizes.byteLength, [
    fronts,
    count,
    rows,
    place,
    target,
    entryStart,
    source,
    later,
    rowOf,
    seen,
    groups,
  ]);
  clear(seen, rank - seen);
  groupEntries(record, order, start, block, rowStart, column);
  const end = 64 * Math.ceil((layOut(record, children, limit) >>> 0) / 64);
  if (end === 0) return undefined;
  const [factorSize, stackSize, widest] = sizes;
  return { record, place, fronts: count, end, factorSize, stackSize, widest };
}
