// A negative reaction makes the form indefinite. Let β be the eigenvalue nearest zero of the form relative to its
// norm, the form with |reaction|. Near a resonance β is small, and the share of the residual that lies along that mode
// gives an error 1/β times as large. That share is about the relative error itself, by Galerkin orthogonality.
// Convection can make β small too, like exp(−Pe), where the flow has sources or enters through a side without a value.
// A form of the user's own can do both.

import { assemble } from '../assembly/assemble.ts';
import type { Discretisation } from '../assembly/discretisation.ts';
import type { Term, WeakProblem } from '../assembly/form.ts';
import { TsplineError } from '../base/error.ts';
import { brief } from '../base/number-text.ts';
import type { SparseMatrix } from '../base/sparse.ts';
import { Workspace } from '../runtime/workspace.ts';
import { integralOf } from './estimate/integrals.ts';
import type { ResolvedProblem } from './problem/resolve.ts';

/** Nearer than this, six digits of the data do not even decide the sign of the solution. */
const RESONANT = 1e-6;

/** Whether a negative reaction acts somewhere, or a term of the user's own that the norm lacks. */
export function canResonate(
  discretisation: Discretisation,
  { form, data, boundary }: ResolvedProblem,
): boolean {
  if (!data.indefinite) return false;
  const { deficit, isOwn } = data.indefinite;
  if (isOwn && boundary.some(({ condition }) => condition.terms.some(({ trial }) => trial))) return true;
  return (deficit.constant ?? integralOf(discretisation, form.graph, deficit)) > 0;
}

/** Whether the flow may make β small. A uniform one between given values adds nothing to a(u, u). */
export function canDrift({ data, boundary }: ResolvedProblem): boolean {
  const isEnclosed = boundary.every(
    ({ condition, sides }) => sides.length === 0 || condition.values.every(Boolean),
  );
  return data.flow !== undefined && !(data.flow.isUniform && isEnclosed);
}

/** The form of the norm. On sides it has the size of each term that pairs a factor with itself. */
export function normOf({ form, data, boundary }: ResolvedProblem): WeakProblem {
  const { quantities } = data;
  const sizeOf = ({ test, trial, coefficient }: Term): Term[] =>
    test.component === trial?.component && test.derivative === trial.derivative
      ? [
          {
            test,
            trial,
            coefficient: quantities.combine(quantities.graph.apply('abs', coefficient.node), []),
          },
        ]
      : [];
  return {
    form: { ...form, terms: data.norm },
    boundary: boundary.map(({ condition, sides }) => ({
      condition: { ...condition, terms: condition.terms.flatMap(sizeOf) },
      sides,
    })),
    loads: [],
  };
}

export function normMatrix(discretisation: Discretisation, problem: ResolvedProblem): SparseMatrix {
  return assemble(discretisation, normOf(problem), new Workspace()).matrix;
}

export function resonance({ data }: ResolvedProblem, margin?: number): TsplineError {
  if (data.flow && !data.indefinite?.deficit.constant) {
    const { key } = data.flow;
    const cause = data.indefinite ? ', or the reaction lies at a resonance' : '';
    return new TsplineError(
      'numerical',
      `${key}: the boundary values barely reach upstream against this flow${cause}, so six digits of the data do not decide the solution.`,
      {
        key,
        remedy:
          'Give a "value" or a "transfer" where the flow enters, or a positive "reaction" where it starts.',
      },
    );
  }
  const key = data.indefinite?.key;
  if (data.indefinite?.isOwn)
    return new TsplineError(
      'numerical',
      `${key}: it is singular or nearly so, and six digits of the data do not decide the solution.`,
      {
        key,
        remedy:
          'Move it away from a resonance, give a "value" where a flow enters, and scale coupled components to like sizes.',
      },
    );
  const distance = margin === undefined ? '' : `, to within ${brief(2 * margin, 1)} of its size`;
  return new TsplineError(
    'numerical',
    `${key}: it lies at a resonance${distance}, so the problem has no unique solution.`,
    {
      key,
      remedy: 'Move it away from this eigenvalue, or change the boundary conditions.',
    },
  );
}

/** β, from the eigenvalue nearest zero. */
export function checkedMargin(problem: ResolvedProblem, eigenvalue: number): number {
  const margin = Math.abs(eigenvalue);
  if (margin >= RESONANT) return margin;
  throw resonance(problem, margin || undefined);
}

/** The factor on the estimate, given its share of the solution's norm. */
export function amplification(margin: number, relativeEstimate: number): number {
  return 1 + Math.min(1, relativeEstimate || 0) * Math.max(0, 1 / margin - 1);
}
