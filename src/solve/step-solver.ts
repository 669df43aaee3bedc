// One step of the adaptive loop: build the space, assemble, solve and estimate.

import { Discretisation } from '../assembly/discretisation.ts';
import { badInput } from '../base/checks.ts';
import { TsplineError } from '../base/error.ts';
import { type Text, word } from '../base/message.ts';
import { diagonalOf } from '../base/sparse.ts';
import { largestMagnitude } from '../base/vectors.ts';
import type { AnyDomainMesh } from '../domain/mesh.ts';
import { type AnyDomainSpace, DomainSpace } from '../domain/space.ts';
import { Workspace } from '../runtime/workspace.ts';
import { type DistributedRun, isDistributed } from './distributed.ts';
import { estimate, sum } from './estimate/estimate.ts';
import { roundingLevel } from './estimate/rounding.ts';
import { trueError } from './estimate/true-error.ts';
import { type LinearSolution, solveLinear } from './linear-solve.ts';
import type { MemoryLimit } from './memory.ts';
import type { AnyProblem } from './problem/problem.ts';
import type { ResolvedProblem } from './problem/resolve.ts';
import { amplification } from './resonance.ts';
import { type BaseSolution, solutionOf } from './solution.ts';
import type { AnyOptions, SolveStep } from './step.ts';
import { type HeldSystem, heldSystem } from './system.ts';

/** The solver's tolerance comes from the expected estimate. If the real one is smaller by this factor, solve again more tightly. */
const SLACK = 4;
const VISIBLE_NOISE = 0.1;
/** The solvers allow for one rounding in each entry of the matrix, but assembly makes several. */
const ROUNDINGS_AN_ENTRY = 2;
/** Below this, the squares in the estimate and the energy lose their digits. */
const LEAST_SCALE = 1e-140;

const INEXACT_NOTICE =
  'The given solver leaves an algebraic error that shows beside the error of the mesh. The estimate includes it, and falls no further unless the solver is more accurate.';

type Writable<T> = { -readonly [key in keyof T]: T[key] };

/** A step, with what the loop needs to go on from it. */
export interface SolvedStep {
  readonly step: Writable<SolveStep<BaseSolution>> & { timings: Writable<SolveStep['timings']> };
  readonly space: AnyDomainSpace;
  readonly unknowns: Float64Array;
  /** What the next solver's tolerance comes from: the residual estimate if there is one, even beside the user's. */
  readonly scale: number;
  /** The solution's norm, in which the estimate is measured. */
  readonly norm: number;
  /** For an indefinite form, its distance from a resonance. */
  readonly margin: number | undefined;
  readonly isAtRounding: boolean;
  readonly tiny: readonly number[];
  readonly energies: Float64Array;
}

/** Solves and estimates on one mesh after another, each a refinement of the last. */
export class StepSolver {
  readonly #problem: AnyProblem;
  readonly #resolved: ResolvedProblem;
  readonly #options: AnyOptions;
  readonly #memory: MemoryLimit;
  readonly #ranks: DistributedRun | undefined;
  readonly #workspace = new Workspace();
  readonly #said = new Set<Text>();
  #mostIterations = 0;

  constructor(problem: AnyProblem, resolved: ResolvedProblem, options: AnyOptions, memory: MemoryLimit) {
    this.#problem = problem;
    this.#resolved = resolved;
    this.#options = options;
    this.#memory = memory;
    this.#ranks = isDistributed(options.solver) ? options.solver.open(problem) : undefined;
  }

  /** Ends the processes of a distributed solver. */
  close(): void {
    this.#ranks?.close();
  }

