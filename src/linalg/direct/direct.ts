import type { SparseMatrix } from '../../base/sparse.ts';
import { largestMagnitude } from '../../base/vectors.ts';
import { MAX_ROUNDING_ERROR, roundingInEnergy, singular, unless } from '../checks.ts';
import { multiply } from '../pattern.ts';
import { Cholesky } from './cholesky.ts';
import { nearestEigenvalue } from './eigenvalue.ts';
import { LU } from './lu.ts';
import type { FactorOptions, Multifrontal } from './multifrontal.ts';
import { solveRefined } from './refinement.ts';

export interface DirectOptions extends FactorOptions {
  readonly fixed: Uint8Array;
  readonly definite: boolean;
  readonly mass: SparseMatrix | undefined;
}

export interface DirectSolution {
  readonly solution: Float64Array;
  /** An estimate of the share of the solution that rounding in the matrix may change. It is at most 0.01. */
  readonly roundingError: number;
  /** Given `mass`, an estimate of the eigenvalue of A·x = λ·mass·x nearest zero, over the free unknowns. If A is unsymmetric, its size is the least singular value. */
  readonly eigenvalue?: number;
}

/** Solves by Cholesky's method where that works, and else by LU unless the matrix must be definite. */
export function solveDirectly(
  matrix: SparseMatrix,
  rhs: Float64Array,
  options: DirectOptions,
): DirectSolution {
  const { fixed, definite, mass } = options;
  const cholesky = (): Cholesky | undefined => (matrix.symmetric ? new Cholesky(matrix, options) : undefined);
  const positive = definite ? cholesky() : unless('numerical', cholesky);
  const factors = positive ?? new LU(matrix, options);
  const solution = solveRefined(matrix, factors, rhs);
  const roundingError = positive
    ? roundingInEnergy(matrix, rhs, solution, fixed)
    : roundingByPerturbation(matrix, factors, solution, fixed);
  if (!(roundingError <= MAX_ROUNDING_ERROR)) throw singular();
  if (!mass) return { solution, roundingError };
  const solvers = matrix.symmetric
    ? [factors]
    : [factors, new LU(matrix, { ...options, memory: undefined }, true)];
  return { solution, roundingError, eigenvalue: nearestEigenvalue(solvers, (x) => multiply(mass, x), fixed) };
}

/** The relative change of a solution if ε is added to the diagonal of the scaled matrix. It needs no energy. */
function roundingByPerturbation(
  matrix: SparseMatrix,
  factors: Multifrontal,
  x: Float64Array,
  fixed: Uint8Array,
): number {
  const scale = factors.scale as Float64Array;
  const scaled = x.map((value, k) => (fixed[k] ? 0 : value / scale[k]));
  const size = largestMagnitude(scaled);
  if (size === 0) return 0;
  const change = solveRefined(
    matrix,
    factors,
    scaled.map((value, k) => value / size / scale[k]),
  );
  return Number.EPSILON * largestMagnitude(change.map((value, k) => value / scale[k]));
}
