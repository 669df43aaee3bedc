import { TsplineError } from '../mesh/error.ts';
import type { SparseMatrix } from '../spline/sparse.ts';

/** Makes a zeroed buffer, for instance one that threads share. */
export type Allocate = (bytes: number) => ArrayBufferLike;

interface Graph {
  readonly start: Int32Array;
  readonly index: Int32Array;
}

/**
 * The symmetric matrix of zeros that has an entry for every two unknowns whose functions share an element.
 * Unknown `f·block + c` is component c of function f. Every row has its diagonal entry.
 */
export function elementPattern(
  connectivity: Int32Array,
  perElement: number,
  size: number,
  block = 1,
  allocate: Allocate = (bytes) => new ArrayBuffer(bytes),
): SparseMatrix {
  const { start, index } = earlierNeighbours(connectivity, perElement, size);
  const rows = size * block;
  const entries = start[size] * block * block + (rows * (block + 1)) / 2;
  if (entries >= 2 ** 31) {
    throw new TsplineError(
      'limit',
      `The matrix would have ${entries} entries, over 2^31. Use fewer functions.`,
    );
  }
  const rowStart = new Int32Array(allocate(4 * (rows + 1)), 0, rows + 1);
  const column = new Int32Array(allocate(4 * entries), 0, entries);
  let next = 0;
  for (let f = 0; f < size; f++) {
    for (let row = f * block; row < (f + 1) * block; row++) {
      for (let k = start[f]; k < start[f + 1]; k++) {
        for (let c = 0; c < block; c++) column[next++] = index[k] * block + c;
      }
      for (let own = f * block; own <= row; own++) column[next++] = own;
      rowStart[row + 1] = next;
    }
  }
  const value = new Float64Array(allocate(8 * entries), 0, entries);
  return { rows, columns: rows, rowStart, column, value, symmetric: true };
}

/** Sets `out` to the product of a matrix and `x`, and returns it. */
export function multiply(
  matrix: SparseMatrix,
  x: Float64Array,
  out: Float64Array = new Float64Array(matrix.rows),
): Float64Array {
  const { rows, rowStart, column, value } = matrix;
  for (let row = 0; row < rows; row++) {
    const end = rowStart[row + 1];
    let sum = 0;
    if (matrix.symmetric) {
      const own = x[row];
      for (let k = rowStart[row]; k < end - 1; k++) {
        sum += value[k] * x[column[k]];
        out[column[k]] += value[k] * own;
      }
      sum += value[end - 1] * own;
    } else {
      for (let k = rowStart[row]; k < end; k++) sum += value[k] * x[column[k]];
    }
    out[row] = sum;
  }
  return out;
}

function elementsOfFunctions(connectivity: Int32Array, perElement: number, size: number): Graph {
  const start = new Int32Array(size + 2);
  for (let k = 0; k < connectivity.length; k++) start[connectivity[k] + 2]++;
  for (let f = 0; f < size; f++) start[f + 2] += start[f + 1];
  const index = new Int32Array(connectivity.length);
  for (let first = 0; first < connectivity.length; first += perElement) {
    for (let k = first; k < first + perElement; k++) index[start[connectivity[k] + 1]++] = first;
  }
  return { start, index };
}

function earlierNeighbours(connectivity: Int32Array, perElement: number, size: number): Graph {
  const elements = elementsOfFunctions(connectivity, perElement, size);
  const start = new Int32Array(size + 1);
  const seenBy = new Int32Array(size).fill(-1);
  let index = new Int32Array(2 * perElement * size);
  let next = 0;
  for (let f = 0; f < size; f++) {
    for (let e = elements.start[f]; e < elements.start[f + 1]; e++) {
      if (next + perElement > index.length) {
        const larger = new Int32Array(2 * index.length);
        larger.set(index);
        index = larger;
      }
      for (let k = elements.index[e], end = k + perElement; k < end; k++) {
        const g = connectivity[k];
        if (g >= f || seenBy[g] === f) continue;
        seenBy[g] = f;
        let place = next++;
        for (; place > start[f] && index[place - 1] > g; place--) index[place] = index[place - 1];
        index[place] = g;
      }
    }
    start[f + 1] = next;
  }
  return { start, index };
}
