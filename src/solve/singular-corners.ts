// Finds the elements that have a singular point at a corner, from the indicators alone: refinement has kept to that
// corner, and the indicator falls steeply away from it in every direction. Along a singular line it does not.

import type { AnyDomainSpace } from '../domain/space.ts';
import type { BaseMesh } from '../mesh/base-mesh.ts';
import type { VolumeCell } from '../mesh/types.ts';
import { sum } from './estimate/estimate.ts';
import { goTogether } from './marking.ts';

/** The least ratio of the element's indicator to that of each neighbour away from the corner. At r^⅔ it is over 30. */
const PEAK = 8;
/** Below this share of the mean indicator, a corner can wait. */
const LEAST_SHARE = 0.5;

type Indices = [number, number, number];

/** By the elements' numbers in the domain. */
export function singularCorners(
  { spaces, domain }: AnyDomainSpace,
  indicators: Float64Array,
  excluded: ReadonlySet<number>,
): Map<number, { patch: number; cell: VolumeCell }> {
  const corners = new Map<number, { patch: number; cell: VolumeCell }>();
  const least = (LEAST_SHARE * sum(indicators)) / indicators.length;
  let first = 0;
  spaces.forEach(({ mesh }, patch) => {
    const own = indicators.subarray(first, first + mesh.size);
    const { level, i, j } = mesh.elements();
    const canGrade = goTogether(domain.patches[patch], mesh).length === 0;
    for (let e = 0; canGrade && e < own.length; e++) {
      if (own[e] <= least || level[e] < 2 * domain.directions || !isOuter(i[e]) || !isOuter(j[e])) continue;
      const cell = mesh.element(e) as VolumeCell;
      if (!excluded.has(first + e) && isPeak(mesh, cell, own[e] / PEAK, own))
        corners.set(first + e, { patch, cell });
    }
    first += mesh.size;
  });
  return corners;
}

/** Whether the last two bisections in a direction led to the same end. */
function isOuter(index: number): boolean {
  return (index % 4) % 3 === 0;
}

/** Whether the neighbours away from the corner, of the same level or the one before, all lie below a bound. */
function isPeak(
  mesh: BaseMesh,
  [level, ...indices]: VolumeCell,
  bound: number,
  indicators: Float64Array,
): boolean {
  return indices.every((index, direction) => {
    if (!isOuter(index)) return false;
    const inner = indices.with(direction, index + 1 - 2 * (index % 2)) as Indices;
    const parent = inner.map((own, d) => mesh.halving.parent(level, d, own)) as Indices;
    const neighbour = Math.max(mesh.elementNumber(level, ...inner), mesh.elementNumber(level - 1, ...parent));
    return neighbour >= 0 && indicators[neighbour] < bound;
  });
}
