// Bézier extraction: each function on each Bézier element in the Bernstein basis. The coefficients are blossoms at the
// element's ends. They depend only on the function's knot pattern and on where the element lies in it, so each is
// computed once and then looked up.

import { indexAt, product } from '../../base/tensor-index.ts';
import type { Halving } from '../../mesh/halving.ts';
import { Scratch } from '../../runtime/scratch.ts';
import { wasm } from '../generated/extraction.ts';
import type { Basis } from './basis.ts';
import { blockSize, copyKnots } from './kernel-knots.ts';

/**
 * Bézier extraction, with each distinct operator and each distinct polynomial stored once. With n functions
 * an element, the function in a slot of Bézier element e is the product of two polynomials: number
 * `u[operator[e]·n + slot]` of `piecesU`, and number `v[operator[e]·n + slot]` of `piecesV`.
 */
export interface Extraction<Numbers extends PieceNumbers = Int32Array> {
  readonly operator: Int32Array;
  readonly u: Numbers;
  readonly v: Numbers;
  /** The p + 1 Bernstein coefficients of each polynomial in u, on the element scaled to [0, 1]. */
  readonly piecesU: Float64Array;
  /** The q + 1 Bernstein coefficients of each polynomial in v. */
  readonly piecesV: Float64Array;
}

/** Few elements of a graded volume share an operator, so there these tables take 16 bits an entry if they can. */
export type PieceNumbers = Int32Array | Uint16Array;

/** The same in a volume, where each function has a third factor. */
export interface VolumeExtraction extends Extraction<PieceNumbers> {
  readonly w: PieceNumbers;
  /** The r + 1 Bernstein coefficients of each polynomial in w. */
  readonly piecesW: Float64Array;
}

/** One direction of an extraction: `piece` is its `u`, `v` or `w`, and `coefficients` its `piecesU`, `piecesV` or `piecesW`. */
export interface DirectionPieces {
  readonly degree: number;
  readonly piece: PieceNumbers;
  readonly coefficients: Float64Array;
}

/**
 * On an admissible mesh, a cell is at most 3 resolutions finer than a function on it, and is at least a quarter of the
 * knot span that holds it. So its place in the span follows from that gap and from its index modulo 4.
 */
export const GAPS = 4;
export const QUARTERS = 4;
const PLACES = GAPS * QUARTERS;
/** The operators of most spaces have fewer slots than this in all. Others are found again, with room for every element. */
const USUAL_SLOTS = 2 ** 20;

interface Exports {
  findOperators(operators: number, elements: number, bytesPerPiece: number): number;
  writeCoefficients(pieces: number, from: number, to: number, out: number): void;
}

export function buildExtraction(
  basis: Basis,
  halving: Halving,
): [Extraction<PieceNumbers>, DirectionPieces[]] {
  const { size } = basis.bezier;
  const usual = Math.ceil(USUAL_SLOTS / (basis.connectivity.length / size));
  const operator = new Int32Array(size);
  for (let room = Math.min(size, usual); ; room = size) {
    const kernel = Scratch.layOut((scratch) => new ExtractionKernel(scratch, basis, halving, room));
    if (!kernel.findOperators(operator)) continue;
    const tables = basis.knots.map((_, d) => kernel.piecesOf(d));
    const [u, v, w] = tables;
    const plane = { operator, u: u.piece, v: v.piece, piecesU: u.coefficients, piecesV: v.coefficients };
    return [w ? Object.assign(plane, { w: w.piece, piecesW: w.coefficients }) : plane, tables];
  }
}

/** The memory of kernels/extraction.ts, with room for some operators and for one block of elements. */
class ExtractionKernel {
  readonly #basis: Basis;
  readonly #exports: Exports;
  readonly #perElement: number;
  /** For each direction. A `record` starts with the number of polynomials. */
  readonly #pieces: { record: Uint32Array; index: Float64Array; operators: PieceNumbers }[];
  /** It starts with the number of operators. */
  readonly #record: Uint32Array;
  readonly #connectivity: Int32Array;
  readonly #level: Uint8Array;
  readonly #operator: Int32Array;
  readonly #coefficients: Float64Array;

