import type { SparseMatrix } from '../../base/sparse.ts';
import { checkVector, unitScaling } from '../checks.ts';
import { SolverMemory } from '../solver-memory.ts';
import { type FactorOptions, Multifrontal } from './multifrontal.ts';

/** The Cholesky factorisation of a symmetric positive definite matrix, stored as its lower triangle. */
export class Cholesky extends Multifrontal {
  constructor(matrix: SparseMatrix, options: FactorOptions) {
    super(matrix, 1, options);
    this.factor([matrix.value], unitScaling(matrix));
  }

  /** Factors new values on the same pattern, which saves the ordering and the allocation. */
  refactor(value: Float64Array): void {
    checkVector('matrix', value, this.pattern.column.length);
    this.scale = undefined;
    this.factor([value], unitScaling({ ...this.pattern, value }));
  }
}

/** Solves one system, in a borrowed memory. */
export function solveByCholesky(
  matrix: SparseMatrix,
  rhs: Float64Array,
  options: FactorOptions,
): Float64Array {
  return SolverMemory.lend((memory) => new Cholesky(matrix, { ...options, memory }).solve(rhs));
}
