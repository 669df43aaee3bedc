// What the residual says about a solution that came from elsewhere.
//
// Scaled to a unit diagonal, the error in the energy norm is at most ‖r‖/√λ, with λ the least eigenvalue. That is about
// 1/N on N functions. Slender bodies and contrasts lower it, which shows in the Rayleigh quotient of the solution.

import { diagonalOf } from '../base/sparse.ts';
import { multiply } from '../linalg/pattern.ts';
import type { HeldSystem } from './system.ts';

export interface Residual {
  readonly residual: Float64Array;
  /** A rough bound on the algebraic error, and the norm of the free part of the solution. */
  readonly bound: number;
  readonly norm: number;
  /** As `roundingInEnergy` of linalg/checks.ts; 0 unless the matrix is symmetric. */
  readonly roundingError: number;
}

export function residualOf({ system: { matrix, rhs }, constraints }: HeldSystem, x: Float64Array): Residual {
  const diagonal = diagonalOf(matrix);
  const product = multiply(matrix, x);
  const residual = rhs.map((load, k) => load - product[k]);
  let [left, length, energy] = [0, 0, 0];
  for (let k = 0; k < x.length; k++) {
    const scale = Math.abs(diagonal[k]) || 1;
    left += residual[k] ** 2 / scale;
    if (constraints.fixed[k]) continue;
    length += scale * x[k] ** 2;
    energy += x[k] * product[k];
  }
  const condition = length && length / Math.abs(energy);
  return {
    residual,
    bound: left && Math.sqrt(left * Math.max(x.length, condition)),
    norm: Math.sqrt(Math.abs(energy)),
    roundingError: matrix.symmetric ? Number.EPSILON * condition : 0,
  };
}
