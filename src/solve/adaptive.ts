import { badInput, show } from '../base/checks.ts';
import { TsplineError } from '../base/error.ts';
import { checkRules, type Rule } from '../base/rules.ts';
import { type AnyDomainMesh, DomainMesh } from '../domain/mesh.ts';
import type { CellsByPatch } from '../domain/meshing/closure.ts';
import { mapPatch } from '../domain/patch-map.ts';
import type { AnyDomainSpace } from '../domain/space.ts';
import { BaseMesh } from '../mesh/base-mesh.ts';
import type { Dimensions } from '../mesh/dimensions.ts';
import type { Marks } from '../mesh/select/marks.ts';
import type { VolumeCell } from '../mesh/types.ts';
import { resolveThreads } from '../runtime/threads/jobs.ts';
import { planBisections } from './bisections.ts';
import { isDistributed } from './distributed.ts';
import { byPatch, markElements } from './marking.ts';
import { isOutOfMemory, MemoryLimit } from './memory.ts';
import { initialMesh } from './problem/initial-mesh.ts';
import type { AnyProblem, GeneralProblem, StopCriteria, VolumeProblem } from './problem/problem.ts';
import { type ResolvedProblem, resolveProblem } from './problem/resolve.ts';
import type { BaseSolution, VolumeSolution } from './solution.ts';
import type { AnyOptions, SolveOptions, SolveStep, SolveStop } from './step.ts';
import { type SolvedStep, StepSolver } from './step-solver.ts';

/** Large enough for a step to add half to a smooth problem’s functions. Beyond it, corners get needlessly many. */
const DEFAULT_THETA = 0.9;

/** With room for this many times the elements, a plan is taken without counting its closure. */
const AMPLE_ROOM = 16;

const OPTIONS = Object.keys({
  mesh: true,
  uniform: true,
  meshes: true,
  solver: true,
  indicators: true,
  mark: true,
  measure: true,
  maxMemory: true,
  threads: true,
} satisfies Record<keyof SolveOptions, true>);

/** What a fit or the command line calls the entries of a problem's `stop`. */
const STOP_KEYS = new Map<string, keyof StopCriteria>([
  ['tolerance', 'estimate'],
  ['relative', 'relative'],
  ['maxFunctions', 'functions'],
  ['maxLevel', 'level'],
  ['maxSteps', 'steps'],
]);

/**
 * Solves, estimates, marks and refines until the run stops for a named reason, and yields every step.
 * The problem is checked at once. A step is computed when it is asked for, so `break` ends the run.
 */
export function solveAdaptively(
  problem: GeneralProblem,
  options?: SolveOptions,
): Generator<SolveStep, void, void>;
export function solveAdaptively(
  problem: VolumeProblem,
  options?: SolveOptions<VolumeSolution>,
): Generator<SolveStep<VolumeSolution>, void, void>;
/** @internal */
export function solveAdaptively(
  problem: AnyProblem,
  options?: AnyOptions,
): Generator<SolveStep<BaseSolution>, void, void>;
// `Parameters` and `ReturnType` read the last signature.
export function solveAdaptively(
  problem: GeneralProblem,
  options?: SolveOptions,
): Generator<SolveStep, void, void>;
export function solveAdaptively(
  problem: AnyProblem,
  own: object = {},
): Generator<SolveStep<BaseSolution>, void, void> {
  const options = own as AnyOptions;
  checkOptions(options);
  const resolved = resolveProblem(problem);
  const { domain, data } = resolved;
  if (data.order > 1 && !options.indicators)
    throw badInput(
      'indicators',
      'A form with second derivatives has no built-in estimator.',
      'Give the option indicators.',
    );
  const memory = new MemoryLimit(data.form.components, options.maxMemory, !isDistributed(options.solver));
  const given = options.meshes ?? (options.mesh && [options.mesh]);
  const copies = given?.map((own) => own.clone());
  const { mesh, notices } = copies
    ? { mesh: DomainMesh.from(domain, copies), notices: [] }
    : initialMesh(resolved);
  memory.checkFirstStep(mesh);
  for (const [k, patch] of domain.patches.entries()) mapPatch(patch, mesh.meshes[k]);
  const noted = { ...resolved, notices: [...resolved.notices, ...notices] };
  const solver = new StepSolver(problem, noted, options, memory);
  return closing(solver, run(solver, mesh, resolved, options, memory));
}

/** The solver is closed before the last step is handed out, since a caller need not ask for more. */
function* closing<Step extends { stop?: SolveStop }>(
  solver: StepSolver,
  steps: Iterable<Step>,
): Generator<Step, void, void> {
  try {
    for (const step of steps) {
      if (step.stop) solver.close();
      yield step;
    }
  } finally {
    solver.close();
  }
}

function* run(
  solver: StepSolver,
  mesh: AnyDomainMesh,
  problem: ResolvedProblem,
  options: AnyOptions,
  memory: MemoryLimit,
): Generator<SolveStep<BaseSolution>, void, void> {
  for (let solved: SolvedStep | undefined; ; ) {
    const start = performance.now();
    try {
      solved = solver.solve(mesh, solved);
    } catch (error) {
      if (!solved || !isOutOfMemory(error)) throw error;
      solved.step.stop = 'memory';
      return;
    }
    const { step } = solved;
    const estimated = performance.now();
    // The mesh is refined before the step is yielded, so that the step can tell whether it is the last.
    const reason =
      reached(problem.stop, solved) ??
      refine(mesh, solved, problem, options, memory) ??
      (memory.allows(mesh) ? undefined : 'memory');
    step.timings.refine += (performance.now() - estimated) / 1000;
    step.seconds = (performance.now() - start) / 1000;
    if (reason) step.stop = reason;
    yield step;
    if (reason) return;
  }
}

