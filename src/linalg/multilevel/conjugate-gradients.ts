// The preconditioned conjugate gradient method (Hestenes and Stiefel, 1952), with a stop on the error in energy.
import type { SparseMatrix } from '../../base/sparse.ts';
import { notPositiveDefinite } from '../checks.ts';
import { multiplyMagnitudes } from '../pattern.ts';
import type { Arena } from './arena.ts';

/** When to stop. The first of the two that is met ends the iteration. */
export interface Tolerances {
  /** On the residual relative to the right-hand side, both as they are and with the diagonal scaled to one. */
  readonly residual: number;
  /** On the estimated error in the energy norm. */
  readonly energy: number;
}

/** A system whose fixed unknowns are solved already: their right-hand side and start are zero. All vectors lie in the arena. */
export interface System {
  readonly arena: Arena;
  readonly matrix: SparseMatrix;
  readonly rhs: Float64Array;
  /** From `unitScaling`. */
  readonly scale: Float64Array;
  /** Vectors that the next two can work on. */
  readonly vectors: Record<'residual' | 'direction' | 'work', Float64Array>;
  multiply(x: Float64Array, out: Float64Array): void;
  /** Sets `out` to an approximation of A⁻¹·residual. */
  precondition(residual: Float64Array, out: Float64Array): void;
}

export interface Progress {
  /** `unstable` means that the preconditioner is not positive definite. */
  readonly status: 'converged' | 'unstable' | 'slow';
  readonly iterations: number;
  /** The relative residual that was reached. */
  readonly residual: number;
}

/**
 * An energy tolerance counts as met only if the error is also below this share of the change made so far. The
 * tolerance comes from an error estimate, and that of a nearly incompressible body exceeds the error by far.
 */
const SHARE_OF_CHANGE = 0.05;

/** Improves `x` by conjugate gradients, preconditioned with a V-cycle. A step below `leastStep` counts as unstable. */
export function conjugateGradients(
  system: System,
  x: Float64Array,
  leastStep: number,
  tolerances: Tolerances,
  maxIterations: number,
): Progress {
  const { arena, matrix, rhs, scale, multiply, precondition } = system;
  const { kernels } = arena;
  const dot = (a: Float64Array, b: Float64Array): number => kernels.dot(x.length, a.byteOffset, b.byteOffset);
  /** out = a + factor·b */
  const combine = (out: Float64Array, a: Float64Array, factor: number, b: Float64Array): number =>
    kernels.combine(x.length, out.byteOffset, a.byteOffset, factor, b.byteOffset);
  const norms = (vector: Float64Array): number[] =>
    [dot(vector, vector), kernels.scaledSquare(x.length, vector.byteOffset, scale.byteOffset)].map(Math.sqrt);
  const rhsNorms = norms(rhs);
  const { residual, direction, work } = system.vectors;
  const relative = (vector: Float64Array): number =>
    Math.max(...norms(vector).map((norm, k) => norm / rhsNorms[k]));
  const recompute = (): number => {
    const isZero = dot(x, x) === 0;
    if (!isZero) multiply(x, residual);
    combine(residual, rhs, isZero ? 0 : -1, residual);
    return relative(residual);
  };
  const sizeOfTerms = (): number => {
    work.set(multiplyMagnitudes(matrix, x));
    return relative(work);
  };
  const gains: number[] = [];
  let reached = recompute();
  let previous = Infinity;
  let converged = reached <= tolerances.residual;
  while (!converged && gains.length < maxIterations) {
    precondition(residual, work);
    const product = dot(residual, work);
    combine(direction, work, product / previous, direction);
    multiply(direction, work);
    const curvature = dot(direction, work);
    if (curvature < 0) throw notPositiveDefinite();
    const alpha = product / curvature;
    if (!(alpha > leastStep && alpha < Infinity))
      return { status: 'unstable', iterations: gains.length, residual: reached };
    combine(x, x, alpha, direction);
    combine(residual, residual, -alpha, work);
    gains.push(alpha * product);
    previous = product;
    reached = relative(residual);
    const change = Math.sqrt(gains.reduce((sum, gain) => sum + gain));
    const closeInEnergy = energyError(gains) <= Math.min(tolerances.energy, SHARE_OF_CHANGE * change);
    if (!(closeInEnergy || reached <= tolerances.residual)) continue;
    // The updated residual drifts from the true one, which alone counts. If they differ, start afresh.
    const enough = Math.max(tolerances.residual, closeInEnergy ? 1.1 * reached : 0);
    reached = recompute();
    // Rounding alone may leave a few ε times |A|·|x|, even after a direct solve.
    converged = reached <= enough || reached <= 2 * Number.EPSILON * sizeOfTerms();
    previous = Infinity;
  }
  return { status: converged ? 'converged' : 'slow', iterations: gains.length, residual: reached };
}

/**
 * Each iteration lowers the squared energy error by its gain, so the error is the sum of all gains to come.
 * This continues them as a geometric series, and counts the last one too as a margin.
 */
function energyError(gains: readonly number[]): number {
  const last = gains.length - 1;
  if (last < 1) return Infinity;
  const ratio = Math.max(gains[last] / gains[last - 1], (gains[last] / gains[0]) ** (1 / last));
  return ratio < 1 ? Math.sqrt(gains[last] / (1 - ratio)) : Infinity;
}
