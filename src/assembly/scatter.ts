// Adds element matrices to a sparse matrix. Searching the rows for every entry would cost more than computing it, so
// neighbouring elements are summed in a dense block first, and each row is then visited once.

import type { SparseMatrix } from '../base/sparse.ts';

/** A system that is being assembled. Unknown f·components + c is component c of function f. */
export interface Target {
  readonly matrix: SparseMatrix;
  readonly rhs: Float64Array;
}

/** About 60 cubic elements: enough for most entries to be complete, and few enough for the block to stay in cache. */
const BLOCK_FUNCTIONS = 128;

/** The number of rows and of columns in the block. */
export function blockWidth(slots: number, components: number): number {
  return 1 + components * Math.max(BLOCK_FUNCTIONS, 3 * slots);
}

export class Scatter {
  readonly width: number;
  readonly #target: Target;
  readonly #connectivity: Int32Array;
  readonly #slots: number;
  readonly #components: number;
  /** Of a symmetric matrix, it holds each pair of unknowns on either side of the diagonal, and half the diagonal. */
  readonly #block: Float64Array;
  /** The place of the first unknown in each slot of a list of elements. */
  readonly #places: Int32Array;
  /** The place of each unknown in the block. Those outside have place 0, whose row and column stay zero. */
  #placeOf = new Uint16Array(0);
  readonly #unknownAt: Int32Array;
  #used = 1;

  /** The block must be zero. A caller that adds to it itself gives these arrays. */
  constructor(
    target: Target,
    connectivity: Int32Array,
    slots: number,
    components: number,
    block: Float64Array = new Float64Array(blockWidth(slots, components) ** 2),
    places: Int32Array = new Int32Array(slots),
  ) {
    this.width = blockWidth(slots, components);
    this.#target = target;
    this.#connectivity = connectivity;
    this.#slots = slots;
    this.#components = components;
    this.#block = block;
    this.#places = places;
    this.#unknownAt = new Int32Array(this.width);
  }

  /** Gives places in the block to the elements of a list from `start` on, and returns the end of those that fit. */
  place(elements: Int32Array, start: number): number {
    if (this.#placeOf.length === 0) this.#placeOf = new Uint16Array(this.#target.matrix.rows);
    const [slots, components, connectivity] = [this.#slots, this.#components, this.#connectivity];
    const [places, placeOf, unknownAt] = [this.#places, this.#placeOf, this.#unknownAt];
    const most = this.width - components * slots;
    if (this.#used > most) this.flush();
    let used = this.#used;
    let k = start;
    for (; k < elements.length && used <= most; k++) {
      for (let slot = 0, offset = elements[k] * slots; slot < slots; slot++) {
        const first = components * connectivity[offset + slot];
        if (placeOf[first] === 0) {
          for (let unknown = first; unknown < first + components; unknown++) {
            unknownAt[used] = unknown;
            placeOf[unknown] = used++;
          }
        }
        places[k * slots + slot] = placeOf[first];
      }
    }
    this.#used = used;
    return k;
  }

  /** Adds the k-th element's matrix of two components, with a row for each test function. A symmetric system takes only test ≥ trial. */
  addBlock(k: number, local: Float64Array, test: number, trial: number): void {
    const block = this.#block;
    const count = this.#slots;
    const places = this.#places.subarray(k * count);
    const isTriangle = this.#target.matrix.symmetric && test === trial;
    for (let a = 0; a < count; a++) {
      const row = (places[a] + test) * this.width + trial;
      for (let b = 0, end = isTriangle ? a : count; b < end; b++)
        block[row + places[b]] += local[a * count + b];
      // Halving it makes the sum right also where a patch is glued to itself and two slots hold one function.
      if (isTriangle) block[row + places[a]] += 0.5 * local[a * count + a];
    }
  }

  /** Adds the integrals in the slots of some elements to one component of the right-hand side. */
  addLoads(elements: Int32Array, integrals: Float64Array, component: number): void {
    const { rhs } = this.#target;
    const [slots, components, connectivity] = [this.#slots, this.#components, this.#connectivity];
    for (let k = 0, from = 0; k < elements.length; k++) {
      for (let slot = elements[k] * slots, end = slot + slots; slot < end; slot++)
        rhs[connectivity[slot] * components + component] += integrals[from++];
    }
  }

  /** Moves the sums into the matrix. It writes only to the rows of the elements that were added. */
  flush(): void {
    const { rowStart, column, value, symmetric } = this.#target.matrix;
    const [block, width, used] = [this.#block, this.width, this.#used];
    const [placeOf, unknownAt] = [this.#placeOf, this.#unknownAt];
    for (let own = 1; own < used; own++) {
      const row = unknownAt[own];
      addRow(
        block,
        own * width,
        own,
        symmetric ? width : 0,
        placeOf,
        column,
        value,
        rowStart[row],
        rowStart[row + 1],
      );
    }
    block.fill(0, 0, used * width);
    for (let own = 1; own < used; own++) placeOf[unknownAt[own]] = 0;
    this.#used = 1;
  }
}

/** Adds the row of the block that starts at `first` and, given its `width`, the column `own` as well. */
function addRow(
  block: Float64Array,
  first: number,
  own: number,
  width: number,
  placeOf: Uint16Array,
  column: Int32Array,
  value: Float64Array,
  start: number,
  end: number,
): void {
  for (let k = start; k < end; k++) {
    const other = placeOf[column[k]];
    value[k] += block[(first + other) | 0] + block[(Math.imul(other, width) + own) | 0];
  }
}
