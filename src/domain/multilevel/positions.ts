// Where the solvers see the functions of several patches.
//
// Each patch keeps its index coordinates, and is shifted beyond the one before it in every direction, along a
// diagonal. The patches follow in the order of a tree of their boxes. So a cut between two patches splits the domain
// into compact halves along interfaces, where a separator is one function thick, and a cut through a patch follows
// its mesh lines, however the patch is bent. A glued function stands with the first patch that has it.
import { ranksOf } from '../../base/ranks.ts';
import type { BasePatch } from '../../spline/geometry/base-patch.ts';
import { netSize } from '../../spline/geometry/tensor.ts';
import { HEAP } from '../../spline/space/levels.ts';
import type { LocalKnots } from '../../spline/univariate/local-knots.ts';
import type { AnyDomainSpace, Gluing } from '../space.ts';

/** Where each function starts in one direction, as a rank below `limit`. */
export interface Starts {
  readonly rank: Int32Array;
  readonly limit: number;
}

/** Of the functions that start on one line, those that repeat it more often come first. */
export function startsOf(knots: LocalKnots, size: number, room = HEAP): Starts {
  const { degree, start, pattern, patterns } = knots;
  const { rank, distinct } = ranksOf(start, room.newIntegers(size));
  const shift = Int32Array.from(patterns.list, ({ offsets }) => degree - offsets.lastIndexOf(0));
  for (let f = 0; f < size; f++) rank[f] = rank[f] * (degree + 1) + shift[pattern[f]];
  return { rank, limit: distinct.length * (degree + 1) };
}

export function gluedCoordinates(
  { spaces, size }: AnyDomainSpace,
  gluing: readonly Gluing[],
  order: Int32Array,
): Float64Array {
  const directions = spaces[0].degree.length;
  const coordinates = new Float64Array(directions * size);
  const isPlaced = new Uint8Array(size);
  let shift = 0;
  for (const patch of order) {
    const centres = spaces[patch].centres();
    gluing[patch].numbers.forEach((number, f) => {
      if (isPlaced[number]) return;
      isPlaced[number] = 1;
      for (let d = 0; d < directions; d++)
        coordinates[directions * number + d] = shift + centres[directions * f + d];
    });
    shift += Math.max(...spaces[patch].mesh.grid);
  }
  return coordinates;
}

/** The smoother sweeps all patches one way, so each lists its directions from the shortest elements to the longest. */
export function gluedStarts(
  { domain, spaces, size }: AnyDomainSpace,
  gluing: readonly Gluing[],
  order: Int32Array,
): Starts[] {
  const starts = spaces[0].degree.map(() => ({ rank: new Int32Array(size).fill(-1), limit: 0 }));
  for (const patch of order) {
    const { basis, mesh } = spaces[patch];
    const { numbers } = gluing[patch];
    const lengths = mesh.grid.map((count, direction) => netLength(domain.patches[patch], direction) / count);
    const directions = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]);
    starts.forEach((all, k) => {
      const own = startsOf(basis.knots[directions[k]], numbers.length);
      for (let f = 0; f < numbers.length; f++)
        if (all.rank[numbers[f]] < 0) all.rank[numbers[f]] = all.limit + own.rank[f];
      all.limit += own.limit;
    });
  }
  return starts;
}

/** The mean length of the control net's lines in a direction. */
function netLength(patch: BasePatch, direction: number): number {
  const { points, dimension } = patch;
  const count = points.length / dimension;
  const size = netSize(patch, direction);
  let step = 1;
  for (let d = 0; d < direction; d++) step *= netSize(patch, d);
  let sum = 0;
  for (let k = 0; k < count; k++) {
    if (Math.floor(k / step) % size === 0) continue;
    let square = 0;
    for (let c = 0; c < dimension; c++)
      square += (points[dimension * k + c] - points[dimension * (k - step) + c]) ** 2;
    sum += Math.sqrt(square);
  }
  return (sum * size) / count;
}
