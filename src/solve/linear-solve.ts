// Solves the system of a step, as accurately as its estimate calls for.

import { hasSymmetricMatrix } from '../assembly/assemble.ts';
import { TsplineError } from '../base/error.ts';
import type { Text } from '../base/message.ts';
import { hierarchyOf } from '../domain/hierarchy.ts';
import { checkVector, MAX_ROUNDING_ERROR, singular, unless } from '../linalg/checks.ts';
import { nearestEigenvalue } from '../linalg/direct/eigenvalue.ts';
import { multiply } from '../linalg/pattern.ts';
import { type SystemOptions, type SystemSolution, solveSystem } from '../linalg/solver.ts';
import { dot } from '../linalg/vectors.ts';
import type { DistributedMatrix } from './distributed.ts';
import type { ResolvedProblem } from './problem/resolve.ts';
import { residualOf } from './residual.ts';
import { canDrift, canResonate, checkedMargin, normMatrix, resonance } from './resonance.ts';
import type { SolveOptions, SolveStep } from './step.ts';
import type { HeldSystem } from './system.ts';

/** The algebraic error is held to this share of the estimate for cubics. It is less at higher degrees. */
const ALGEBRAIC_SHARE = 1e-3;
/** While the steps on a surface take no more iterations than this, the set-up is most of a solve, and a cheaper one pays. */
const FEW_ITERATIONS = 4;
/** Up to here it would save only milliseconds. */
const LEAST_FUNCTIONS_FOR_LONG_LEVELS = 10_000;
/** Past this many functions, the distance from a resonance is taken over from the step before. */
const MOST_FUNCTIONS_FOR_MARGIN = 20_000;

/** Up to this many functions, a distributed solve goes to rounding, as our direct one does: it costs little. */
const MOST_FUNCTIONS_TO_ROUNDING = 10_000;

/** A solver of the user's is trusted if the bound on its error is below this share of the solution. */
const TRUSTED_SHARE = 1e-10;
const UNCHECKED_NOTICE =
  'The built-in direct solver has no room to find how near this problem is to having no unique solution, so the estimate may be too low. ' +
  'Start from a coarser mesh to have that checked.';

export interface LinearRequest extends Pick<SolveOptions, 'threads'> {
  readonly solver: NonNullable<SolveOptions['solver']>;
  /** Makes the guess to iterate from. */
  readonly start: () => Float64Array;
  /** The most iterations that a step of the run has taken so far. */
  readonly mostIterations: number;
  /** The estimate that the step is expected to have. Without one, the system is solved to rounding. */
  readonly aim: number | undefined;
  readonly margin: number | undefined;
  readonly maxMemory: number;
}

export interface LinearSolution {
  readonly solution: Float64Array;
  readonly method: SolveStep['solver'];
  readonly iterations: number;
  /** Whether a lower `aim` would give a better solution. */
  readonly followsAim?: boolean;
  /** The share of the solution that rounding may have changed. */
  readonly roundingError: number;
  /** In the energy norm, what a solver of the user's has left of the error. */
  readonly algebraicError?: number;
  /** For an indefinite form, its distance from a resonance. */
  readonly margin?: number;
  readonly notices?: readonly Text[];
}

/** A system, with what its step asks of any solver. */
interface Task extends HeldSystem, LinearRequest {
  readonly problem: ResolvedProblem;
  /** For the algebraic error in the energy norm; 0 for rounding. */
  readonly tolerance: number;
  /** Whether the distance from a resonance is to be found anew. */
  readonly measures: boolean;
}

export function solveLinear(
  held: HeldSystem,
  problem: ResolvedProblem,
  request: LinearRequest,
): LinearSolution {
  const { discretisation } = held.system;
  const { space } = discretisation;
  const { solver, aim = 0 } = request;
  // The estimate exceeds the error by a factor that grows with the degree.
  const highest = space.spaces.reduce((most, { degree }) => Math.max(most, ...degree), 0);
  const tolerance = aim * ALGEBRAIC_SHARE * Math.min(1, 3 / highest) ** 2;
  const measures =
    (!aim || space.size <= MOST_FUNCTIONS_FOR_MARGIN) &&
    (canDrift(problem) || canResonate(discretisation, problem));
  const task = { ...held, ...request, problem, tolerance, measures };
  if (typeof solver === 'function') return solveByFunction(task, solver);
  if (typeof solver === 'object') return solveOnRanks(task, held.distributed as DistributedMatrix);
  const accuracy = aim ? { energyTolerance: tolerance } : { tolerance: Number.EPSILON };
  const isEasy =
    aim &&
    space.size > LEAST_FUNCTIONS_FOR_LONG_LEVELS &&
    space.domain.directions === 2 &&
    request.mostIterations <= FEW_ITERATIONS;
  const options = { ...accuracy, method: solver, start: request.start, rounds: isEasy ? 2 : 1 };
  if (solver !== 'multilevel') return solveHere(task, held.system.rhs, options);
  return { ...solveHere({ ...task, measures: false }, held.system.rhs, options), ...marginOf(task) };
}