function toleranceOf({ estimate = 0, relative = 0 }: StopCriteria, norm: number): number {
  return Math.max(estimate, relative * norm);
}

function reached(
  criteria: StopCriteria,
  { step, space, norm, isAtRounding }: SolvedStep,
): SolveStop | undefined {
  const { functions = Infinity, level = Infinity, steps = Infinity } = criteria;
  if (step.estimate <= toleranceOf(criteria, norm)) return 'tolerance';
  if (space.size >= functions) return 'functions';
  if (isAtRounding) return 'rounding';
  if (space.spaces.some(({ mesh }) => mesh.maxLevel >= level)) return 'level';
  return step.index + 1 >= steps ? 'steps' : undefined;
}

/** Refines the mesh of a step, or gives the reason why that cannot be done. */
function refine(
  mesh: AnyDomainMesh,
  solved: SolvedStep,
  { theta, stop }: ResolvedProblem,
  { uniform, mark, indicators }: AnyOptions,
  memory: MemoryLimit,
): SolveStop | undefined {
  const { step, space, tiny } = solved;
  const all = (): Marks<Dimensions>[] => mesh.meshes.map((own) => own.allElements());
  const isOurs = !mark && !uniform && !indicators && theta === undefined;
  const own = mark && ownMarks(space, mark(step));
  try {
    const plan = isOurs ? planThatFits(mesh, solved, stop, memory) : undefined;
    const count = plan
      ? mesh.bisect(plan)
      : mesh.refine(own ?? (uniform ? all() : markElements(space, step.indicators, theta ?? DEFAULT_THETA)));
    if (count === 0) return 'unmarked';
    for (let d = 1; uniform && d < mesh.domain.directions; d++) mesh.refine(all());
  } catch (error) {
    if (error instanceof TsplineError && error.key === 'level') return 'level';
    if (isOutOfMemory(error)) return 'memory';
    throw error;
  }
  const isCut = (elements: Int32Array, k: number): boolean =>
    elements.some((element) =>
      mesh.meshes[k].isBisected(...(space.spaces[k].mesh.element(element) as VolumeCell)),
    );
  return byPatch(space, tiny).some(isCut) ? 'level' : undefined;
}

/** Several bisections of the marked elements, unless those would pass the memory limit. */
function planThatFits(
  mesh: AnyDomainMesh,
  { step: { indicators }, space, tiny, energies, norm }: SolvedStep,
  stop: StopCriteria,
  memory: MemoryLimit,
): CellsByPatch | undefined {
  const room = memory.roomAfter(mesh);
  const plan = planBisections(
    space,
    { indicators, energies, tiny },
    {
      theta: DEFAULT_THETA,
      maxLevel: stop.level ?? Infinity,
      tolerance: toleranceOf(stop, norm),
      elements: (stop.functions ?? Infinity) - Math.max(0, space.size - mesh.size),
      room,
    },
  );
  return room > AMPLE_ROOM * mesh.size || mesh.size + mesh.growthBy(plan) <= room ? plan : undefined;
}

function ownMarks(space: AnyDomainSpace, marks: Marks<Dimensions>): Marks<Dimensions>[] {
  if (space.spaces.length === 1) return [marks];
  const size = space.spaces.reduce((sum, { mesh }) => sum + mesh.size, 0);
  const numbers = Array.from(marks as ArrayLike<number>);
  if (numbers.every((number) => Number.isInteger(number) && number >= 0 && number < size))
    return byPatch(space, numbers);
  throw badInput(
    'mark',
    'With several patches, marks are numbers of elements.',
    `Give whole numbers from 0 to ${size - 1}.`,
  );
}

function unknownOption(key: string): TsplineError {
  const criterion = STOP_KEYS.get(key);
  let remedy = `Use ${OPTIONS.join(', ')}.`;
  if (criterion) remedy = `Give stop.${criterion} in the problem.`;
  else if (['grid', 'degree', 'theta', 'stop'].includes(key)) remedy = `Give ${key} in the problem.`;
  return badInput(key, `A solve has no option ${show(key)}.`, remedy);
}

function checkOptions(options: AnyOptions): void {
  if (typeof options !== 'object' || options === null)
    throw badInput(
      'options',
      `The options cannot be ${show(options)}.`,
      'Give an object, or leave them out.',
    );
  for (const key of Object.keys(options)) if (!OPTIONS.includes(key)) throw unknownOption(key);
  const { mesh, solver, threads, uniform, mark } = options;
  const flag: Rule = [(value) => typeof value === 'boolean', 'true or false'];
  const callback: Rule = [(value) => typeof value === 'function', 'a function'];
  const meshes: Rule = [
    (value) => Array.isArray(value) && value.every((one) => one instanceof BaseMesh),
    'a Mesh for each patch',
  ];
  checkRules(options, { meshes, uniform: flag, measure: flag, mark: callback, indicators: callback });
  resolveThreads(threads);
  if (mesh !== undefined && !(mesh instanceof BaseMesh))
    throw badInput('mesh', `${show(mesh)} is not a mesh.`, 'Give a Mesh.');
  if (
    typeof solver !== 'function' &&
    !isDistributed(solver) &&
    ![undefined, 'auto', 'direct', 'multilevel'].includes(solver)
  )
    throw badInput(
      'solver',
      `${show(solver)} is not a solver.`,
      'Use auto, direct, multilevel or a function. For PETSc, give petscSolver() of tspline/petsc.',
    );
  if (uniform && mark)
    throw badInput('mark', 'A uniform run marks every element.', 'Give either uniform or mark.');
}
