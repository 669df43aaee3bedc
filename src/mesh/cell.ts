import type { Box, Cell, Degree } from './types.ts';

/** No mesh is deeper: on a grid of one element, this level takes all the bits of a double. */
export const DEEPEST_LEVEL = 104;

const POWERS_OF_HALF = Float64Array.from({ length: 128 }, (_, k) => 1 / Number(1n << BigInt(k)));

/** The width of a cell of this level, in index coordinates. */
export function cellWidth(level: number): number {
  return POWERS_OF_HALF[(level + 1) >> 1];
}

/** The height of a cell of this level, in index coordinates. */
export function cellHeight(level: number): number {
  return POWERS_OF_HALF[level >> 1];
}

/** The rectangle of a cell, in index coordinates. It is exact. */
export function cellBounds([level, i, j]: Cell): Box {
  const width = cellWidth(level);
  const height = cellHeight(level);
  return [i * width, j * height, (i + 1) * width, (j + 1) * height];
}

/** The halves of a cell: left and right at an even level, lower and upper at an odd one. */
export function cellChildren([level, i, j]: Cell): [Cell, Cell] {
  const child = (half: number): Cell =>
    level % 2 === 0 ? [level + 1, 2 * i + half, j] : [level + 1, i, 2 * j + half];
  return [child(0), child(1)];
}

/**
 * How far a cell's patch reaches, in cells of its own level.
 * A bisection adds an edge, and the patch holds the face extensions at both of its ends.
 */
export function patchRadius([p, q]: Degree, level: number): readonly [x: number, y: number] {
  return level % 2 === 0 ? [p >> 1, (q + 1) >> 1] : [(p + 1) >> 1, q >> 1];
}

/**
 * Whether `other` belongs to the (p,q)-patch of `cell`, which is decided by the distance of their midpoints.
 * It needs no mesh, so it serves for meshes that are not admissible too.
 */
export function isInPatch(other: Cell, cell: Cell, degree: number | Degree): boolean {
  const [level, i, j] = cell;
  const [radiusX, radiusY] = patchRadius(typeof degree === 'number' ? [degree, degree] : degree, level);
  const distanceX = Math.abs((other[1] + 0.5) * cellWidth(other[0]) - (i + 0.5) * cellWidth(level));
  const distanceY = Math.abs((other[2] + 0.5) * cellHeight(other[0]) - (j + 0.5) * cellHeight(level));
  return distanceX <= (radiusX + 0.5) * cellWidth(level) && distanceY <= (radiusY + 0.5) * cellHeight(level);
}
