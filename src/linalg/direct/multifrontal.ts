// The multifrontal method (Duff and Reid, 1983), in nested dissection order. Each node of the tree is a dense front,
// which sums its children's updates, eliminates its own unknowns and leaves an update for its parent.
//
// Cholesky's method keeps one triangle, L. An LU factorisation keeps L and Uᵀ, in the same layout. It exchanges rows
// only inside a front, so the layout is known beforehand; where a front has no good pivot, a small one is raised, and
// iterative refinement makes up for that (static pivoting: Li and Demmel, 1998).
import { TsplineError } from '../../base/error.ts';
import type { SparseMatrix } from '../../base/sparse.ts';
import { MemoryPlan } from '../../runtime/wasm.ts';
import { checkMemory, checkVector, notPositiveDefinite } from '../checks.ts';
import * as code from '../generated/cholesky.ts';
import { type Kernels, kernelsOn, SolverMemory } from '../solver-memory.ts';
import { capacityFor, throughWindow, type Window, windowBytes } from '../window.ts';
import { type Analysis, analyse } from './analysis.ts';

export interface FactorOptions {
  /** Two or three for each function. They steer the ordering: poor ones cost time, never accuracy. */
  readonly coordinates: Float64Array;
  /** Unknowns per function; 1 by default. */
  readonly block?: number;
  /** The most bytes to allocate. */
  readonly maxMemory?: number;
  /** Where the factors lie; in a memory of their own by default. */
  readonly memory?: SolverMemory;
}

/** What a solution leaves. The sizes are those of the scaled system. */
export interface Residual {
  /** b − A·x. It lasts until the next product. */
  readonly vector: Float64Array;
  /** Its largest entry, and that of |A|·|x| + |b|. */
  readonly size: number;
  readonly largest: number;
  /** The largest quotient of the two in one row. */
  readonly byRows: number;
}

type Addresses = Record<
  'rowStart' | 'swaps' | 'scale' | 'vector' | 'x' | 'product' | 'terms' | 'work' | 'window',
  number
>;

/** The factors of a matrix, in one triangle or two. */
export class Multifrontal {
  /** The memory that it takes. */
  readonly bytes: number;
  /** The factors are those of d·A·d for this diagonal d. It is undefined while they are not valid. */
  scale: Float64Array | undefined;
  protected readonly pattern: SparseMatrix;
  private readonly analysis: Analysis;
  private readonly kernels: Kernels;
  private readonly buffer: ArrayBufferLike;
  /** The addresses of L and its stack, and of Uᵀ and its stack. For Cholesky's method they are the same. */
  private readonly triangles: readonly [lower: number, stack: number, upper: number, stack: number];
  private readonly address: Addresses;

  /** Orders the unknowns of a lower triangle, and allocates. */
  protected constructor(pattern: SparseMatrix, triangles: 1 | 2, options: FactorOptions) {
    const { coordinates, block = 1, maxMemory = Infinity, memory = new SolverMemory() } = options;
    const { rows } = pattern;
    // An LU factorisation also holds the matrix as two triangles.
    const analysisBytes = (triangles === 1 ? 8 : 28) * pattern.column.length + 100 * rows;
    checkMemory('direct', rows, analysisBytes, maxMemory);
    this.pattern = pattern;
    const analysis = analyse(pattern, coordinates, block, memory);
    this.analysis = analysis;

    const plan = new MemoryPlan();
    plan.bytes = analysis.end;
    const triangle = (): [number, number] => [
      plan.reserve(8 * analysis.factorSize),
      plan.reserve(8 * analysis.stackSize),
    ];
    const lower = triangle();
    this.triangles = [...lower, ...(triangles === 1 ? lower : triangle())];
    const [scale, vector, x, product, terms] = [0, 1, 2, 3, 4].map(() => plan.reserve(8 * rows));
    this.address = {
      ...{ scale, vector, x, product, terms },
      rowStart: plan.reserve(4 * (rows + 1)),
      swaps: plan.reserve(triangles === 1 ? 0 : 4 * rows),
      work: plan.reserve(8 * (analysis.widest + 3)),
      window: plan.reserve(windowBytes(capacityFor(rows))),
    };
    this.bytes = analysisBytes + plan.bytes - windowBytes(capacityFor(rows));
    checkMemory('direct', rows, this.bytes, maxMemory);
    const own = memory.reserve(plan.bytes, analysis.end);
    this.buffer = own.buffer;
    this.kernels = kernelsOn(own, code);
  }

  /** Solves A·x = rhs. `out` may be `rhs`. */
  solve(rhs: Float64Array, out: Float64Array = new Float64Array(rhs.length)): Float64Array {
    if (!this.scale)
      throw new TsplineError('numerical', 'The last factorisation failed. Refactor before solving.');
    const { swaps, scale, vector, x, work } = this.address;
    const [lower, , upper] = this.triangles;
    const own = this.doubles(vector);
    if (rhs.length !== own.length) checkVector('right-hand side', rhs, own.length);
    own.set(rhs);
    if (!this.kernels.substitute(this.analysis.record, lower, upper, swaps, scale, vector, x, work)) {
      checkVector('right-hand side', rhs, own.length);
      checkVector('solution', own, own.length);
    }
    out.set(own);
    return out;
  }

  /** Puts a solution into the matrix that was factored, given whole. */
  residual(matrix: SparseMatrix, solution: Float64Array, rhs: Float64Array): Residual {
    const { scale, vector, x, product, terms, work } = this.address;
    const { multiplyWithTerms, backwardError } = this.kernels;
    this.doubles(x).set(solution);
    this.doubles(vector).set(rhs);
    this.overRows(matrix, (...rows) =>
      multiplyWithTerms(...rows, Number(matrix.symmetric), x, product, terms),
    );
    backwardError(matrix.rows, vector, scale, product, terms, work);
    const [size, largest, byRows] = this.doubles(work, 3);
    return { vector: this.doubles(product), size, largest, byRows };
  }

  /** Factors the matrix that has these values on the pattern: of the lower triangle, then of the upper if given. */
  protected factor(values: readonly Float64Array[], scale: Float64Array): void {
    const { address, triangles } = this;
    const { record, place, fronts, factorSize } = this.analysis;
    const { scatterRows, factorFront, clear } = this.kernels;
    const factors = [triangles[0], triangles[2]];
    this.doubles(address.scale).set(scale);
    for (const k of values.keys()) clear(factors[k], 8 * factorSize);
    for (const [k, value] of values.entries()) {
      this.overRows({ ...this.pattern, value }, (...rows) =>
        scatterRows(...rows, record, address.scale, factors[k], factors[1 - k]),
      );
    }
    for (let s = 0; s < fronts; s++) {
      const failed = factorFront(record, s, ...triangles, address.swaps);
      if (failed >= 0) throw notPositiveDefinite(new Int32Array(this.buffer, place).indexOf(failed));
    }
    this.scale = scale;
  }

  private overRows(matrix: SparseMatrix, visit: (...window: Window) => void): void {
    const { buffer } = this;
    const { rowStart, window } = this.address;
    new Int32Array(buffer, rowStart, matrix.rows + 1).set(matrix.rowStart);
    throughWindow(
      buffer,
      { matrix, rowStart, capacity: capacityFor(matrix.rows) },
      { first: 0, end: matrix.rows, window },
      true,
      visit,
    );
  }

  private doubles(address: number, length = this.pattern.rows): Float64Array {
    return new Float64Array(this.buffer, address, length);
  }
}