/** By the built-in solvers. */
function solveHere(task: Task, rhs: Float64Array, own: Partial<SystemOptions>): LinearSolution {
  const { system, constraints, problem, threads, maxMemory } = task;
  const { discretisation, components: block, matrix } = system;
  const mass = task.measures ? normMatrix(discretisation, problem) : undefined;
  const options = {
    ...{ hierarchy: hierarchyOf(discretisation.space), block, fixed: constraints.fixed, threads, maxMemory },
    ...{ definite: !problem.data.indefinite, mass, ...own },
  };
  let solved: SystemSolution;
  try {
    solved = solveSystem(matrix, rhs, options);
  } catch (error) {
    throw mass && error instanceof TsplineError && error.code === 'numerical' ? resonance(problem) : error;
  }
  const margin = solved.eigenvalue === undefined ? task.margin : checkedMargin(problem, solved.eigenvalue);
  return { ...solved, margin, followsAim: solved.method === 'multilevel' };
}

/** For a solver that cannot find the distance from a resonance, the direct one does. */
function marginOf(task: Task): Pick<LinearSolution, 'margin' | 'notices'> {
  if (!task.measures) return { margin: task.margin };
  const solved = unless('limit', () => solveHere(task, task.system.rhs, { method: 'direct' }));
  return solved ? { margin: solved.margin } : { margin: task.margin, notices: [UNCHECKED_NOTICE] };
}

/**
 * The estimator takes the system for solved, and hardly sees a smooth algebraic error. So where the residual allows
 * for one that matters, the built-in solver measures it. The user's solution stays as it is.
 */
function solveByFunction(
  task: Task,
  solver: Extract<Task['solver'], (...all: never) => unknown>,
): LinearSolution {
  const { matrix, rhs } = task.system;
  const found = marginOf(task);
  // It may factor or scale in place.
  const solution = Float64Array.from(
    solver({ ...matrix, value: matrix.value.slice() }, rhs.slice(), task.start()) ?? [],
  );
  checkVector("solver's result", solution, rhs.length);
  const { residual, bound, norm, roundingError } = residualOf(task, solution);
  const doubt = bound / Math.min(1, found.margin ?? 1);
  const result = { solution, method: 'custom', iterations: 0, ...found } as const;
  if (doubt <= Math.max(task.tolerance, TRUSTED_SHARE * norm)) {
    if (roundingError > MAX_ROUNDING_ERROR) throw singular();
    return { ...result, roundingError };
  }
  const error = unless('limit', () => solveHere({ ...task, measures: false }, residual, { tolerance: 1e-4 }));
  if (!error) return { ...result, roundingError: 0, algebraicError: doubt };
  const norms = task.problem.data.indefinite || !matrix.symmetric;
  const load = norms
    ? multiply(normMatrix(task.system.discretisation, task.problem), error.solution)
    : residual;
  return { ...result, roundingError: 0, algebraicError: Math.sqrt(Math.abs(dot(error.solution, load))) };
}

function solveOnRanks(task: Task, matrix: DistributedMatrix): LinearSolution {
  const { problem, system, constraints, start } = task;
  const { discretisation } = system;
  const symmetric = hasSymmetricMatrix(problem);
  const definite = symmetric && !problem.data.indefinite?.isOwn && !canResonate(discretisation, problem);
  const tolerance = definite && discretisation.space.size > MOST_FUNCTIONS_TO_ROUNDING ? task.tolerance : 0;
  const solved = matrix.solve(start(), { tolerance, definite });
  if (!(solved.roundingError <= MAX_ROUNDING_ERROR)) throw task.measures ? resonance(problem) : singular();
  const result = { ...solved, method: 'petsc', followsAim: tolerance > 0, margin: task.margin } as const;
  if (!task.measures) return result;
  const solvers = (symmetric ? [false] : [false, true]).map((transposed) => ({
    solve: (load: Float64Array) => matrix.invert(load, transposed),
  }));
  const eigenvalue = nearestEigenvalue(solvers, (x) => matrix.multiplyByNorm(x), constraints.fixed);
  return { ...result, margin: checkedMargin(problem, eigenvalue) };
}
