// The points and cells that VTK gets for one Bézier element: a Bézier quadrilateral or hexahedron, or a grid of plain ones.
import { blockOf, positionsOf, product } from '../../../base/tensor-index.ts';
import { bernsteinRows, tensorMap } from './tensor-map.ts';

/**
 * VTK's numbers for the cell types, and the order of a cell's points: corners, edges, faces, interior. A word has a
 * letter for each direction, with 0 and 1 for the ends and - for all indices between them, in increasing order.
 * Versions of the file format before 2.1 had the last two edges of a hexahedron the other way round.
 */
const QUADRILATERAL = { plain: 9, bezier: 77, corners: '00 10 11 01', others: '-0 1- -1 0- --' };
const HEXAHEDRON = {
  plain: 12,
  bezier: 79,
  corners: '000 100 110 010 001 101 111 011',
  others: '-00 1-0 -10 0-0 -01 1-1 -11 0-1 00- 10- 11- 01- 0-- 1-- -0- -1- --0 --1 ---',
};

/** How a Bézier element becomes points and cells of VTK. */
export interface CellLayout {
  readonly type: number;
  readonly points: number;
  readonly cells: number;
  /** The points of each cell in turn, by their numbers within the element. */
  readonly connectivity: readonly number[];
  /** A function from a net with `stride` numbers a control point to the same numbers at the points. */
  toPoints(stride: number): (net: Float64Array) => Float64Array;
}

function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, k) => start + k);
}

/** The points that some words stand for, in a net of these sizes. The ends of a direction lie `ends` apart. */
function pointsOf(
  words: string,
  sizes: readonly number[],
  ends: readonly number[],
  mirrored: boolean,
): number[] {
  return words.split(' ').flatMap((word) => {
    const indices = ends.map((end, d) => (word[d] === '-' ? range(1, end) : [Number(word[d]) * end]));
    if (mirrored) indices[0] = indices[0].map((index) => ends[0] - index);
    return [...positionsOf(sizes, indices)];
  });
}

/** With `mirrored`, a cell's first direction runs against u. */
export function bezierLayout(degree: readonly number[], mirrored: boolean): CellLayout {
  const { bezier, corners, others } = degree.length === 3 ? HEXAHEDRON : QUADRILATERAL;
  const sizes = degree.map((p) => p + 1);
  const connectivity = pointsOf(`${corners} ${others}`, sizes, degree, mirrored);
  return { type: bezier, points: connectivity.length, cells: 1, connectivity, toPoints: () => (net) => net };
}

export function plainLayout(degree: readonly number[], parts: number, mirrored: boolean): CellLayout {
  const { plain, corners } = degree.length === 3 ? HEXAHEDRON : QUADRILATERAL;
  const [sizes, cells, ones] = [parts + 1, parts, 1].map((count) => degree.map(() => count));
  const offsets = pointsOf(corners, sizes, ones, mirrored);
  const shares = range(0, parts + 1).map((k) => k / parts);
  const atPoints = degree.map((p) => bernsteinRows(p, shares));
  return {
    type: plain,
    points: product(sizes),
    cells: product(cells),
    connectivity: [...blockOf(sizes, cells)].flatMap((first) => offsets.map((offset) => first + offset)),
    toPoints: (stride) => tensorMap(degree, atPoints, stride),
  };
}
