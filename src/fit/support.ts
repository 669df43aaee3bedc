import { cellHeight, cellWidth } from '../mesh/cell.ts';
import type { Frame } from './frame.ts';
import type { PointTree } from './point-tree.ts';

/** A cell is looked at in this many parts each way, so that repeats and close pairs count once. */
const PARTS = 4;
/** Of the parts of the 3 x 3 cells around an element, this many must hold points. */
const LEAST_PARTS = 4;
/** A cluster with this many different positions is worth resolving, however tight it is. */
const LEAST_CLUSTER = 64;

/** The nodes of the 3 x 3 cells around a cell that hold points. At the boundary the window moves inwards. */
function windowOf({ mesh }: Frame, tree: PointTree, level: number, i: number, j: number): number[] {
  const [columns, rows] = [mesh.grid[0] / cellWidth(level), mesh.grid[1] / cellHeight(level)];
  const [left, bottom] = [Math.min(i - 1, columns - 3), Math.min(j - 1, rows - 3)].map((k) => Math.max(k, 0));
  const nodes: number[] = [];
  for (let row = bottom; row < Math.min(bottom + 3, rows); row++) {
    for (let column = left; column < Math.min(left + 3, columns); column++) {
      const node = tree.nodeOf(level, column, row);
      if (node >= 0) nodes.push(node);
    }
  }
  return nodes;
}

/** Whether the records of some nodes have this many different keys. */
function hasKeys(
  tree: PointTree,
  nodes: number[],
  least: number,
  key: (x: number, y: number) => number,
): boolean {
  if (nodes.reduce((sum, node) => sum + tree.count(node), 0) < least) return false;
  const { records, stride } = tree.points;
  const keys = new Set<number>();
  for (const node of nodes) {
    for (let k = tree.range[2 * node] * stride; k < tree.range[2 * node + 1] * stride; k += stride)
      if (keys.add(key(records[k], records[k + 1])).size >= least) return true;
  }
  return false;
}

/** Whether there are points enough around an element to decide the functions that bisecting it would add. */
export function isSupported(frame: Frame, tree: PointTree, level: number, i: number, j: number): boolean {
  const { bias, mesh } = frame;
  const nodes = windowOf(frame, tree, level, i, j);
  const [width, height] = [cellWidth(level) / PARTS, cellHeight(level) / PARTS];
  const part = (position: number, side: number, end: number): number =>
    Math.floor(Math.min(position + bias, end - side / 2) / side) % (3 * PARTS);
  const partOf = (x: number, y: number): number =>
    part(x, width, mesh.grid[0]) + 3 * PARTS * part(y, height, mesh.grid[1]);
  return (
    hasKeys(tree, nodes, LEAST_PARTS, partOf) || hasKeys(tree, nodes, LEAST_CLUSTER, (x, y) => x + Math.E * y)
  );
}
