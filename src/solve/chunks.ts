import type { Space } from '../spline/space.ts';

/** About a millisecond of work for cubics. It is fixed, so that sums never depend on the number of threads. */
const CHUNK_ELEMENTS = 512;
const COLOURS = 32;

export function chunkCount(order: Int32Array): number {
  return Math.ceil(order.length / CHUNK_ELEMENTS);
}

export function chunkOf(order: Int32Array, chunk: number): Int32Array {
  return order.subarray(chunk * CHUNK_ELEMENTS, (chunk + 1) * CHUNK_ELEMENTS);
}

/** Lists the Bézier elements along a Z-curve, so that each chunk is a compact region. */
export function orderElements({ basis: { tree }, mesh: { grid } }: Space, order: Int32Array): Int32Array {
  let count = 0;
  const visitNode = (node: number): void => {
    const entry = tree[node];
    if (entry < 0) order[count++] = ~entry;
    else {
      visitNode(entry);
      visitNode(entry + 1);
    }
  };
  const visitBlock = (root: number, columns: number, rows: number): void => {
    if (columns * rows === 1) visitNode(root);
    else if (columns >= rows) {
      visitBlock(root, columns >> 1, rows);
      visitBlock(root + (columns >> 1), columns - (columns >> 1), rows);
    } else {
      visitBlock(root, columns, rows >> 1);
      visitBlock(root + (rows >> 1) * grid[0], columns, rows - (rows >> 1));
    }
  };
  visitBlock(0, grid[0], grid[1]);
  return order;
}

/**
 * Sorts the chunks into phases in which no two share a function, by greedy colouring. Threads can then add to
 * the matrix without locks, and every entry is summed in the same order. `used` is a zero for each function.
 */
export function colourChunks(space: Space, order: Int32Array, used: Int32Array): number[][] {
  const { connectivity, functionsPerElement: slots } = space;
  const phases: number[][] = Array.from({ length: COLOURS }, () => []);
  const addColours = (elements: Int32Array, added: number): number => {
    let found = 0;
    for (let e = 0; e < elements.length; e++) {
      for (let k = elements[e] * slots, end = k + slots; k < end; k++) {
        const f = connectivity[k];
        found |= used[f];
        if (added !== 0) used[f] |= added;
      }
    }
    return found;
  };
  for (let chunk = 0; chunk < chunkCount(order); chunk++) {
    const taken = addColours(chunkOf(order, chunk), 0);
    const lowestFree = ~taken & (taken + 1);
    addColours(chunkOf(order, chunk), lowestFree);
    if (lowestFree === 0) phases.push([chunk]);
    else phases[31 - Math.clz32(lowestFree)].push(chunk);
  }
  return phases.filter((phase) => phase.length > 0);
}
