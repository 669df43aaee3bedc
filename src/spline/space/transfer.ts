// The exact transfer to a finer space, which exists because nested meshes have nested spaces (Corollary 5.8 of
// Morgenstern and Peterseim, 2015).
//
// The coefficient of a fine function in a coarse one is the blossom of the coarse one's polynomial piece, on any element
// of the fine support, at the fine function's interior knots. It is a product with a factor for each direction. Taking
// the element at the lower left corner keeps every term non-negative.

import { TsplineError } from '../../base/error.ts';
import { withRoom } from '../../base/growth.ts';
import type { SparseMatrix } from '../../base/sparse.ts';
import { Scratch } from '../../runtime/scratch.ts';
import { wasm } from '../generated/transfer.ts';
import { BaseSpace, expectSpace } from './base-space.ts';
import { blockSize, copyKnots, placeKnots } from './kernel-knots.ts';
import type { Space } from './space.ts';

/**
 * The exact transfer to a finer space, with a row per fine function and a column per coarse one:
 * fine coefficients are this matrix times coarse coefficients. Its entries are positive, and each row sums to one.
 */
export function transferMatrix<S extends BaseSpace = Space>(coarse: S, fine: S): SparseMatrix {
  checkNested(coarse, fine);
  const transfer = Scratch.layOut((scratch) => new Transfer(scratch, coarse, fine));
  const { rowEnd, columns, weights } = transfer;
  const rowStart = new Int32Array(fine.size + 1);
  let column = new Int32Array(2 * fine.size);
  let value = new Float64Array(2 * fine.size);
  for (let from = 0; from < fine.size; from += rowEnd.length) {
    const rows = transfer.computeRows(from);
    const first = rowStart[from];
    column = withRoom(column, first + rowEnd[rows - 1]);
    value = withRoom(value, first + rowEnd[rows - 1]);
    for (let row = 0, k = 0; row < rows; row++) {
      rowStart[from + row + 1] = first + rowEnd[row];
      for (; k < rowEnd[row]; k++) {
        let at = first + k;
        for (; at > rowStart[from + row] && column[at - 1] > columns[k]; at--) {
          column[at] = column[at - 1];
          value[at] = value[at - 1];
        }
        column[at] = columns[k];
        value[at] = weights[k];
      }
    }
  }
  const entries = rowStart[fine.size];
  return {
    rows: fine.size,
    columns: coarse.size,
    rowStart,
    column: column.slice(0, entries),
    value: value.slice(0, entries),
    symmetric: false,
  };
}

/** Applies the transfer to `stride` interleaved numbers a function, without storing the matrix. The spaces must be nested. */
export function transferCoefficients(
  coarse: BaseSpace,
  fine: BaseSpace,
  coefficients: Float64Array,
  stride: number,
): Float64Array {
  const { transfer, given, block } = Scratch.layOut((scratch) => ({
    transfer: new Transfer(scratch, coarse, fine),
    given: scratch.copy(Float64Array, coefficients),
    block: scratch.array(Float64Array, stride * blockSize(fine.size, fine.functionsPerElement)),
  }));
  const result = new Float64Array(fine.size * stride);
  for (let from = 0; from < fine.size; from += transfer.rowEnd.length) {
    const rows = transfer.computeRows(from);
    transfer.exports.multiply(transfer.address, rows, given.byteOffset, stride, block.byteOffset);
    result.set(block.subarray(0, rows * stride), from * stride);
  }
  return result;
}

export function checkNested(coarse: BaseSpace, fine: BaseSpace): void {
  const dimension = coarse instanceof BaseSpace ? coarse.degree.length : 2;
  expectSpace(coarse, dimension);
  expectSpace(fine, dimension);
  if (fine.mesh.refines(coarse.mesh)) return;
  throw new TsplineError(
    'input',
    'The target mesh does not refine the mesh of the source, so its space cannot hold it. Transfer to their overlay.',
  );
}

/** The cache of weights has about one place for each fine function, and at most 2 to this power. */
const MOST_CACHE_BITS = 12;

interface Exports {
  writeRows(transfer: number, rows: number): void;
  multiply(transfer: number, rows: number, coarse: number, stride: number, out: number): void;
}

/** The memory of kernels/transfer.ts. It holds the coarse space, and one block of the rows of the transfer matrix. */
class Transfer {
  readonly exports: Exports;
  readonly address: number;
  readonly rowEnd: Int32Array;
  readonly columns: Int32Array;
  readonly weights: Float64Array;
  readonly #fine: BaseSpace;
  readonly #block: ReturnType<typeof placeKnots>[] = [];

  constructor(scratch: Scratch, coarse: BaseSpace, fine: BaseSpace) {
    const perElement = coarse.functionsPerElement;
    const rows = blockSize(fine.size, perElement);
    const cacheBits = Math.min(32 - Math.clz32(fine.size), MOST_CACHE_BITS);
    const directions = coarse.basis.knots.map((knots, d) => {
      const { axis, degree, patterns } = knots;
      const finer = fine.basis.knots[d].patterns;
      const twins = finer.list.map((own, k) => (finer === patterns ? k : patterns.indexOf(own)));
      this.#block[d] = placeKnots(scratch, degree, scratch.copy(Float64Array, finer.table), rows);
      return scratch.record(
        ...[
          copyKnots(scratch, knots),
          this.#block[d].record,
          patterns.list.length,
          scratch.copy(Int32Array, twins),
        ],
        ...[axis.lengths.length, scratch.copy(Float64Array, axis.lengths)],
        ...[scratch.array(Float64Array, 2 << cacheBits).fill(-1), cacheBits],
      );
    });
    this.#fine = fine;
    this.rowEnd = scratch.array(Int32Array, rows);
    this.columns = scratch.array(Int32Array, rows * perElement);
    this.weights = scratch.array(Float64Array, rows * perElement);
    this.address = scratch.record(
      ...[directions.length, scratch.record(...directions), perElement],
      ...[coarse.mesh.halving.order, coarse.basis.tree, coarse.connectivity].map((own) =>
        scratch.copy(Int32Array, own),
      ),
      ...[this.rowEnd, this.columns, this.weights],
    ).byteOffset;
    this.exports = scratch.kernel(wasm);
  }

  /** Fills `rowEnd`, `columns` and `weights` for the block of fine functions that starts here, and returns their number. */
  computeRows(from: number): number {
    const to = Math.min(from + this.rowEnd.length, this.#fine.size);
    this.#fine.basis.knots.forEach(({ pattern, resolution, start }, d) => {
      this.#block[d].pattern.set(pattern.subarray(from, to));
      this.#block[d].resolution.set(resolution.subarray(from, to));
      this.#block[d].start.set(start.subarray(from, to));
    });
    this.exports.writeRows(this.address, to - from);
    return to - from;
  }
}
