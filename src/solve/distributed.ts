// What the adaptive loop asks of a solver whose matrix lies in other processes. The loop keeps all vectors, and
// decides all that holds the solution, so every refusal of a problem is the same with either kind of solver.

import type { Constraints } from '../assembly/dirichlet.ts';
import type { Discretisation } from '../assembly/discretisation.ts';
import type { Roller } from '../assembly/sliding.ts';
import type { Text } from '../base/message.ts';
import type { AnyProblem } from './problem/problem.ts';

/** A solver that assembles and solves in other processes, such as `petscSolver` of `tspline/petsc` gives. */
export interface DistributedSolver {
  readonly name: 'petsc';
  /** Ends the processes of all runs that are under way. A run that finishes, fails or is left by `break` ends its own. */
  close(): void;
  /** @internal Refuses a problem that it cannot take. The processes start with the first step. */
  open(problem: AnyProblem): DistributedRun;
}

/** @internal The processes of one run. */
export interface DistributedRun {
  /** Ends the life of the last matrix. */
  assemble(discretisation: Discretisation): DistributedMatrix;
  close(): void;
}

/** @internal What can be known of a matrix without its entries. */
export interface Stiffness {
  readonly diagonal: Float64Array;
  multiply(vector: Float64Array): Float64Array;
}

/** @internal The matrix of all terms, before any value is fixed. */
export interface DistributedMatrix extends Stiffness {
  /** Works in what holds the solution. After that, the matrix can only be solved with. */
  hold(rhs: Float64Array, constraints: Constraints, rollers: ReadonlyMap<number, Roller>): void;
  /** `tolerance` is for the algebraic error in the energy norm. With 0, it solves to rounding. */
  solve(
    start: Float64Array,
    accuracy: { readonly tolerance: number; readonly definite: boolean },
  ): { solution: Float64Array; iterations: number; roundingError: number; notices: readonly Text[] };
  /** After `solve`: the solution for another load, to rounding. It is zero at the fixed unknowns. */
  invert(load: Float64Array, transposed: boolean): Float64Array;
  /** The product with the matrix of the problem's norm. */
  multiplyByNorm(vector: Float64Array): Float64Array;
}

/** @internal */
export function isDistributed(solver: unknown): solver is DistributedSolver {
  return typeof (solver as DistributedSolver | undefined)?.open === 'function';
}
