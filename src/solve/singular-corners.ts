// Finds the elements that have a singular point at a corner, from the indicators alone: refinement has kept to that
// corner, and the indicator falls steeply away from it in every direction. Along a singular line it does not.

import type { AnyDomainSpace } from '../domain/space.ts';
import type { BaseMesh } from '../mesh/base-mesh.ts';
import type { CellArrays, VolumeCell, VolumeCellArrays } from '../mesh/types.ts';
import { type ResidualEstimate, sum } from './estimate/estimate.ts';
import { goTogether } from './marking.ts';

/** The least ratio of the element's indicator to that of each neighbour away from the corner. At r^⅔ it is over 30. */
const PEAK = 8;
/** How many bisections in each direction must have led to the corner. Few will do for DOMINANT times the mean indicator. */
const [TURNS, FEW_TURNS] = [4, 2];
const DOMINANT = 10;
/** The bounds on `Corner.octaves`, and its value at r^⅔, the singularity of a re-entrant right angle. */
const [LEAST_OCTAVES, MOST_OCTAVES, USUAL_OCTAVES] = [0.1, 2, 2 / 3];
/** So many cells from the corner, the solution is resolved. */
const NEAR = 4;

export type Estimated = Pick<ResidualEstimate, 'indicators' | 'energies'>;

export interface Corner {
  readonly patch: number;
  readonly cell: VolumeCell;
  /** A bisection towards the corner leaves 2^(−octaves) of the indicator. */
  readonly octaves: number;
}

/** Those with an indicator above `least`, by their numbers in the domain. */
export function singularCorners(
  { spaces, domain }: AnyDomainSpace,
  { indicators, energies }: Estimated,
  least: number,
): Map<number, Corner> {
  const corners = new Map<number, Corner>();
  const dominant = (DOMINANT * sum(indicators)) / indicators.length;
  let first = 0;
  spaces.forEach(({ mesh }, patch) => {
    const own = indicators.subarray(first, first + mesh.size);
    const canGrade = goTogether(domain.patches[patch]).length === 0;
    for (const element of canGrade ? candidates(mesh, own, least, dominant) : []) {
      const cell = mesh.element(element) as VolumeCell;
      const isPeak = cell.slice(1).every((_, direction) => {
        const neighbour = inwards(mesh, cell, (d) => Number(d === direction));
        return neighbour && own[element] > PEAK * own[neighbour.element];
      });
      if (isPeak)
        corners.set(first + element, {
          patch,
          cell,
          octaves: octavesAt(mesh, cell, energies.subarray(first)),
        });
    }
    first += mesh.size;
  });
  return corners;
}

/** The elements with a large indicator whose last few bisections all led to one corner. */
function candidates(mesh: BaseMesh, indicators: Float64Array, least: number, dominant: number): number[] {
  const { level, i, j, k } = mesh.elements() as CellArrays & Partial<VolumeCellArrays>;
  const dimension = mesh.degree.length;
  const found: number[] = [];
  for (let e = 0; e < indicators.length; e++) {
    const turns = indicators[e] > dominant ? FEW_TURNS : TURNS;
    if (indicators[e] <= least || level[e] < turns * dimension) continue;
    if (isOuter(i[e], turns) && isOuter(j[e], turns) && (!k || isOuter(k[e], turns))) found.push(e);
  }
  return found;
}

/** Whether the last bits of an index are all equal. They survive its conversion to 32 bits. */
function isOuter(index: number, bits: number): boolean {
  return ((index + (index & 1)) & ((1 << bits) - 1)) === 0;
}

/** The element that holds the cell some steps away from the corner in each direction, unless that cell is bisected. */
function inwards(
  mesh: BaseMesh,
  [start, ...indices]: VolumeCell,
  steps: (direction: number) => number,
): { element: number; level: number } | undefined {
  let place = indices.map((index, d) => index + (index % 2 === 0 ? steps(d) : -steps(d)));
  if (place.some((index, d) => index < 0 || index >= mesh.forest.cellsAcross(start, d))) return undefined;
  for (let level = start; level >= 0; level--) {
    const element = mesh.elementNumber(level, place[0], place[1], place[2]);
    if (element >= 0) return { element, level };
    place = place.map((index, d) => mesh.halving.parent(level, d, index));
  }
  return undefined;
}

/**
 * At a singular point the error scales as the energy does, so the energy densities at two distances give the power.
 * The indicators would not: the error at the corner pollutes them.
 */
function octavesAt(mesh: BaseMesh, cell: VolumeCell, energies: Float64Array): number {
  const levels = 2 * mesh.degree.length;
  const [near, far] = [NEAR, 4 * NEAR].map((steps) => inwards(mesh, cell, () => steps));
  if (!near || !far) return USUAL_OCTAVES;
  const density = (energies[far.element] / energies[near.element]) * 2 ** (far.level - near.level);
  const octaves = 1 + Math.log2(density) / levels;
  return Math.min(MOST_OCTAVES, Math.max(LEAST_OCTAVES, octaves)) || USUAL_OCTAVES;
}
