// How often to bisect each marked element, so that a run needs few steps.
//
// An element is cut into equal parts, more of them the larger its indicator is. One with a singular point at a corner
// would waste nearly all such parts, so it is bisected towards that corner alone, and the closure grades the mesh
// around it. Both counts are bounded, so a step adds at most a fixed multiple of what single bisections would, and the
// rate stays optimal.

import { type CellsByPatch, layersOf } from '../domain/meshing/closure.ts';
import type { AnyDomainSpace } from '../domain/space.ts';
import type { Halving } from '../mesh/halving.ts';
import { type Layers, openLayer } from '../mesh/storage/tile-set.ts';
import type { CellArrays, VolumeCell, VolumeCellArrays } from '../mesh/types.ts';
import { deepestLevel, withoutWaiting } from './deepest-elements.ts';
import { type ResidualEstimate, sum } from './estimate/estimate.ts';
import { ErrorLaw } from './forecast.ts';
import { goTogether, markElements } from './marking.ts';
import { singularCorners } from './singular-corners.ts';
import { type Goal, nextThreshold } from './step-size.ts';

/** By dimension: the most bisections into equal parts, and towards a corner. In a volume more would be wasted along singular edges. */
const MOST_EQUAL: Record<number, number> = { 2: 4, 3: 3 };
const MOST_GRADED: Record<number, number> = { 2: 12, 3: 6 };
/** An element is cut into this many parts for each mean indicator that it holds. */
const PARTS_PER_MEAN = 0.25;
/** Any step costs as much as about this many elements, so a smaller mesh gets as many parts as one of this size. */
const ELEMENTS_PER_STEP: Record<number, number> = { 2: 400, 3: 0 };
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
  const dimension = domain.directions;
  const plan: CellsByPatch = new Map();
  const deepest = deepestLevel(space, estimate.tiny, bounds.maxLevel);
  const indicators = withoutWaiting(space, estimate, deepest);
  const waiting = indicators === estimate.indicators ? 0 : sum(estimate.indicators) - sum(indicators);
  const tolerance = Math.sqrt(Math.max(0, bounds.tolerance ** 2 - waiting));
  const areSingle = domain.patches.map((patch) => goTogether(patch).length > 0);
  const law = new ErrorLaw(
    dimension,
    spaces.reduce((least, { degree }) => Math.min(least, ...degree), Infinity),
  );
  const threshold = areSingle.includes(true)
    ? undefined
    : nextThreshold(space, indicators, law, { ...bounds, tolerance });

  // The other elements are marked beside what will be left at the corners, or the corners would take every mark.
  const least = (threshold ?? sum(indicators) / indicators.length) / 2;
  const corners = singularCorners(space, { ...estimate, indicators }, least);
  const rest = indicators.slice();
  for (const element of corners.keys()) rest[element] = 0;
  const goal = CORNER_GOAL * (threshold ?? sum(rest) / rest.length);
  for (const [element, { patch, cell, octaves }] of corners) {
    const { mesh } = spaces[patch];
    // It ends in the shape of the first elements, on which the estimate is sharpest.
    const past = cell[0] % dimension;
    const rounds = Math.round((past + Math.log2(indicators[element] / goal) / octaves) / dimension);
    const count = Math.max(
      1,
      Math.min(Math.min(dimension * rounds, MOST_GRADED[dimension]) - past, deepest - cell[0]),
    );
    rest[element] = indicators[element] * 2 ** (-octaves * count);
    addGraded(layersOf(plan, patch), mesh.halving, cell, count);
  }

  const share = (PARTS_PER_MEAN * Math.max(rest.length, ELEMENTS_PER_STEP[dimension])) / sum(rest);
  const counts = new Uint8Array(rest.length);
  const marks = threshold ? undefined : markElements(space, rest, bounds.theta, true);
  for (let patch = 0, first = 0; patch < spaces.length; first += spaces[patch++].mesh.size) {
    const { mesh } = spaces[patch];
    const [own, ownRest] = [counts, rest].map((all) => all.subarray(first, first + mesh.size)) as [
      Uint8Array,
      Float64Array,
    ];
    const { level, i, j, k } = mesh.elements() as CellArrays & Partial<VolumeCellArrays>;
    if (threshold) countToThreshold(ownRest, level, law, threshold, own);
    else for (const element of marks?.[patch] ?? []) own[element] = 1;
    for (const [element, corner] of corners) if (corner.patch === patch) own[element - first] = 0;
    boundCounts(own, ownRest, level, share, areSingle[patch] ? 1 : MOST_EQUAL[dimension], deepest);
    addAllParts(layersOf(plan, patch), mesh.halving, own, level, i, j, k);
  }
  return plan;
}

function countToThreshold(
  indicators: Float64Array,
  level: Uint8Array,
  law: ErrorLaw,
  threshold: number,
  counts: Uint8Array,
): void {
  for (let e = 0; e < counts.length; e++)
    if (indicators[e] > threshold) counts[e] = law.bisections(level[e], Math.log2(indicators[e] / threshold));
}

/** Gives each marked element at least `share` parts for each unit of its indicator, within the bounds. */
function boundCounts(
  counts: Uint8Array,
  indicators: Float64Array,
  level: Uint8Array,
  share: number,
  most: number,
  deepest: number,
): void {
  for (let e = 0; e < counts.length; e++) {
    if (counts[e] === 0) continue;
    const wanted = Math.max(counts[e], 31 - Math.clz32(share * indicators[e]));
    counts[e] = Math.max(1, Math.min(wanted, most, deepest - level[e]));
  }
}

function addAllParts(
  layers: Layers,
  halving: Halving,
  counts: Uint8Array,
  level: Uint8Array,
  i: Float64Array,
  j: Float64Array,
  k?: Float64Array,
): void {
  for (let e = 0; e < counts.length; e++)
    if (counts[e] > 0) addParts(layers, halving, level[e], i[e], j[e], k ? k[e] : 0, counts[e]);
}

/** Lists the cells of the last of so many bisections into equal parts. */
function addParts(
  layers: Layers,
  halving: Halving,
  level: number,
  i: number,
  j: number,
  k: number,
  count: number,
): void {
  const last = level + count - 1;
  const cells = openLayer(layers, last);
  const inU = 1 << (halving.count(last, 0) - halving.count(level, 0));
  const inV = 1 << (halving.count(last, 1) - halving.count(level, 1));
  const inW = 1 << (halving.count(last, 2) - halving.count(level, 2));
  for (let part = 0; part < inU * inV * inW; part++)
    cells.add(
      i * inU + (part % inU),
      j * inV + (((part / inU) | 0) % inV),
      k * inW + ((part / (inU * inV)) | 0),
    );
}

/** Goes on towards the corner that the last bisections led to. */
function addGraded(layers: Layers, halving: Halving, [level, ...indices]: VolumeCell, count: number): void {
  const last = level + count - 1;
  const [i, j, k] = indices.map((index, d) => {
    const isUpper = index % 2;
    return (index + isUpper) * 2 ** (halving.count(last, d) - halving.count(level, d)) - isUpper;
  });
  openLayer(layers, last).add(i, j, k);
}
