// Iterative refinement of a direct solve. Each correction is made orthogonal to the earlier ones in its effect on the
// residual (generalised conjugate residuals), so it converges in a few steps even where raised pivots have spoilt the
// factors in a few directions. A result is judged by its backward error: the residual against |A|·|x| + |b|, which
// says how far the data must change to make it exact, and unlike the relative residual ignores the condition.
import { TsplineError } from '../../base/error.ts';
import type { SparseMatrix } from '../../base/sparse.ts';
import { multiply } from '../pattern.ts';
import { addMultiple, dot, times } from '../vectors.ts';
import type { Multifrontal } from './multifrontal.ts';

/** Refinement aims at this backward error in each row, which no scaling affects (Oettli and Prager, 1964). */
const STABLE = 64 * Number.EPSILON;
/** Once that stops falling, this much is accepted against the largest row. */
const ACCEPTED = 1e-13;
const MAX_CORRECTIONS = 40;

/** Solves with the factors of a matrix, and checks the result. */
export function solveRefined(matrix: SparseMatrix, factors: Multifrontal, rhs: Float64Array): Float64Array {
  const x = factors.solve(rhs);
  const scale = factors.scale as Float64Array;
  /** Corrections, and the orthonormal changes that they make to the scaled product. */
  const earlier: [Float64Array, Float64Array][] = [];
  for (let count = 0, last = Infinity; ; count++) {
    const { vector: residual, size, largest, byRows } = factors.residual(matrix, x, rhs);
    if (size === 0) return x;
    const hasStalled = byRows > last / 2 || count === MAX_CORRECTIONS;
    if (byRows <= STABLE || (hasStalled && size <= ACCEPTED * largest)) return x;
    if (count === MAX_CORRECTIONS || Number.isNaN(byRows)) throw inaccurate(size / largest);
    last = byRows;

    const scaled = times(residual, scale);
    const correction = factors.solve(residual.map((value) => value / size));
    const change = times(multiply(matrix, correction), scale);
    for (const [oldCorrection, oldChange] of earlier) {
      const overlap = dot(change, oldChange);
      addMultiple(change, -overlap, oldChange);
      addMultiple(correction, -overlap, oldCorrection);
    }
    const length = Math.sqrt(dot(change, change));
    if (length > 0) earlier.push([correction.map((v) => v / length), change.map((v) => v / length)]);
    // Rounding leaves some residual along the earlier changes too.
    for (const [direction, effect] of earlier) addMultiple(x, dot(scaled, effect), direction);
  }
}

function inaccurate(error: number): TsplineError {
  const reason = `The direct solver leaves a backward error of ${error.toPrecision(2)}, so the matrix is singular or very badly scaled.`;
  return new TsplineError('numerical', reason, {
    remedy: 'Check the boundary conditions, and use units in which the coefficients are of like size.',
  });
}
