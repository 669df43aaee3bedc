// The curves inside the faces of a volume across which a value jumps; see singular-points.ts. Bisection finds where they
// cross the lines of a grid, the crossings of each cell are joined as in marching squares, and each chain is thinned by
// the method of Douglas and Peucker, since the weight pays for every piece.

import type { AnyDomain } from '../../domain/domain.ts';
import { mayJump } from '../../formula/bounds.ts';
import type { GraphData } from '../../formula/graph.ts';
import { sizeOf } from './geometry.ts';
import {
  distance,
  isJump,
  leastJump,
  type Point,
  STEPS,
  sampleShares,
  steepestShares,
  unusualIntervals,
  valuesOf,
} from './jumps.ts';
import { pointsOnFace } from './side-points.ts';
import type { FaceValue } from './singular-edges.ts';

/** The cells of the grid. These are unlike primes, so that no usual line runs along the grid or through its nodes. */
const CELLS = [47, 43];
/** A chain keeps within one of these shares of the model's size. The first that needs few enough pieces is taken. */
const DEVIATIONS = [1e-3, 4e-3, 1.6e-2];
const MOST_PIECES = 160;

/** A place where a jump crosses the grid, with the two cells beside it. */
interface Crossing {
  readonly at: Point;
  readonly cells: readonly string[];
}

/** Each result is a chain of points. A pattern of too many pieces gives none. */
export function jumpingCurves(domain: AnyDomain, graph: GraphData, faces: readonly FaceValue[]): Point[][] {
  const chains = faces
    .filter(({ value }) => mayJump(graph, value.node))
    .flatMap((face) => chainsOf(crossingsOn(domain, graph, face)));
  for (const deviation of chains.length > 0 ? DEVIATIONS : []) {
    const tolerance = deviation * sizeOf(domain);
    const thinned = chains.map((chain) => thin(chain, tolerance));
    if (thinned.reduce((sum, { length }) => sum + length - 1, 0) <= MOST_PIECES) return thinned;
  }
  return [];
}

function crossingsOn(domain: AnyDomain, graph: GraphData, { face, value }: FaceValue): Crossing[] {
  const sample = valuesOf(graph, value);
  const grid = CELLS.map(sampleShares);
  const nodes = sample(
    pointsOnFace(
      domain,
      face,
      grid[1].flatMap((t) => grid[0].map((s) => [s, t])),
    ),
  );
  const least = leastJump(domain, face.patch, sample, nodes);
  return grid.flatMap((along, direction) => {
    const across = grid[1 - direction];
    const pair = (own: number, other: number): number[] => (direction === 0 ? [own, other] : [other, own]);
    const [step, rowStep] = pair(1, grid[0].length);
    const found = across.flatMap((_, row) =>
      unusualIntervals(
        along.map((_, k) => nodes[row * rowStep + k * step]),
        least,
      ).map((k) => ({ row, k })),
    );
    if (found.length === 0) return [];
    const pointsAt = (shares: readonly number[]) =>
      pointsOnFace(
        domain,
        face,
        shares.map((share, n) => pair(share, across[found[n].row])),
      );
    const shares = steepestShares(
      found.map(({ k }) => along.slice(k, k + 2)),
      (own) => sample(pointsAt(own)),
    );
    const beside = [-1, 1].map((way) =>
      STEPS.map((gap) =>
        sample(pointsAt(shares.map((share) => Math.min(1, Math.max(0, share + way * gap))))),
      ),
    );
    const { x, y, z } = pointsAt(shares).columns;
    return found.flatMap(({ row, k }, n) => {
      const [first, second] = beside.map((side) => ({ values: side.map((values) => values[n]) }));
      const cells = [row - 1, row].map((other) => pair(k, other).join());
      return isJump(first, second, least) ? { at: [x[n], y[n], z[n]], cells } : [];
    });
  });
}

function chainsOf(crossings: readonly Crossing[]): Point[][] {
  const firstIn = new Map<string, Crossing>();
  const links = new Map(crossings.map((crossing) => [crossing, new Set<Crossing>()]));
  for (const crossing of crossings) {
    for (const cell of crossing.cells) {
      const other = firstIn.get(cell);
      if (other) {
        links.get(crossing)?.add(other);
        links.get(other)?.add(crossing);
      } else firstIn.set(cell, crossing);
    }
  }
  /** Uses up the links that it follows. */
  const walkFrom = (start: Crossing): Point[] => {
    const points: Point[] = [];
    for (let here = start; ; ) {
      const [next] = links.get(here) ?? [];
      if (!next) return points;
      links.get(here)?.delete(next);
      links.get(next)?.delete(here);
      points.push(next.at);
      here = next;
    }
  };
  const chains: Point[][] = [];
  for (const [start, own] of links)
    while (own.size > 0) chains.push([...walkFrom(start).reverse(), start.at, ...walkFrom(start)]);
  return chains;
}

function thin(chain: readonly Point[], tolerance: number): Point[] {
  const [start, end] = [chain[0], chain[chain.length - 1]];
  const gaps = chain.map((point) => {
    const along = point.reduce((sum, value, k) => sum + (value - start[k]) * (end[k] - start[k]), 0);
    const share = Math.min(1, Math.max(0, along / distance(start, end) ** 2 || 0));
    return distance(
      point,
      start.map((value, k) => value + share * (end[k] - value)),
    );
  });
  const farthest = gaps.reduce((best, gap, k) => (gap > gaps[best] ? k : best), 0);
  if (gaps[farthest] <= tolerance) return [start, end];
  return [
    ...thin(chain.slice(0, farthest + 1), tolerance),
    ...thin(chain.slice(farthest), tolerance).slice(1),
  ];
}
