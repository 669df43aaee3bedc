// A run ends when it bisects an element at the deepest level that `stop` or double precision allows. Grading takes a
// singular corner there long before the rest of the mesh has caught up, so such elements wait until they hold most of
// the error.

import type { AnyDomainSpace } from '../domain/space.ts';
import { sum } from './estimate/estimate.ts';
import { byPatch } from './marking.ts';
import { type Estimated, singularCorners } from './singular-corners.ts';

/** The share of the squared estimate from which on refining the other elements gains too little. */
const MOST_WAITING = 0.75;

/** The least level at which bisecting an element may end the run. */
export function deepestLevel(space: AnyDomainSpace, tiny: readonly number[], maxLevel: number): number {
  return byPatch(space, tiny).reduce((least, elements, patch) => {
    const { mesh } = space.spaces[patch];
    const { level } = mesh.elements();
    return elements.reduce((own, element) => Math.min(own, level[element]), Math.min(least, mesh.levelLimit));
  }, maxLevel - 1);
}

/** The indicators, with zeros for the elements that wait. */
export function withoutWaiting(space: AnyDomainSpace, estimate: Estimated, deepest: number): Float64Array {
  const { spaces } = space;
  const { indicators } = estimate;
  if (spaces.every(({ mesh }) => mesh.maxLevel < deepest)) return indicators;
  if ([...singularCorners(space, estimate, 0).values()].every(({ cell }) => cell[0] < deepest))
    return indicators;
  const others = indicators.slice();
  for (let patch = 0, first = 0; patch < spaces.length; first += spaces[patch++].mesh.size) {
    const { level } = spaces[patch].mesh.elements();
    for (let e = 0; e < level.length; e++) if (level[e] >= deepest) others[first + e] = 0;
  }
  return sum(others) > (1 - MOST_WAITING) * sum(indicators) ? others : indicators;
}
