// Finds the elements that have a singular point at a corner, from the indicators alone: refinement has kept to that
// corner, and the indicator falls steeply away from it in every direction. Along a singular line it does not.

import type { AnyDomainSpace } from '../domain/space.ts';
import type { BaseMesh } from '../mesh/base-mesh.ts';
import type { VolumeCell } from '../mesh/types.ts';
import { sum } from './estimate/estimate.ts';
import { goTogether } from './marking.ts';

/** The least ratio of the element's indicator to that of each neighbour away from the corner. At r^⅔ it is over 30. */
const PEAK = 8;
/** How many bisections in each direction must have led to the corner. Few will do for DOMINANT times the mean indicator. */
const [TURNS, FEW_TURNS] = [4, 2];
const DOMINANT = 10;

type Indices = [number, number, number];

/** Those with an indicator above `least`, by their numbers in the domain. */
export function singularCorners(
  { spaces, domain }: AnyDomainSpace,
  indicators: Float64Array,
  least: number,
  excluded: ReadonlySet<number>,
): Map<number, { patch: number; cell: VolumeCell }> {
  const corners = new Map<number, { patch: number; cell: VolumeCell }>();
  const dominant = (DOMINANT * sum(indicators)) / indicators.length;
  let first = 0;
  spaces.forEach(({ mesh }, patch) => {
    const own = indicators.subarray(first, first + mesh.size);
    const { level, i } = mesh.elements();
    const canGrade = goTogether(domain.patches[patch], mesh).length === 0;
    for (let e = 0; canGrade && e < own.length; e++) {
      const turns = own[e] > dominant ? FEW_TURNS : TURNS;
      if (own[e] <= least || level[e] < turns * domain.directions || !isOuter(i[e], turns)) continue;
      const cell = mesh.element(e) as VolumeCell;
      if (!excluded.has(first + e) && isPeak(mesh, cell, turns, own[e] / PEAK, own))
        corners.set(first + e, { patch, cell });
    }
    first += mesh.size;
  });
  return corners;
}

/** Whether the last few bisections in a direction all led to the same end. */
function isOuter(index: number, turns: number): boolean {
  const cells = 1 << turns;
  return (index % cells) % (cells - 1) === 0;
}

/** Whether the neighbours away from the corner, of the same level or the one before, all lie below a bound. */
function isPeak(
  mesh: BaseMesh,
  [level, ...indices]: VolumeCell,
  turns: number,
  bound: number,
  indicators: Float64Array,
): boolean {
  return indices.every((index, direction) => {
    if (!isOuter(index, turns)) return false;
    const inner = indices.with(direction, index + 1 - 2 * (index % 2)) as Indices;
    const parent = inner.map((own, d) => mesh.halving.parent(level, d, own)) as Indices;
    const neighbour = Math.max(mesh.elementNumber(level, ...inner), mesh.elementNumber(level - 1, ...parent));
    return neighbour >= 0 && indicators[neighbour] < bound;
  });
}
