import { type Box, type Cell, cellBounds, cellChildren, type Point } from 'tspline/mesh';

/**
 * A mesh as the trees of its bisections, for drawing and picking at a cost that depends on what is in view.
 * The first entries of `nodes` are the initial grid, row by row. An entry is the position of a cell's two
 * halves, or marks an element.
 */
export interface Tree {
  readonly grid: readonly [columns: number, rows: number];
  readonly nodes: Int32Array;
}

export const ELEMENT = -1;
/** An element that is two Bézier elements. */
export const CUT_ELEMENT = -2;

/** Builds the tree of `size` elements. `entryOf` marks an element, and gives 0 for a cell that is bisected. */
export function buildTree(grid: Tree['grid'], size: number, entryOf: (cell: Cell) => number): Tree {
  const roots = grid[0] * grid[1];
  const nodes = new Int32Array(2 * size - roots);
  let free = roots;
  const visit = (node: number, cell: Cell): void => {
    nodes[node] = entryOf(cell);
    if (nodes[node] < 0) return;
    nodes[node] = free;
    free += 2;
    const [first, second] = cellChildren(cell);
    visit(nodes[node], first);
    visit(nodes[node] + 1, second);
  };
  for (let node = 0; node < roots; node++) visit(node, [0, node % grid[0], Math.floor(node / grid[0])]);
  return { grid, nodes };
}

/** The elements whose closed rectangle meets a box and, like all cells above them, passes a test. */
export function elementsNear({ grid, nodes }: Tree, near: Box, accepts = (_: Box) => true): Cell[] {
  const found: Cell[] = [];
  const visit = (node: number, cell: Cell): void => {
    const box = cellBounds(cell);
    if (box[0] > near[2] || box[2] < near[0] || box[1] > near[3] || box[3] < near[1] || !accepts(box)) return;
    if (nodes[node] < 0) found.push(cell);
    else for (const [half, child] of cellChildren(cell).entries()) visit(nodes[node] + half, child);
  };
  const [i0, j0] = [0, 1].map((axis) => Math.max(Math.ceil(near[axis]) - 1, 0));
  const [i1, j1] = [0, 1].map((axis) => Math.min(Math.floor(near[axis + 2]), grid[axis] - 1));
  for (let j = j0; j <= j1; j++) for (let i = i0; i <= i1; i++) visit(j * grid[0] + i, [0, i, j]);
  return found;
}

/** The element that holds a point of the index domain. It owns its left and lower sides. */
export function elementAt(tree: Tree, [x, y]: Point): Cell | undefined {
  return elementsNear(tree, [x, y, x, y], (box) => x < box[2] && y < box[3])[0];
}

/** The elements that a path of points runs through, each once. */
export function elementsAlong(tree: Tree, path: readonly Point[]): Cell[] {
  const cells = path.flatMap((to, k) => {
    const from = path[k - 1] ?? to;
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    if (dx === 0 && dy === 0) return [elementAt(tree, to)].filter((cell) => cell !== undefined);
    const [x0, x1] = dx > 0 ? [from[0], to[0]] : [to[0], from[0]];
    const [y0, y1] = dy > 0 ? [from[1], to[1]] : [to[1], from[1]];
    return elementsNear(tree, [x0, y0, x1, y1], (box) => {
      const side = (x: number, y: number): number => dx * (box[y] - from[1]) - dy * (box[x] - from[0]);
      const sides = [side(0, 1), side(2, 1), side(0, 3), side(2, 3)];
      return x0 < box[2] && y0 < box[3] && Math.min(...sides) <= 0 && Math.max(...sides) >= 0;
    });
  });
  return [...new Map(cells.map((cell) => [cell.join(), cell])).values()];
}

export function centreOf(cell: Cell): Point {
  const [x0, y0, x1, y1] = cellBounds(cell);
  return [(x0 + x1) / 2, (y0 + y1) / 2];
}
