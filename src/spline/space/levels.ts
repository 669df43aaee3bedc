// The hierarchy of spaces for the multilevel solver: those of the mesh cut off at each level. The steps between them are
// the knot insertions that sweep.ts has recorded.

import { product } from '../../base/tensor-index.ts';
import type { Insertion } from '../univariate/knot-patterns.ts';
import type { BaseSpace } from './base-space.ts';
import type { InsertionRecord } from './basis.ts';

/**
 * How the space of a mesh cut off at level l lies in that of level l + 1. A function keeps one number on all
 * levels, its number in the finest space, so all levels can share one vector.
 *
 * Coarse function `changed[k]` is the sum of `weight[n]` times fine function `fine[n]`, over
 * `start[k] <= n < start[k + 1]`. Every `fine[n]` is in `changed` or `added`; other functions stay as they are.
 */
export interface LevelStep {
  readonly changed: Int32Array;
  /** The numbers that level l does not use yet. */
  readonly added: Int32Array;
  readonly start: Int32Array;
  readonly fine: Int32Array;
  readonly weight: Float64Array;
}

/** Where new arrays come from. They may hold anything. */
export interface Room {
  newIntegers(length: number): Int32Array;
  newDoubles(length: number): Float64Array;
}

export const HEAP: Room = {
  newIntegers: (length) => new Int32Array(length),
  newDoubles: (length) => new Float64Array(length),
};

/** The nested spaces of a mesh cut off at each level. All steps together hold O(space.size) entries. */
export class Levels {
  /** The number of steps, which is the mesh's deepest level. */
  readonly steps: number;
  /** The numbers of the functions of level 0, a tensor product with u running fastest. */
  readonly coarsest: Int32Array;
  readonly #space: BaseSpace;
  /** For each function of the step at hand: the one that is added after it, or −1, and the next old one in its row. */
  readonly #addedAfter: Int32Array;
  readonly #next: Int32Array;

  constructor(space: BaseSpace, room = HEAP) {
    const { history, renumbered, knots } = space.basis;
    const sizes = knots.map(
      ({ axis, degree }) => axis.multiplicity.reduce((sum, count) => sum + count) - degree - 1,
    );
    this.steps = history.length;
    this.coarsest = renumbered.slice(0, product(sizes));
    this.#space = space;
    this.#addedAfter = room.newIntegers(space.size);
    this.#next = room.newIntegers(space.size);
  }

  /** The step from `level` to `level + 1`, made anew at each call. It inserts knots in the direction that the level halves. */
  step(level: number, room = HEAP): LevelStep {
    const { history, renumbered, knots } = this.#space.basis;
    const record = history[level];
    const { insertions } = knots[this.#space.mesh.halving.direction(level)].patterns;
    const count = record.functions.length;
    const [changed, start] = [room.newIntegers(count), room.newIntegers(count + 1)];
    const addedCount = layOut(record, insertions, renumbered, this.#addedAfter, this.#next, changed, start);
    const step = {
      changed,
      added: renumbered.subarray(record.firstAdded, record.firstAdded + addedCount),
      start,
      fine: room.newIntegers(start[count]),
      weight: room.newDoubles(start[count]),
    };
    expand(record, insertions, this.#addedAfter, this.#next, changed, start, step.fine, step.weight);
    return step;
  }
}

/** Fills `changed` and `start`, links each changed function to those that follow it, and counts the added ones. */
function layOut(
  { functions, insertion, next, firstAdded }: InsertionRecord,
  insertions: readonly Insertion[],
  renumbered: Int32Array,
  addedAfter: Int32Array,
  nextInRow: Int32Array,
  changed: Int32Array,
  start: Int32Array,
): number {
  let count = 0;
  start[0] = 0;
  for (let k = 0; k < functions.length; k++) {
    const { weights, added } = insertions[insertion[k]];
    const f = renumbered[functions[k]];
    changed[k] = f;
    start[k + 1] = start[k] + weights.length;
    addedAfter[f] = added < 0 ? -1 : renumbered[firstAdded + count++];
    nextInRow[f] = renumbered[next[k]];
  }
  return count;
}

/** The finer functions are those that follow a function in its row, added ones included. */
function expand(
  { insertion }: InsertionRecord,
  insertions: readonly Insertion[],
  addedAfter: Int32Array,
  nextInRow: Int32Array,
  changed: Int32Array,
  start: Int32Array,
  fine: Int32Array,
  weight: Float64Array,
): void {
  for (let k = 0; k < changed.length; k++) {
    const { weights } = insertions[insertion[k]];
    const first = start[k];
    const end = start[k + 1];
    for (let n = first, f = changed[k]; n < end; f = nextInRow[f]) {
      fine[n++] = f;
      if (n < end && addedAfter[f] >= 0) fine[n++] = addedAfter[f];
    }
    for (let n = first; n < end; n++) weight[n] = weights[n - first];
  }
}

/** Takes `stride` numbers for each function of the initial grid to the space itself, by the knot insertions that built it. */
export function refineFromGrid(space: BaseSpace, coefficients: Float64Array, stride: number): Float64Array {
  const levels = new Levels(space);
  const result = new Float64Array(space.size * stride);
  levels.coarsest.forEach((f, k) => {
    for (let c = 0; c < stride; c++) result[f * stride + c] = coefficients[k * stride + c];
  });
  const old = new Float64Array(space.size);
  for (let level = 0; level < levels.steps; level++) {
    const step = levels.step(level);
    for (let c = 0; c < stride; c++) applyStep(step, result, c, stride, old);
  }
  return result;
}

/** Refines one component in place. Its entries for the step's `added` functions must be zero. */
function applyStep(
  step: LevelStep,
  values: Float64Array,
  component: number,
  stride: number,
  old: Float64Array,
): void {
  const { changed, start, fine, weight } = step;
  for (let k = 0; k < changed.length; k++) {
    old[k] = values[changed[k] * stride + component];
    values[changed[k] * stride + component] = 0;
  }
  for (let k = 0; k < changed.length; k++)
    for (let n = start[k]; n < start[k + 1]; n++) values[fine[n] * stride + component] += weight[n] * old[k];
}
