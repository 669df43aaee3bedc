// How often to bisect each marked element, so that a run needs few steps.
//
// An element is cut into equal parts, more of them the larger its indicator is. One with a singular point at a corner
// would waste nearly all such parts, so it is bisected towards that corner alone, and the closure grades the mesh
// around it. Both counts are bounded, so a step adds at most a fixed multiple of what single bisections would, and the
// rate stays optimal.

import { type CellsByPatch, layersOf } from '../domain/meshing/closure.ts';
import type { AnyDomainSpace } from '../domain/space.ts';
import type { BaseMesh } from '../mesh/base-mesh.ts';
import type { Halving } from '../mesh/halving.ts';
import { type Layers, openLayer } from '../mesh/storage/tile-set.ts';
import type { VolumeCell } from '../mesh/types.ts';
import { sum } from './estimate/estimate.ts';
import { goTogether, markElements } from './marking.ts';
import { singularCorners } from './singular-corners.ts';

/** By dimension: the most bisections into equal parts, and towards a corner. In a volume more would be wasted along singular edges. */
const MOST_EQUAL: Record<number, number> = { 2: 6, 3: 3 };
const MOST_GRADED: Record<number, number> = { 2: 12, 3: 6 };
/** An element is cut into this many parts for each mean indicator that it holds. */
const PARTS_PER_MEAN = 0.25;
/** Any step costs as much as about this many elements, so a smaller mesh gets as many parts as one of this size. */
const ELEMENTS_PER_STEP: Record<number, number> = { 2: 500, 3: 0 };
/** What a bisection leaves of the squared error at r^⅔, the singularity of a re-entrant right angle. */
const DECAY = 2 ** (-2 / 3);
/** A corner is brought down to this share of the others' mean indicator, since they fall too. */
const CORNER_GOAL = 0.25;

/** The finest cells to bisect, of which many lie inside elements. `tiny` elements are too small to be graded. */
export function planBisections(
  space: AnyDomainSpace,
  indicators: Float64Array,
  { theta, maxLevel, tiny }: { theta: number; maxLevel: number; tiny: readonly number[] },
): CellsByPatch {
  const { spaces, domain } = space;
  const { directions } = domain;
  const plan: CellsByPatch = new Map();
  const bounded = (count: number, most: number, mesh: BaseMesh, level: number): number =>
    Math.max(1, Math.min(count, most, maxLevel - level, mesh.levelLimit - level));

  // The other elements are marked beside what will be left at the corners, or the corners would take every mark.
  const corners = singularCorners(space, indicators, new Set(tiny));
  const rest = indicators.slice();
  for (const element of corners.keys()) rest[element] = 0;
  const goal = (CORNER_GOAL * sum(rest)) / rest.length;
  for (const [element, { patch, cell }] of corners) {
    const { mesh } = spaces[patch];
    // It ends in the shape of the first elements, on which the estimate is sharpest.
    const past = cell[0] % directions;
    const rounds = Math.round((past + Math.log(goal / indicators[element]) / Math.log(DECAY)) / directions);
    const count = bounded(directions * rounds - past, MOST_GRADED[directions] - past, mesh, cell[0]);
    rest[element] = indicators[element] * DECAY ** count;
    addGraded(layersOf(plan, patch), mesh.halving, cell, count);
  }

  const share = (PARTS_PER_MEAN * Math.max(rest.length, ELEMENTS_PER_STEP[directions])) / sum(rest);
  let first = 0;
  markElements(space, rest, theta).forEach((marked, patch) => {
    const { mesh } = spaces[patch];
    const most = goTogether(domain.patches[patch], mesh).length > 0 ? 1 : MOST_EQUAL[directions];
    for (const element of marked) {
      if (corners.has(first + element)) continue;
      const cell = mesh.element(element) as VolumeCell;
      const count = bounded(Math.floor(Math.log2(share * rest[first + element])), most, mesh, cell[0]);
      addEqual(layersOf(plan, patch), mesh.halving, cell, count);
    }
    first += mesh.size;
  });
  return plan;
}

function addEqual(layers: Layers, halving: Halving, cell: VolumeCell, count: number): void {
  if (count === 1) openLayer(layers, cell[0]).add(cell[1], cell[2], cell[3]);
  else for (const half of [0, 1]) addEqual(layers, halving, halfOf(halving, cell, half), count - 1);
}

/** Goes on towards the corner that the last bisections led to. */
function addGraded(layers: Layers, halving: Halving, cell: VolumeCell, count: number): void {
  if (count === 1) addEqual(layers, halving, cell, 1);
  else addGraded(layers, halving, halfOf(halving, cell, cell[1 + halving.direction(cell[0])] % 2), count - 1);
}

function halfOf(halving: Halving, [level, i, j, k = 0]: VolumeCell, half: number): VolumeCell {
  const child = (direction: number, index: number): number => halving.child(level, direction, index, half);
  return [level + 1, child(0, i), child(1, j), child(2, k)];
}
