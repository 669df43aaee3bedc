// The kernels of the multilevel solver. @shared: threads may run them on one memory.
export { factorise, toSingle } from './_factorisation';
export { coarseRows, greatestRank, leastRank, produceRows, rowsEnd } from './_galerkin';
export {
  couplingInLines,
  listRuns,
  longestRow,
  multiplyRows,
  streamRows,
  summariseRows,
} from './_given-rows';
export { countEntries, placeEntries, reverseRows, sortRows } from './_level-matrix';
export {
  bucketSort,
  dropEarlier,
  identity,
  lineStarts,
  markFixed,
  merge,
  setAll,
  sumUp,
  takeColour,
} from './_lists';
export { smoothDown, smoothUp } from './_smoother';
export { freeRows, gatherRows, markAbsent, pickOut, putBack, transpose } from './_transfers';
export { combine, dot, freePart, largestFree, scaledSquare } from './_vectors';

// JavaScript fills and copies shared memory one number at a time.
export function fill(address: usize, byte: u8, bytes: usize): void {
  memory.fill(address, byte, bytes);
}

export function copy(target: usize, source: usize, bytes: usize): void {
  memory.copy(target, source, bytes);
}
