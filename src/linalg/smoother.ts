import { TsplineError } from '../mesh/error.ts';
import type { SparseMatrix } from '../spline/sparse.ts';
import type { Rows } from './galerkin.ts';
import { wasm } from './generated/smoother.ts';
import { LevelMatrix } from './level-matrix.ts';
import { growMemory, type Kernel, Layout, loadKernel, WASM_REACH } from './wasm.ts';

/** Described in assembly/smoother.ts. */
interface SmootherKernels {
  sortRows(...addresses: number[]): number;
  factorise(...addresses: number[]): number;
  substitute(...addresses: number[]): void;
  subtractProduct(...addresses: number[]): void;
}

/** The work space of the factorisation for each unknown, in bytes. */
const FACTOR_WORK = 12;

/** The memory that the smoothers of all levels share. */
export class Workspace {
  readonly kernel: Kernel<SmootherKernels>;
  readonly layout = new Layout();
  /** Two vectors that any level may use. The second has room for the factorisation's work. */
  readonly x: number;
  readonly b: number;
  /** The local number of each unknown on the level being built, or −1. */
  readonly local: Int32Array;
  private readonly checkSize: (bytes: number) => void;

  /** `checkSize` sees each new size of the memory first, and may throw. */
  constructor({ rows: unknowns, column }: SparseMatrix, checkSize: (bytes: number) => void) {
    // Pages that are never touched cost nothing, while growing does, so start with ample room.
    const ample = 2 ** 20 + 32 * column.length + 64 * unknowns;
    this.kernel = loadKernel(wasm, Math.min(ample, WASM_REACH));
    this.checkSize = checkSize;
    this.x = this.reserve(8 * unknowns);
    this.b = this.reserve(FACTOR_WORK * unknowns + 64);
    this.local = new Int32Array(unknowns).fill(-1);
  }

  reserve(bytes: number): number {
    const address = this.layout.reserve(bytes);
    this.checkSize(this.layout.bytes);
    growMemory(this.kernel.memory, this.layout.bytes);
    return address;
  }

  get buffer(): ArrayBuffer {
    return this.kernel.memory.buffer;
  }
}

/**
 * An incomplete Cholesky smoother on the unknowns that are active on one level. Taken row by row, it is exact for
 * a tensor-product mass matrix, so unlike Gauss–Seidel it stays effective at high degree.
 */
export class Smoother {
  /** The number of active unknowns. */
  readonly size: number;
  private readonly workspace: Workspace;
  /** The active unknowns, then their neighbours. */
  private readonly unknowns: Int32Array;
  /** Gives the matrix a unit diagonal, so that single precision has range enough. */
  private readonly scale: Float64Array;
  private readonly address: Record<'start' | 'pivots' | 'columns' | 'entries' | 'factor', number>;
  /** What is left of the residual after the first smoothing, and that smoothing's correction. */
  private readonly residual: Float64Array;
  private readonly correction: Float64Array;

  constructor(workspace: Workspace, parts: readonly Rows[], active: Int32Array) {
    const level = new LevelMatrix(parts, active, workspace.local);
    const { size } = level;
    this.size = size;
    this.workspace = workspace;
    this.unknowns = level.unknowns;
    this.scale = level.scale;
    this.residual = new Float64Array(size);
    this.correction = new Float64Array(size);
    this.address = this.store(level);
    if (!this.factorise(false)) this.makeSafe();
  }

  /** Factors anew so that smoothing is sure to converge, if more slowly. */
  makeSafe(): void {
    if (this.factorise(true)) return;
    throw new TsplineError(
      'numerical',
      'The multilevel solver broke down: the matrix is not positive definite, or the degree is too high for it. ' +
        'Use the direct solver.',
    );
  }

  /** Smooths from zero, and updates the residual. The correction is kept for `smoothUp`. */
  smoothDown(residual: Float64Array): void {
    const { size, unknowns, scale, workspace } = this;
    const b = this.vector(workspace.b);
    const x = this.vector(workspace.x).fill(0, size);
    for (let k = 0; k < b.length; k++) b[k] = residual[unknowns[k]] * scale[k];
    this.substitute();
    this.subtractProduct();
    for (let k = 0; k < b.length; k++) residual[unknowns[k]] = b[k] / scale[k];
    this.residual.set(b.subarray(0, size));
    this.correction.set(x.subarray(0, size));
  }

  /** Given the coarser levels' correction, adds that of `smoothDown` and smooths once more. */
  smoothUp(solution: Float64Array): void {
    const { size, unknowns, scale, correction, workspace } = this;
    const x = this.vector(workspace.x);
    for (let k = 0; k < x.length; k++) x[k] = solution[unknowns[k]] / scale[k];
    this.vector(workspace.b).set(this.residual);
    this.subtractProduct();
    this.substitute();
    for (let k = 0; k < size; k++) solution[unknowns[k]] += (correction[k] + x[k]) * scale[k];
  }

  private vector(address: number): Float64Array {
    return new Float64Array(this.workspace.buffer, address, this.unknowns.length);
  }

  /** Sorting merges duplicates, so the room that it needs is partly given back. */
  private store(level: LevelMatrix): Smoother['address'] {
    const { size, workspace } = this;
    const start = workspace.reserve(4 * (size + 1));
    const pivots = workspace.reserve(8 * size);
    const columns = workspace.reserve(8 * level.entries);
    const values = columns + 4 * level.entries;
    const { buffer, kernel, x, b } = workspace;
    level.write(
      new Int32Array(buffer, start, size + 1),
      new Int32Array(buffer, columns, level.entries),
      new Float32Array(buffer, values, level.entries),
    );
    this.vector(x).fill(0);
    const count = kernel.exports.sortRows(size, start, columns, values, x, b, this.unknowns.length);
    const entries = columns + 4 * count;
    new Uint8Array(buffer).copyWithin(entries, values, values + 4 * count);
    workspace.layout.bytes = columns;
    workspace.reserve(12 * count);
    return { start, pivots, columns, entries, factor: entries + 4 * count };
  }

  private factorise(compensate: boolean): boolean {
    const { start, columns, entries, factor, pivots } = this.address;
    const { kernel, buffer, x, b } = this.workspace;
    this.vector(x).fill(0);
    new Uint8Array(buffer, b, FACTOR_WORK * this.size).fill(0);
    return (
      kernel.exports.factorise(
        this.size,
        start,
        columns,
        entries,
        factor,
        pivots,
        Number(compensate),
        x,
        b,
      ) !== 0
    );
  }

  /** x = M⁻¹·b. */
  private substitute(): void {
    const { start, columns, factor, pivots } = this.address;
    const { kernel, buffer, x, b } = this.workspace;
    new Uint8Array(buffer).copyWithin(x, b, b + 8 * this.size);
    kernel.exports.substitute(this.size, start, columns, factor, pivots, x);
  }

  /** b −= A·x. */
  private subtractProduct(): void {
    const { start, columns, entries } = this.address;
    const { kernel, x, b } = this.workspace;
    kernel.exports.subtractProduct(this.size, start, columns, entries, x, b);
  }
}