  constructor(scratch: Scratch, basis: Basis, halving: Halving, room: number) {
    const { knots, bezier } = basis;
    const sizes = knots.map(({ degree }) => degree + 1);
    const perElement = product(sizes);
    const block = blockSize(bezier.size, perElement);
    const entries = knots.map(({ patterns }, d) => patterns.list.length * sizes[d] * PLACES);
    const Table = knots.length === 3 && Math.max(...entries) <= 2 ** 16 ? Uint16Array : Int32Array;
    const levels = new Uint8Array(bezier.level[bezier.size - 1] + 1);
    this.#pieces = knots.map((own, d) => {
      const index = scratch.array(Float64Array, block);
      const operators = scratch.array<PieceNumbers>(Table, room * perElement);
      const record = scratch.record(
        0,
        copyKnots(scratch, { ...own, start: new Float64Array(0) }),
        scratch.copy(
          Uint8Array,
          levels.map((_, level) => halving.count(level, d)),
        ),
        scratch.copy(
          Int32Array,
          new Int32Array(perElement).map((_, slot) => own.degree - indexAt(sizes, d, slot)),
        ),
        scratch.array(Int32Array, entries[d]).fill(-1),
        scratch.array(Int32Array, entries[d]),
        index,
        operators,
      );
      return { record, index, operators };
    });
    const bits = 33 - Math.clz32(room);
    this.#basis = basis;
    this.#perElement = perElement;
    this.#connectivity = scratch.array(Int32Array, block * perElement);
    this.#level = scratch.array(Uint8Array, block);
    this.#operator = scratch.array(Int32Array, block);
    this.#coefficients = scratch.array(Float64Array, block * perElement);
    this.#record = scratch.record(
      ...[0, room, perElement, knots.length, scratch.record(...this.#pieces.map(({ record }) => record))],
      ...[scratch.array(Int32Array, 2 ** bits).fill(-1), bits, scratch.array(Int32Array, room)],
      ...[this.#connectivity, this.#level, this.#operator],
    );
    this.#exports = scratch.kernel(wasm);
  }

  /** Writes the number of each element's operator. Returns false for lack of room. */
  findOperators(operator: Int32Array): boolean {
    const { bezier, indices, connectivity } = this.#basis;
    const bytes = this.#pieces[0].operators.BYTES_PER_ELEMENT;
    for (let from = 0; from < bezier.size; from += this.#level.length) {
      const to = Math.min(from + this.#level.length, bezier.size);
      this.#connectivity.set(connectivity.subarray(from * this.#perElement, to * this.#perElement));
      this.#level.set(bezier.level.subarray(from, to));
      for (let d = 0; d < indices.length; d++) this.#pieces[d].index.set(indices[d].subarray(from, to));
      if (!this.#exports.findOperators(this.#record.byteOffset, to - from, bytes)) return false;
      operator.set(this.#operator.subarray(0, to - from), from);
    }
    return true;
  }

  piecesOf(direction: number): DirectionPieces {
    const { degree } = this.#basis.knots[direction];
    const { record, operators } = this.#pieces[direction];
    const count = record[0];
    const coefficients = new Float64Array(count * (degree + 1));
    const block = this.#coefficients.length / (degree + 1);
    for (let from = 0; from < count; from += block) {
      const to = Math.min(from + block, count);
      this.#exports.writeCoefficients(record.byteOffset, from, to, this.#coefficients.byteOffset);
      coefficients.set(this.#coefficients.subarray(0, (to - from) * (degree + 1)), from * (degree + 1));
    }
    return { degree, piece: operators.slice(0, this.#record[0] * this.#perElement), coefficients };
  }
}

/**
 * Adds a multiple of the Bernstein coefficients of one function to `out`, u fastest, from `to` on and `stride` apart.
 * `entry` is its operator's number times the functions an element, plus its slot.
 */
export function addBernsteinForm(
  pieces: readonly DirectionPieces[],
  entry: number,
  factor: number,
  out: Float64Array,
  to: number,
  stride: number,
): void {
  const u = pieces[0];
  const v = pieces[1];
  const w = pieces.length === 3 ? pieces[2] : undefined;
  const inU = u.coefficients;
  const columns = u.degree + 1;
  const rows = v.degree + 1;
  const layers = w ? w.degree + 1 : 1;
  const firstU = u.piece[entry] * columns;
  const firstV = v.piece[entry] * rows;
  for (let c = 0, row = to; c < layers; c++) {
    const inW = w ? factor * w.coefficients[w.piece[entry] * layers + c] : factor;
    for (let b = 0; b < rows; b++, row += columns * stride) {
      const scaled = inW * v.coefficients[firstV + b];
      if (scaled !== 0) for (let a = 0; a < columns; a++) out[row + a * stride] += scaled * inU[firstU + a];
    }
  }
}
