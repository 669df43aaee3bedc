// The stages of the adaptive loop, one by one.

import { Discretisation } from '../assembly/discretisation.ts';
import { badInput } from '../base/checks.ts';
import { DomainMesh } from '../domain/mesh.ts';
import { DomainSpace } from '../domain/space.ts';
import type { BaseField } from '../spline/space/base-field.ts';
import type { BaseSpace } from '../spline/space/base-space.ts';
import type { Space } from '../spline/space/space.ts';
import type { VolumeField } from '../spline/space/volume-field.ts';
import type { VolumeSpace } from '../spline/space/volume-space.ts';
import { estimate } from './estimate/estimate.ts';
import { trueError } from './estimate/true-error.ts';
import { LinearSystem } from './linear-system.ts';
import type { AnyProblem, GeneralProblem, VolumeProblem } from './problem/problem.ts';
import { resolveProblem } from './problem/resolve.ts';
import type { BaseSolution } from './solution.ts';
import type { ErrorEstimate, ThreadOptions, TrueError } from './step.ts';
import { heldSystem } from './system.ts';

/** The system of a problem on a space, or on one for each patch, with its boundary values fixed. */
export function assembleSystem(
  problem: GeneralProblem,
  space: Space | readonly Space[],
  options?: ThreadOptions,
): LinearSystem;
export function assembleSystem(
  problem: VolumeProblem,
  space: VolumeSpace | readonly VolumeSpace[],
  options?: ThreadOptions,
): LinearSystem<VolumeField>;
/** @internal */
export function assembleSystem(
  problem: AnyProblem,
  space: BaseSpace | readonly BaseSpace[],
  options?: ThreadOptions,
): LinearSystem<BaseField>;
// `Parameters` and `ReturnType` read the last signature.
export function assembleSystem(
  problem: GeneralProblem,
  space: Space | readonly Space[],
  options?: ThreadOptions,
): LinearSystem;
export function assembleSystem(
  problem: AnyProblem,
  space: BaseSpace | readonly BaseSpace[],
  { threads }: ThreadOptions = {},
): LinearSystem<BaseField> {
  const resolved = resolveProblem(problem);
  const spaces = [space].flat();
  const { domain } = DomainMesh.from(
    resolved.domain,
    spaces.map(({ mesh }) => mesh),
  );
  const discretisation = new Discretisation(new DomainSpace(domain, spaces), {
    threads,
    watches: resolved.watches,
  });
  return new LinearSystem({
    ...heldSystem(discretisation, resolved, true),
    definite: !resolved.data.indefinite,
  });
}

/** The residual estimate of a solution's error. */
export function estimateError(solution: BaseSolution, { threads }: ThreadOptions = {}): ErrorEstimate {
  const { resolved, space, fields } = solution;
  if (resolved.data.order > 1)
    throw badInput('solution', 'A form with second derivatives has no built-in estimator.');
  const discretisation = new Discretisation(space, { threads, watches: resolved.watches });
  const found = estimate(discretisation, resolved, space.toUnknowns(fields));
  return { indicators: found.indicators, estimate: found.estimate, energy: found.energy };
}

/** The errors of a solution against its problem's `exact`. */
export function measureError(solution: BaseSolution, { threads }: ThreadOptions = {}): TrueError {
  const { resolved, space, fields } = solution;
  if (!resolved.data.exact)
    throw badInput('exact', 'The problem has no exact solution to measure against.', 'Add the key "exact".');
  return trueError(new Discretisation(space, { threads }), resolved, space.toUnknowns(fields));
}
