// The formulas of a problem that quadrature must not miss; see assembly/survey.

import type { BoundaryPart, Term } from '../../assembly/form.ts';
import { Watch, type Watches } from '../../assembly/survey/watch.ts';
import type { Quantity } from '../../formula/sampler.ts';
import type { StatedCondition } from './conditions.ts';
import type { ProblemData } from './statement.ts';

export interface ProblemWatches extends Watches {
  /** The terms whose coefficients `interior` watches, in its order. */
  readonly terms: readonly Term[];
  /** For the true errors, which never steer the run. */
  readonly errors: Watch;
}

export function watchesOf(
  { quantities, terms: all, densities, exact = [], norm }: ProblemData,
  boundary: readonly BoundaryPart<StatedCondition>[],
): ProblemWatches {
  const { graph } = quantities;
  const nodesOf = (terms: readonly Term[]): number[] => terms.map(({ coefficient }) => coefficient.node);
  const terms = all.filter(({ coefficient }) => coefficient.constant === undefined);
  const seesFaces = terms.some(isInFlux);
  // A thin soft layer has little weight in the stiffness, but much in its reciprocal.
  const compliance = seesFaces ? [graph.divide(graph.one, densities.stiffness.node)] : [];
  const sides = boundary.flatMap(({ condition, sides }) => {
    const values = condition.values.map((value?: Quantity) => value?.node ?? graph.zero);
    const watch = new Watch(graph.data, [...values, ...nodesOf(condition.terms)], { sides });
    return sides.map((side) => [side, watch] as const);
  });
  return {
    terms,
    interior: new Watch(graph.data, [...nodesOf(terms), ...compliance], {
      seesFaces,
      isLoad: terms.map(({ trial }) => !trial),
    }),
    sides: new Map(sides),
    errors: new Watch(graph.data, [...exact.map(({ node }) => node), ...nodesOf(norm)]),
  };
}

/** Whether a jump in the term's coefficient puts a kink into the solution. */
export function isInFlux({ test }: Term): boolean {
  return test.derivative !== '';
}
