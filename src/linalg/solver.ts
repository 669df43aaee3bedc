import type { Space } from '../spline/space.ts';
import type { SparseMatrix } from '../spline/sparse.ts';
import { Cholesky } from './cholesky.ts';

export interface SystemOptions {
  readonly space: Space;
  readonly block?: number;
  readonly fixed?: Uint8Array;
  readonly start?: Float64Array;
  readonly method?: 'auto' | 'direct' | 'multilevel';
  /** The relative residual at which iterations stop. */
  readonly tolerance?: number;
  /** The absolute algebraic error, in the energy norm, at which iterations stop. */
  readonly energyTolerance?: number;
  /** The most bytes that the solver itself may allocate. */
  readonly maxMemory?: number;
}

export interface SystemSolution {
  readonly solution: Float64Array;
  readonly method: 'direct' | 'multilevel';
  readonly iterations: number;
}

/** Solves a symmetric positive definite system on a spline space. */
export function solveSystem(matrix: SparseMatrix, rhs: Float64Array, options: SystemOptions): SystemSolution {
  const { space, block, maxMemory } = options;
  const solution = new Cholesky(matrix, { coordinates: space.centres(), block, maxMemory }).solve(rhs);
  return { solution, method: 'direct', iterations: 0 };
}
