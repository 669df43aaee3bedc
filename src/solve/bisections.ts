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
import { type ResidualEstimate, sum } from './estimate/estimate.ts';
import { ErrorLaw } from './forecast.ts';
import { byPatch, goTogether, markElements } from './marking.ts';
import { singularCorners } from './singular-corners.ts';
import { type Goal, nextThreshold } from './step-size.ts';

/** By dimension: the most bisections into equal parts, and towards a corner. In a volume more would be wasted along singular edges. */
const MOST_EQUAL: Record<number, number> = { 2: 6, 3: 3 };
const MOST_GRADED: Record<number, number> = { 2: 12, 3: 6 };
/** An element is cut into this many parts for each mean indicator that it holds. */
const PARTS_PER_MEAN = 0.25;
/** Any step costs as much as about this many elements, so a smaller mesh gets as many parts as one of this size. */
const ELEMENTS_PER_STEP: Record<number, number> = { 2: 500, 3: 0 };
/** A corner is brought down to this share of the threshold, or else of the others' mean indicator, which falls too. */
const CORNER_GOAL = 0.25;

/** What bounds a step. */
export interface Bounds extends Goal {
  readonly theta: number;
  readonly maxLevel: number;
}

/** The finest cells to bisect, of which many lie inside elements. */
export function planBisections(
  space: AnyDomainSpace,
  estimate: Pick<ResidualEstimate, 'indicators' | 'energies' | 'tiny'>,
  bounds: Bounds,
): CellsByPatch {
  const { spaces, domain } = space;
  const { indicators } = estimate;
  const dimension = domain.directions;
  const plan: CellsByPatch = new Map();
  const bounded = (count: number, most: number, mesh: BaseMesh, level: number): number =>
    Math.max(1, Math.min(count, most, bounds.maxLevel - level, mesh.levelLimit - level));
  const areSingle = spaces.map(({ mesh }, patch) => goTogether(domain.patches[patch], mesh).length > 0);
  const law = new ErrorLaw(
    dimension,
    spaces.reduce((least, { degree }) => Math.min(least, ...degree), Infinity),
  );
  const threshold = areSingle.includes(true) ? undefined : nextThreshold(space, indicators, law, bounds);

  // The other elements are marked beside what will be left at the corners, or the corners would take every mark.
  const least = (threshold ?? sum(indicators) / indicators.length) / 2;
  const corners = singularCorners(space, estimate, least);
  const rest = indicators.slice();
  for (const element of corners.keys()) rest[element] = 0;
  const goal = CORNER_GOAL * (threshold ?? sum(rest) / rest.length);
  for (const [element, { patch, cell, octaves }] of corners) {
    const { mesh } = spaces[patch];
    // It ends in the shape of the first elements, on which the estimate is sharpest.
    const past = cell[0] % dimension;
    const rounds = Math.round((past + Math.log2(indicators[element] / goal) / octaves) / dimension);
    const count = bounded(dimension * rounds - past, MOST_GRADED[dimension] - past, mesh, cell[0]);
    rest[element] = indicators[element] * 2 ** (-octaves * count);
    addGraded(layersOf(plan, patch), mesh.halving, cell, count);
  }

  const share = (PARTS_PER_MEAN * Math.max(rest.length, ELEMENTS_PER_STEP[dimension])) / sum(rest);
  const marks = threshold
    ? byPatch(space, elementsAbove(rest, threshold))
    : markElements(space, rest, bounds.theta);
  let first = 0;
  marks.forEach((marked, patch) => {
    const { mesh } = spaces[patch];
    const layers = layersOf(plan, patch);
    for (const element of marked) {
      if (corners.has(first + element)) continue;
      const cell = mesh.element(element) as VolumeCell;
      const own = rest[first + element];
      const wanted = Math.max(
        Math.floor(Math.log2(share * own)),
        threshold ? law.bisections(cell[0], Math.log2(own / threshold)) : 1,
      );
      addEqual(
        layers,
        mesh.halving,
        cell,
        bounded(wanted, areSingle[patch] ? 1 : MOST_EQUAL[dimension], mesh, cell[0]),
      );
    }
    first += mesh.size;
  });
  return plan;
}

function elementsAbove(indicators: Float64Array, threshold: number): Int32Array {
  const elements = new Int32Array(indicators.length);
  let count = 0;
  for (let e = 0; e < indicators.length; e++) if (indicators[e] > threshold) elements[count++] = e;
  return elements.subarray(0, count);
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
