// The memory of a factorisation, and its symbolic phase: kernels/_dissection.ts and kernels/_fronts.ts do the work.
//
//     | record, place, target | fronts and borders ...... | what only this phase needs |
//     | record, place, target | fronts and borders | the factors, their stacks and vectors ...
import { ranksOf } from '../../base/ranks.ts';
import type { SparseMatrix } from '../../base/sparse.ts';
import { type Kernel, loadKernel, MemoryPlan } from '../../runtime/wasm.ts';
import { wasm } from '../generated/cholesky.ts';

/** The exports of kernels/cholesky.ts. */
export type FrontKernel = Kernel<Record<string, (...parameters: number[]) => number>>;

export interface Analysis {
  readonly kernel: FrontKernel;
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

/** A new memory costs more than a small solve. So none is smaller than this, and one of this size is used again. */
const SMALL_BYTES = 2 ** 24;
let spare: WeakRef<FrontKernel> | undefined;

/** A kernel whose memory holds at least this many bytes, of anything. */
export function takeKernel(bytes: number): FrontKernel {
  const known = bytes <= SMALL_BYTES && spare?.deref();
  if (known) spare = undefined;
  return known || loadKernel(wasm, Math.max(bytes, SMALL_BYTES));
}

export function giveBack(kernel: FrontKernel): void {
  if (kernel.memory.buffer.byteLength === SMALL_BYTES) spare = new WeakRef(kernel);
}

/** Orders a symmetric pattern, given two or three coordinates for each function and `block` unknowns a function. */
export function analyse(pattern: SparseMatrix, coordinates: Float64Array, block: number): Analysis {
  for (let room = 1024 + 300 * pattern.rows + 2 * pattern.column.length; ; room *= 4) {
    const analysis = analyseIn(room, pattern, coordinates, block);
    if (analysis) return analysis;
  }
}

/** Undefined if the fronts and their borders take more than `room` bytes. */
function analyseIn(
  room: number,
  pattern: SparseMatrix,
  coordinates: Float64Array,
  block: number,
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

  const kernel = takeKernel(plan.bytes);
  const { buffer } = kernel.memory;
  const { enterAxis, dissect, groupEntries, layOut } = kernel.exports;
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
  new Uint8Array(buffer).fill(0, seen, rank);
  groupEntries(record, order, start, block, rowStart, column);
  const end = 64 * Math.ceil((layOut(record, children, limit) >>> 0) / 64);
  if (end === 0) return undefined;
  const [factorSize, stackSize, widest] = sizes;
  return { kernel, record, place, fronts: count, end, factorSize, stackSize, widest };
}
