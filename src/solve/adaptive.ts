import { resolveThreads } from '../linalg/threads.ts';
import { TsplineError } from '../mesh/error.ts';
import { Mesh } from '../mesh/mesh.ts';
import { badInput, show } from '../mesh/options.ts';
import { markElements } from './marking.ts';
import { isOutOfMemory, MemoryLimit } from './memory.ts';
import { mapPatch } from './patch-map.ts';
import { type ResolvedProblem, resolveProblem } from './problem/resolve.ts';
import type { Problem, StopCriteria } from './problem.ts';
import type { SolveOptions, SolveStep, SolveStop } from './step.ts';
import { type Outcome, StepSolver } from './step-solver.ts';

/** Large enough for a step to add half to a smooth problem’s functions. Beyond it, corners get needlessly many. */
const DEFAULT_THETA = 0.9;

/**
 * Solves, estimates, marks and refines until the run stops for a named reason, and yields every step.
 * The problem is checked at once. A step is computed when it is asked for, so `break` ends the run.
 */
export function solveAdaptively(
  problem: Problem,
  options: SolveOptions = {},
): Generator<SolveStep, void, void> {
  checkOptions(options);
  const resolved = resolveProblem(problem);
  const { patch, grid, degree, data } = resolved;
  const memory = new MemoryLimit(data.components, options.maxMemory);
  const mesh = options.mesh?.clone() ?? patch.createMesh({ grid, degree });
  memory.checkFirstStep(mesh);
  mapPatch(patch, mesh);
  return run(new StepSolver(problem, resolved, options, memory), mesh, resolved, options, memory);
}

function* run(
  solver: StepSolver,
  mesh: Mesh,
  { stop, theta = DEFAULT_THETA }: ResolvedProblem,
  options: SolveOptions,
  memory: MemoryLimit,
): Generator<SolveStep, void, void> {
  for (let outcome: Outcome | undefined; ; ) {
    const start = performance.now();
    try {
      outcome = solver.solve(mesh, outcome);
    } catch (error) {
      if (!outcome || !isOutOfMemory(error)) throw error;
      outcome.step.stop = 'memory';
      return;
    }
    const { step } = outcome;
    const solved = performance.now();
    // The mesh is refined before the step is yielded, so that the step can tell whether it is the last.
    const reason =
      reached(stop, outcome) ??
      refine(mesh, outcome, theta, options) ??
      (memory.allows(mesh) ? undefined : 'memory');
    step.timings.refine += (performance.now() - solved) / 1000;
    step.seconds = (performance.now() - start) / 1000;
    if (reason) step.stop = reason;
    yield step;
    if (reason) return;
  }
}

function reached(criteria: StopCriteria, { step, isAtRounding }: Outcome): SolveStop | undefined {
  const { estimate = 0, functions = Infinity, level = Infinity, steps = Infinity } = criteria;
  if (step.estimate <= estimate) return 'tolerance';
  if (step.space.size >= functions) return 'functions';
  if (isAtRounding) return 'rounding';
  if (step.space.mesh.maxLevel >= level) return 'level';
  return step.index + 1 >= steps ? 'steps' : undefined;
}

/** Refines the mesh of a step, or gives the reason why that cannot be done. */
function refine(
  mesh: Mesh,
  { step, tiny }: Outcome,
  theta: number,
  { uniform, mark }: SolveOptions,
): SolveStop | undefined {
  const marks = mark ? mark(step) : uniform ? mesh.allElements() : markElements(step, theta);
  try {
    if (mesh.refine(marks).marked === 0) return 'unmarked';
    if (uniform) mesh.refine(mesh.allElements());
  } catch (error) {
    if (error instanceof TsplineError && error.key === 'level') return 'level';
    if (isOutOfMemory(error)) return 'memory';
    throw error;
  }
  return tiny.some((element) => mesh.isBisected(...step.space.mesh.element(element))) ? 'level' : undefined;
}

function checkOptions({ mesh, solver, threads, uniform, mark, indicators }: SolveOptions): void {
  resolveThreads(threads);
  if (mesh !== undefined && !(mesh instanceof Mesh))
    throw badInput('mesh', `${show(mesh)} is not a mesh. Give a Mesh.`);
  if (typeof solver !== 'function' && ![undefined, 'auto', 'direct', 'multilevel'].includes(solver)) {
    throw badInput('solver', `${show(solver)} is not a solver. Use auto, direct, multilevel or a function.`);
  }
  for (const [key, value] of Object.entries({ mark, indicators })) {
    if (value !== undefined && typeof value !== 'function')
      throw badInput(key, `${key} must be a function, not ${show(value)}.`);
  }
  if (uniform && mark)
    throw badInput('mark', 'A uniform run marks every element. Give either uniform or mark.');
}
