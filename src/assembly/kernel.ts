import { product } from '../base/tensor-index.ts';
import type { Arithmetic } from '../formula/evaluator.ts';
import type { Kernel } from '../formula/kernels.ts';
import { loadKernel } from '../runtime/wasm.ts';
import type { Elements } from './elements.ts';
import { wasm } from './generated/element.ts';
import * as at from './kernel-layout.ts';

const OPERATIONS = [
  'add',
  'subtract',
  'multiply',
  'divide',
  'negate',
  'times',
  'multiplyAdd',
  'timesAdd',
] as const;

/** See kernels/. */
type Exports = Record<
  | 'setSpace'
  | 'setDirection'
  | 'setPatch'
  | 'setRule'
  | 'mapBatch'
  | 'interpolateOn'
  | 'interpolateBatch'
  | 'integrateColumns'
  | 'loadOn'
  | 'matrixOn'
  | 'forgetMatrices'
  | 'assembleBatch'
  | (typeof OPERATIONS)[number],
  (...numbers: number[]) => void
>;

/** The element kernels, and views of the memory that `kernel-layout.ts` describes. */
export class ElementKernel {
  readonly exports: Exports;
  readonly bytes: number;
  readonly cells: Float64Array;
  readonly nets: Float64Array;
  /** For each direction. */
  readonly pieces: readonly Int32Array[];
  readonly places: Int32Array;
  /** For one evaluator at a time, whose variables are columns of this memory. */
  readonly arithmetic: Arithmetic;
  /** The last object of each class that used the kernel. With none alive, the engine would drop the code compiled for it. */
  readonly users = new Map<unknown, object>();
  readonly #buffer: ArrayBuffer;

  constructor(bytes: number) {
    const { exports, memory } = loadKernel<Exports>(wasm, bytes);
    this.exports = exports;
    this.#buffer = memory.buffer;
    this.bytes = memory.buffer.byteLength;
    this.cells = this.view(at.CELLS, at.CELL * at.BATCH_ELEMENTS);
    this.nets = this.view(at.NETS, 4 * at.BATCH_SLOTS);
    this.pieces = [0, 1, 2].map((d) => this.integers(at.PIECES + 4 * d * at.BATCH_SLOTS, at.BATCH_SLOTS));
    this.places = this.integers(at.PLACES, at.BATCH_SLOTS);
    const byAddress =
      (run: Exports['add']): Kernel =>
      (n, out, a, b, c) =>
        run(8 * n, out.byteOffset, a.byteOffset, b.byteOffset, c.byteOffset);
    this.arithmetic = {
      registers: this.columns(at.REGISTERS, at.MAX_REGISTERS, at.REGISTER / 8),
      kernels: Object.fromEntries(OPERATIONS.map((name) => [name, byAddress(exports[name])])),
    };
  }

  view(address: number, length = at.COLUMN / 8): Float64Array {
    return new Float64Array(this.#buffer, address, length);
  }

  integers(address: number, length: number): Int32Array {
    return new Int32Array(this.#buffer, address, length);
  }

  columns(address: number, count: number, length = at.COLUMN / 8): Float64Array[] {
    return Array.from({ length: count }, (_, k) => this.view(address + 8 * k * length, length));
  }
}

/** Room for the larger batches that follow the first, so that one kernel lasts. */
const SPARE_BYTES = 2 ** 20;

const kernels = new WeakMap<object, ElementKernel>();

/** The kernel of the elements' owner, set to their space and kind of patch. It leaves the bytes below `free` alone. */
export function kernelFor({ pieces, maps: [map], owner }: Elements, free: number): ElementKernel {
  // Each polynomial has its coefficients, and 4 bytes for a note.
  const bytes = pieces.map(
    ({ degree, coefficients }) =>
      coefficients.byteLength + 8 * Math.ceil(coefficients.length / (degree + 1) / 2),
  );
  const end = bytes.reduce((sum, own) => sum + own, free);
  let kernel = kernels.get(owner);
  if (!kernel || kernel.bytes < end) kernel = new ElementKernel(end + Math.max(end - free, SPARE_BYTES));
  kernels.set(owner, kernel);
  for (let direction = 0, at = free; direction < pieces.length; at += bytes[direction++]) {
    const { degree, coefficients } = pieces[direction];
    kernel.view(at, coefficients.length).set(coefficients);
    kernel.exports.setDirection(direction, degree, at, at + coefficients.byteLength);
  }
  kernel.exports.setSpace(product(pieces.map(({ degree }) => degree + 1)));
  kernel.exports.setPatch(Number(map.rational), map.degree[0], map.degree[1], map.degree[2] ?? 0);
  return kernel;
}
