import { badInput } from '../base/checks.ts';
import type { SparseMatrix } from '../base/sparse.ts';
import type { Hierarchy } from '../domain/hierarchy.ts';
import { resolveThreads } from '../runtime/threads/jobs.ts';
import { checkShape, checkVector, unless } from './checks.ts';
import { type DirectSolution, solveDirectly } from './direct/direct.ts';
import { Iteration } from './multilevel/iteration.ts';
import { SolverMemory } from './solver-memory.ts';

export interface SystemOptions {
  readonly hierarchy: Hierarchy;
  /** Unknowns per function; 1 by default. */
  readonly block?: number;
  /** 1 for each unknown whose row and column hold only a positive diagonal entry. */
  readonly fixed?: Uint8Array;
  /** A guess to iterate from, or a function that makes it if it is needed. */
  readonly start?: Float64Array | (() => Float64Array);
  /** How often each direction is halved from one level to the next; 1 by default. */
  readonly rounds?: number;
  /** `auto`, the default, chooses by size, and turns to the other solver if the first fails. */
  readonly method?: 'auto' | 'direct' | 'multilevel';
  /** The relative residual at which iterations stop: 1e-10 by default, or rounding level given `energyTolerance`. */
  readonly tolerance?: number;
  /** The estimated algebraic error, absolute and in the energy norm, at which iterations stop. */
  readonly energyTolerance?: number;
  /** With `false`, a symmetric matrix that proves indefinite is factored with pivoting, and not refused. */
  readonly definite?: boolean;
  /** A positive definite matrix to measure the nearness to a resonance against. It makes `auto` solve directly. */
  readonly mass?: SparseMatrix;
  /** The most threads for the multilevel solver; all cores by default. The result does not depend on it. */
  readonly threads?: number;
  /** The most bytes that the solver itself may allocate. */
  readonly maxMemory?: number;
}

export interface SystemSolution extends DirectSolution {
  /** The solver that gave the solution. */
  readonly method: 'direct' | 'multilevel';
  /** Iterations made, also those before a fall back to the direct solver. */
  readonly iterations: number;
}

/**
 * Up to these sizes, the direct solver is as fast as the multilevel one, in a run that has to load that one first.
 * A surface must be past both.
 */
const DIRECT_UNKNOWNS = 10_000;
const DIRECT_FUNCTIONS = 8000;
const DIRECT_FUNCTIONS_IN_VOLUMES = 2000;
const MAX_ITERATIONS = 1000;

/** Solves a system whose matrix is symmetric or has a symmetric pattern, and checks the result. */
export function solveSystem(matrix: SparseMatrix, rhs: Float64Array, options: SystemOptions): SystemSolution {
  const { hierarchy, block = 1, method = 'auto', maxMemory = Infinity, rounds, energyTolerance } = options;
  const { fixed = new Uint8Array(matrix.rows), tolerance = energyTolerance ? Number.EPSILON : 1e-10 } =
    options;
  const { definite = true, mass } = options;
  const threads = resolveThreads(options.threads);
  checkShape(matrix, hierarchy.size, block);
  checkVector('right-hand side', rhs, matrix.rows);

  const direct = (iterations = 0, room = maxMemory): SystemSolution => {
    const own = { coordinates: hierarchy.coordinates(), block, maxMemory: room, fixed, definite, mass };
    const solved = SolverMemory.lend((memory) => solveDirectly(matrix, rhs, { ...own, memory }));
    return { ...solved, method: 'direct', iterations };
  };
  const tolerances = { residual: Math.max(tolerance, Number.EPSILON), energy: energyTolerance ?? 0 };
  const begin = (): Iteration => {
    const start = typeof options.start === 'function' ? options.start() : options.start;
    if (start) checkVector('start vector', start, matrix.rows);
    return new Iteration(matrix, rhs, {
      hierarchy,
      block,
      fixed,
      start,
      rounds,
      tolerances,
      maxMemory,
      threads,
    });
  };

  if (method === 'multilevel' && !matrix.symmetric) {
    throw badInput('solver', 'The multilevel solver needs a symmetric matrix.', 'Use the direct solver.');
  }
  if (method === 'direct' || (method === 'auto' && (mass || !matrix.symmetric))) return direct();
  if (method === 'multilevel') return iterate(begin());
  const isSmall =
    hierarchy.directions > 2
      ? hierarchy.size <= DIRECT_FUNCTIONS_IN_VOLUMES
      : hierarchy.size <= DIRECT_FUNCTIONS || matrix.rows <= DIRECT_UNKNOWNS;
  if (isSmall) return unless('limit', () => direct()) ?? iterate(begin());
  const iteration = unless('numerical', begin);
  if (!iteration) return direct();
  if (unless('numerical', () => iteration.run(iterationsWorthADirectSolve(matrix.rows))))
    return finished(iteration);
  const solved = unless('limit', () => direct(iteration.iterations, maxMemory - iteration.bytes));
  if (solved) iteration.release();
  return solved ?? iterate(iteration);
}

/** About as many iterations as a direct solve costs, so that turning to it then at most doubles the time. */
function iterationsWorthADirectSolve(unknowns: number): number {
  return Math.max(20, Math.round(Math.sqrt(unknowns) / 10));
}

function iterate(iteration: Iteration): SystemSolution {
  iteration.run(MAX_ITERATIONS);
  return finished(iteration);
}

function finished(iteration: Iteration): SystemSolution {
  return { ...iteration.finish(), method: 'multilevel', iterations: iteration.iterations };
}
