// The T-spline basis of an admissible mesh: the blending functions of Section 3 of Morgenstern and Peterseim (2015).
//
// The usual construction traces each anchor's knots through the mesh. This one starts from the tensor product on the
// initial grid and replays the bisections level by level, as knot insertion (kernels/_insertion.ts). Each cell carries the
// list of its functions, and is halved when one of them gains a knot in its middle. The cells that are left whole are
// the Bézier elements.

import { product } from '../../base/tensor-index.ts';
import type { BaseMesh } from '../../mesh/base-mesh.ts';
import { Scratch } from '../../runtime/scratch.ts';
import { patternsOf } from '../univariate/axis-patterns.ts';
import { LocalKnots } from '../univariate/local-knots.ts';
import type { Basis, InsertionRecord } from './basis.ts';
import { type BezierCells, copyCells, createCells } from './bezier-cells.ts';
import { checkPlain } from './completeness.ts';
import { blockSize } from './kernel-knots.ts';
import { SweepKernel } from './sweep-kernel.ts';
import { enterTensorBasis } from './tensor-basis.ts';

/** Builds the basis by replaying the mesh's bisections from coarse to fine, at a constant cost per cell. */
export function buildBasis(mesh: BaseMesh): Basis {
  // A bisection adds about one function, but several on a repeated line. If the room runs out, the sweep starts again.
  const bisections = mesh.size - product(mesh.grid);
  for (let spare = bisections + Math.min(bisections, 2 ** 23) + 2 ** 14; ; spare *= 2) {
    const sweep = new Sweep(mesh, spare);
    let level = 0;
    while (level <= mesh.maxLevel && sweep.advance(level)) level++;
    if (level > mesh.maxLevel) return sweep.finish();
  }
}

class Sweep {
  readonly #mesh: BaseMesh;
  readonly #kernel: SweepKernel;
  readonly #block: number;
  /** Their arrays are the kernel's. */
  readonly #knots: readonly LocalKnots[];
  readonly #history: InsertionRecord[] = [];
  /** The finished Bézier elements up to `#finished`, then the cells of the current level up to `#end`. */
  readonly #cells: BezierCells;
  readonly #levels: Uint8Array;
  #finished = 0;
  #end: number;
  /** The cells of the next level. */
  readonly #halves: BezierCells;
  readonly #tree: Int32Array;
  #nodes = 0;

  constructor(mesh: BaseMesh, spare: number) {
    const { axes, degree } = mesh;
    const perCell = product(degree.map((p) => p + 1));
    const size = product(axes.map((axis) => patternsOf(axis).initialSplines.length));
    // A face extension cuts an element in two at most. Memory that is never written is never resident.
    const capacity = mesh.maxLevel === 0 ? mesh.size : 2 * mesh.size;
    this.#mesh = mesh;
    this.#block = blockSize(capacity, perCell);
    this.#kernel = Scratch.layOut(
      (scratch) => new SweepKernel(scratch, mesh, perCell, this.#block, size, spare),
    );
    this.#knots = axes.map((axis, d) => new LocalKnots(axis, degree[d], this.#kernel.knots[d]));
    this.#cells = createCells(capacity, perCell, axes.length);
    this.#halves = createCells(mesh.maxLevel === 0 ? 0 : capacity, perCell, axes.length);
    this.#levels = new Uint8Array(capacity);
    this.#tree = new Int32Array(2 * capacity);
    this.#end = product(mesh.grid);
    enterTensorBasis(this.#knots, this.#cells);
  }

  /** Applies the bisections of one level, which finishes the cells that no new knot cuts. Returns false for lack of room. */
  advance(level: number): boolean {
    const { halving, maxLevel } = this.#mesh;
    const kernel = this.#kernel;
    if (!kernel.beginLevel(level)) return false;
    for (let from = this.#finished; from < this.#end; from += this.#block) {
      const count = this.#load(from);
      kernel.exports.mark(count);
      this.#cells.element.set(kernel.cells.element.subarray(0, count), from);
    }
    const { 0: firstAdded, 1: count, 2: toAdd } = kernel.counts;
    if (firstAdded + toAdd > kernel.touched.length) return false;
    const functions = kernel.touched.slice(0, count);
    if (halving.dimension === 3) checkPlain(this.#knots, functions, halving, level);
    kernel.exports.insert();
    const [insertion, next] = [kernel.record.slice(0, count), kernel.record.slice(count, 2 * count)];
    if (level < maxLevel) this.#history.push({ functions, insertion, next, firstAdded });
    this.#divide(level);
    return true;
  }

  /** Hands the kernel the block of the level's cells that starts here, and returns their number. */
  #load(from: number): number {
    const count = Math.min(this.#block, this.#end - from);
    copyCells(this.#cells, from, count, this.#kernel.cells, 0);
    return count;
  }

  #divide(level: number): void {
    const kernel = this.#kernel;
    const first = this.#finished;
    const firstChild = this.#nodes + this.#end - first;
    let halves = 0;
    for (let from = first; from < this.#end; from += this.#block) {
      const count = this.#load(from);
      const cut = kernel.exports.divide(count, this.#finished, firstChild + halves);
      copyCells(kernel.cells, 0, count - cut, this.#cells, this.#finished);
      copyCells(kernel.halves, 0, 2 * cut, this.#halves, halves);
      this.#tree.set(kernel.tree.subarray(0, count), this.#nodes);
      this.#finished += count - cut;
      this.#nodes += count;
      halves += 2 * cut;
    }
    this.#levels.fill(level, first, this.#finished);
    copyCells(this.#halves, 0, halves, this.#cells, this.#finished);
    this.#end = this.#finished + halves;
  }

  finish(): Basis {
    const kernel = this.#kernel;
    const size = kernel.counts[0];
    const cells = this.#cells;
    const count = this.#finished;
    const connectivity = cells.functions.subarray(0, count * cells.perCell);
    const numbers = kernel.touched.subarray(0, size);
    if (this.#history.length === 0) for (let f = 0; f < size; f++) numbers[f] = f;
    else this.#numberByFirstUse(connectivity, numbers);
    const knots = this.#knots.map(
      ({ axis, degree }, d) => new LocalKnots(axis, degree, kernel.renumbered(d, numbers)),
    );
    const indices = [cells.i, cells.j, cells.k].slice(0, knots.length).map((all) => all.subarray(0, count));
    const [i, j, k] = indices;
    const level = this.#levels.subarray(0, count);
    const bezier = { size: count, level, i, j, element: cells.element.subarray(0, count), ...(k && { k }) };
    const tree = this.#tree.subarray(0, this.#nodes);
    return {
      size,
      knots,
      bezier,
      indices,
      connectivity,
      tree,
      history: this.#history,
      renumbered: numbers.slice(),
    };
  }

  /** Renumbers in place, so that functions on neighbouring elements are neighbours in memory. */
  #numberByFirstUse(connectivity: Int32Array, numbers: Int32Array): void {
    const { exports, cells } = this.#kernel;
    const { functions } = cells;
    numbers.fill(-1);
    for (let from = 0, used = 0; from < connectivity.length; from += functions.length) {
      const block = connectivity.subarray(from, from + functions.length);
      functions.set(block);
      used = exports.numberByFirstUse(functions.byteOffset, block.length, numbers.byteOffset, used);
      block.set(functions.subarray(0, block.length));
    }
  }
}
