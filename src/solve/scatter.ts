import type { SparseMatrix } from '../spline/sparse.ts';

/** Adds element matrices to the lower triangle of a matrix from `elementPattern`. */
export class Scatter {
  readonly #matrix: SparseMatrix;
  readonly #connectivity: Int32Array;
  /** The element's functions in increasing order, and the slot of each. */
  readonly #functions: Int32Array;
  readonly #slots: Int32Array;

  constructor(matrix: SparseMatrix, connectivity: Int32Array, perElement: number) {
    this.#matrix = matrix;
    this.#connectivity = connectivity;
    this.#functions = new Int32Array(perElement);
    this.#slots = new Int32Array(perElement);
  }

  /** For one component. */
  add(element: number, local: Float64Array): void {
    const { rowStart, column, value } = this.#matrix;
    const functions = this.#functions;
    const slots = this.#slots;
    const count = this.#sort(element);
    for (let a = 0; a < count; a++) {
      const row = slots[a] * count;
      // Both lists are sorted, so one walk along the row finds every entry.
      let at = rowStart[functions[a] + 1] - 1;
      for (let b = a; b >= 0; b--, at--) {
        const wanted = functions[b];
        while (column[at] > wanted) at--;
        value[at] += local[row + slots[b]];
      }
    }
  }

  /** For two components, from the blocks (0, 0), (1, 1) and (1, 0). */
  addBlocks(element: number, [xx, yy, yx]: readonly Float64Array[]): void {
    const { rowStart, column, value } = this.#matrix;
    const functions = this.#functions;
    const slots = this.#slots;
    const count = this.#sort(element);
    for (let a = 0; a < count; a++) {
      const own = slots[a];
      // The second row of a function has the columns of its first, and one more.
      const toSecond = rowStart[2 * functions[a] + 1] - rowStart[2 * functions[a]];
      let at = rowStart[2 * functions[a] + 1] - 1;
      for (let b = a; b >= 0; b--, at -= 2) {
        const wanted = 2 * functions[b];
        const entry = own * count + slots[b];
        while (column[at] > wanted) at -= 2;
        value[at] += xx[entry];
        if (b < a) value[at + 1] += yx[slots[b] * count + own];
        value[at + toSecond] += yx[entry];
        value[at + toSecond + 1] += yy[entry];
      }
    }
  }

  /** By insertion, since most elements are in order already. Returns the number of functions. */
  #sort(element: number): number {
    const connectivity = this.#connectivity;
    const functions = this.#functions;
    const slots = this.#slots;
    const count = slots.length;
    for (let slot = 0; slot < count; slot++) {
      const f = connectivity[element * count + slot];
      let place = slot;
      for (; place > 0 && functions[place - 1] > f; place--) {
        functions[place] = functions[place - 1];
        slots[place] = slots[place - 1];
      }
      functions[place] = f;
      slots[place] = slot;
    }
    return count;
  }
}
