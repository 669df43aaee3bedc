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

/** The nested spaces of a mesh cut off at each level. All steps together hold O(space.size) entries. */
export class Levels {
  /** The number of steps, which is the mesh's deepest level. */
  readonly steps: number;
  /** The numbers of the functions of level 0, a tensor product with u running fastest. */
  readonly coarsest: Int32Array;
  readonly #space: BaseSpace;
  /** Where each function stands in the record of the step that is being expanded. */
  readonly #position: Int32Array;

  constructor(space: BaseSpace) {
    const { history, renumbered, knots } = space.basis;
    const sizes = knots.map(
      ({ axis, degree }) => axis.multiplicity.reduce((sum, count) => sum + count) - degree - 1,
    );
    this.steps = history.length;
    this.coarsest = renumbered.slice(0, product(sizes));
    this.#space = space;
    this.#position = new Int32Array(space.size);
  }

  /** The step from `level` to `level + 1`, made anew at each call. It inserts knots in the direction that the level halves. */
  step(level: number): LevelStep {
    const { history, renumbered, knots } = this.#space.basis;
    const record = history[level];
    const { insertions } = knots[this.#space.mesh.halving.direction(level)].patterns;
    const count = record.functions.length;
    const start = new Int32Array(count + 1);
    const addedAfter = new Int32Array(count);
    let unused = record.firstAdded;
    for (let k = 0; k < count; k++) {
      const { weights, added } = insertions[record.insertion[k]];
      this.#position[record.functions[k]] = k;
      start[k + 1] = start[k] + weights.length;
      addedAfter[k] = added < 0 ? -1 : renumbered[unused++];
    }
    const step = {
      changed: record.functions.map((f) => renumbered[f]),
      added: renumbered.slice(record.firstAdded, unused),
      start,
      fine: new Int32Array(start[count]),
      weight: new Float64Array(start[count]),
    };
    for (let k = 0; k < count; k++)
      this.#expand(record, addedAfter, k, step, insertions[record.insertion[k]]);
    return step;
  }

  /** The finer functions are those that follow function k of the record in its row, added ones included. */
  #expand(
    record: InsertionRecord,
    addedAfter: Int32Array,
    k: number,
    step: LevelStep,
    { weights }: Insertion,
  ): void {
    const first = step.start[k];
    const end = step.start[k + 1];
    for (let n = first, at = k; n < end; at = this.#position[record.next[at]]) {
      step.fine[n++] = step.changed[at];
      if (n < end && addedAfter[at] >= 0) step.fine[n++] = addedAfter[at];
    }
    for (let n = first; n < end; n++) step.weight[n] = weights[n - first];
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