  solve(mesh: AnyDomainMesh, previous?: SolvedStep): SolvedStep {
    const resolved = this.#resolved;
    const { threads, measure = true, solver = resolved.solver } = this.#options;
    const timings = { refine: 0, assemble: 0, solve: 0, estimate: 0, measure: 0 };
    const timed = <Result>(phase: keyof typeof timings, work: () => Result): Result => {
      const start = performance.now();
      const result = work();
      timings[phase] += (performance.now() - start) / 1000;
      return result;
    };
    // A solver of the user's may keep the matrix, so its arrays are not used again.
    const workspace = typeof solver === 'function' ? undefined : this.#workspace;
    const space = timed('refine', () => DomainSpace.on(mesh, previous?.space));
    const discretisation = timed(
      'assemble',
      () => new Discretisation(space, { threads, workspace, watches: resolved.watches }),
    );
    const held = timed('assemble', () => heldSystem(discretisation, resolved, !previous, this.#ranks));
    const request = {
      solver,
      threads,
      maxMemory: this.#memory.leftForSolver(mesh),
      margin: previous?.margin,
    };

    let start = (): Float64Array => startFrom(previous, held);
    let iterations = 0;
    for (let aim = previous && expectedScale(previous, space); ; ) {
      const solved: LinearSolution = timed('solve', () =>
        solveLinear(held, resolved, { ...request, start, aim, mostIterations: this.#mostIterations }),
      );
      const unknowns = held.floating?.centre(solved.solution) ?? solved.solution;
      iterations += solved.iterations;
      if (aim) this.#mostIterations = Math.max(this.#mostIterations, solved.iterations);
      if (!previous) checkScale({ load: held.system.rhs, solution: unknowns });
      const { tiny, energies, norm, ...residual } = timed('estimate', () =>
        estimate(discretisation, resolved, unknowns),
      );
      const solverError = ROUNDINGS_AN_ENTRY * solved.roundingError * norm;
      const diagonal = held.distributed?.diagonal ?? diagonalOf(held.system.matrix);
      const rounding = roundingLevel(diagonal, unknowns, space, solverError);
      if (solved.followsAim && residual.estimate > rounding && (aim ?? 0) > SLACK * residual.estimate) {
        [aim, start] = [residual.estimate, () => solved.solution];
        continue;
      }
      const { margin } = solved;
      const factor = margin === undefined ? 1 : amplification(margin, residual.estimate / norm);
      // Where the solver's errors show beside the estimate, all elements share them.
      const [rounded, inexact] = [solverError, solved.algebraicError ?? 0].map((error) =>
        error > VISIBLE_NOISE * residual.estimate ? error : 0,
      );
      const noise = Math.hypot(rounded, inexact);
      const { indicators } = residual;
      for (let k = 0; (factor > 1 || noise > 0) && k < indicators.length; k++)
        indicators[k] = factor ** 2 * indicators[k] + noise ** 2 / indicators.length;
      const fields = timed('solve', () => space.toFields(unknowns, resolved.form.components));
      const solution = solutionOf(this.#problem, fields, resolved, space);
      const own = timed('estimate', () => this.#ownIndicators(solution, indicators));
      const errors =
        resolved.data.exact && measure
          ? timed('measure', () => trueError(discretisation, resolved, unknowns))
          : {};
      const notices = [
        ...resolved.notices,
        ...residual.notices,
        ...(solved.notices ?? []),
        ...(inexact > rounding ? [INEXACT_NOTICE] : []),
      ].filter((notice) => !this.#said.has(notice));
      for (const notice of notices) this.#said.add(notice);
      const step = {
        ...{
          index: (previous?.step.index ?? -1) + 1,
          space: space.spaces[0],
          functions: space.size,
          solution,
        },
        ...{
          energy: residual.energy,
          indicators,
          estimate: Math.hypot(factor * residual.estimate, noise),
          ...own,
          ...errors,
        },
        ...{
          solver: solved.method,
          iterations,
          notices,
          notes: notices.map((notice) => word(notice)),
          seconds: 0,
          timings,
        },
      };
      const scale = resolved.data.order === 1 ? residual.estimate : step.estimate;
      const isAtRounding = Math.max(scale, inexact) <= rounding;
      return { step, space, unknowns, scale, norm, margin, isAtRounding, tiny, energies };
    }
  }

  #ownIndicators(
    solution: BaseSolution,
    residual: Float64Array,
  ): Partial<Pick<SolveStep, 'indicators' | 'estimate'>> {
    if (!this.#options.indicators) return {};
    const indicators = Float64Array.from(this.#options.indicators(solution, residual) ?? []);
    if (indicators.length !== residual.length)
      throw badInput(
        'indicators',
        `There are ${indicators.length} indicators for ${residual.length} elements.`,
        'Give one for each mesh element.',
      );
    const bad = indicators.findIndex((value) => !(value >= 0 && value < Infinity));
    if (bad >= 0)
      throw badInput(
        'indicators',
        `Indicator ${bad} is ${indicators[bad]}.`,
        'Give finite numbers of 0 or more.',
      );
    return { indicators, estimate: Math.sqrt(sum(indicators)) };
  }
}

/** The last estimate, or less if the space has grown enough to halve it at the optimal rate. */
function expectedScale({ scale, space: old }: SolvedStep, { size, spaces }: AnyDomainSpace): number {
  const { degree } = spaces[0];
  return scale * Math.min(1, 2 * (old.size / size) ** (Math.min(...degree) / degree.length));
}

/** An estimate that underflows to 0 would pass for one that meets the tolerance. */
function checkScale(vectors: Record<string, Float64Array>): void {
  for (const [name, vector] of Object.entries(vectors)) {
    const scale = largestMagnitude(vector);
    if (scale === 0 || !(scale < LEAST_SCALE)) continue;
    throw new TsplineError(
      'numerical',
      `The ${name} is about ${scale.toExponential(0)}, too small to square in double precision.`,
      {
        remedy: 'Use units in which the data are nearer to 1.',
      },
    );
  }
}

/** The last solution in the new space, with the new boundary values. */
function startFrom(
  previous: SolvedStep | undefined,
  { system, constraints: { fixed, values }, floating }: HeldSystem,
): Float64Array {
  if (!previous) return values.slice();
  const moved = system.discretisation.space.transferFrom(
    previous.space,
    previous.unknowns,
    system.components,
  );
  const start = floating?.toPins(moved) ?? (moved === previous.unknowns ? moved.slice() : moved);
  for (let k = 0; k < start.length; k++) if (fixed[k]) start[k] = values[k];
  return start;
}
