import { TsplineError } from '../mesh/error.ts';
import type { Degree } from '../mesh/types.ts';
import type { SparseMatrix } from '../spline/sparse.ts';

/** Makes a zeroed buffer, for instance one that threads share. */
export type Allocate = (bytes: number) => ArrayBufferLike;

/** The later neighbours of function f, some of them repeatedly, are `later[start[f]]` up to `later[start[f + 1]]`. */
interface Couplings {
  readonly start: Int32Array;
  readonly later: Int32Array;
}

/** For each element, which list of slot pairs to couple. A list has two slots in turn for each pair. */
interface PairChoice {
  readonly lists: readonly Int32Array[];
  readonly listOf: Uint8Array;
}

/**
 * The symmetric matrix of zeros that has an entry for every two unknowns whose functions share an element.
 * Unknown `f·block + c` is component c of function f. Every row has its diagonal entry.
 *
 * @param element the number of functions on an element or, for the whole connectivity of a space, its degree.
 * The result is the same, but the degree makes it several times faster.
 */
export function elementPattern(
  connectivity: Int32Array,
  element: number | Degree,
  size: number,
  block = 1,
  allocate: Allocate = (bytes) => new ArrayBuffer(bytes),
): SparseMatrix {
  const choice =
    typeof element === 'number'
      ? { lists: [slotPairs(element, () => true)], listOf: new Uint8Array(connectivity.length / element) }
      : cornerPairs(connectivity, element, size);
  const couplings = findCouplings(connectivity, choice, size);
  const earlier = dropRepeats(couplings, size);
  const rows = size * block;
  checkEntries(couplings.start[size] * block * block + (rows * (block + 1)) / 2);
  const rowStart = new Int32Array(allocate(4 * (rows + 1)), 0, rows + 1);
  for (let f = 0, row = 0; f < size; f++) {
    for (let c = 0; c < block; c++, row++) rowStart[row + 1] = rowStart[row] + earlier[f] * block + c + 1;
  }
  const entries = rowStart[rows];
  const column = new Int32Array(allocate(4 * entries), 0, entries);
  writeColumns(couplings, block, rowStart.slice(0, rows), column);
  const value = new Float64Array(allocate(8 * entries), 0, entries);
  return { rows, columns: rows, rowStart, column, value, symmetric: true };
}

/** Sets `out` to the product of a matrix and `x`, and returns it. */
export function multiply(
  matrix: SparseMatrix,
  x: Float64Array,
  out: Float64Array = new Float64Array(matrix.rows),
): Float64Array {
  const { rows, rowStart, column, value } = matrix;
  for (let row = 0; row < rows; row++) {
    const end = rowStart[row + 1];
    let sum = 0;
    if (matrix.symmetric) {
      const own = x[row];
      for (let k = rowStart[row]; k < end - 1; k++) {
        sum += value[k] * x[column[k]];
        out[column[k]] += value[k] * own;
      }
      sum += value[end - 1] * own;
    } else {
      for (let k = rowStart[row]; k < end; k++) sum += value[k] * x[column[k]];
    }
    out[row] = sum;
  }
  return out;
}

function slotPairs(slots: number, wanted: (first: number, second: number) => boolean): Int32Array {
  const pairs: number[] = [];
  for (let first = 0; first < slots; first++) {
    for (let second = 0; second < first; second++) if (wanted(first, second)) pairs.push(first, second);
  }
  return Int32Array.from(pairs);
}

/**
 * Two supports overlap in a rectangle. Its lower left element lies in the first span in u of one of the two
 * functions, and likewise in v, so only the slots of first spans need pairing. Where a first span is empty,
 * at a repeated knot, all slots do.
 */
function cornerPairs(connectivity: Int32Array, [p, q]: Degree, size: number): PairChoice {
  const BOTH = 3;
  const slots = (p + 1) * (q + 1);
  const firstSpan = Uint8Array.from(
    { length: slots },
    (_, slot) => Number(slot % (p + 1) === p) + 2 * Number(slot >= slots - p - 1),
  );
  const hasFirstSpan = new Uint8Array(size);
  for (let first = 0; first < connectivity.length; first += slots) {
    hasFirstSpan[connectivity[first + slots - 1]] = 1;
  }
  const listOf = new Uint8Array(connectivity.length / slots).fill(1);
  for (let e = 0; e < listOf.length; e++) {
    for (let k = e * slots; k < (e + 1) * slots; k++) listOf[e] &= hasFirstSpan[connectivity[k]];
  }
  const corner = slotPairs(slots, (first, second) => (firstSpan[first] | firstSpan[second]) === BOTH);
  return { lists: [slotPairs(slots, () => true), corner], listOf };
}

function findCouplings(connectivity: Int32Array, choice: PairChoice, size: number): Couplings {
  let count = 0;
  for (let e = 0; e < choice.listOf.length; e++) count += choice.lists[choice.listOf[e]].length / 2;
  checkEntries(count);
  const start = new Int32Array(size + 2);
  const later = new Int32Array(count);
  visitPairs(connectivity, choice, start.subarray(2), undefined);
  for (let f = 0; f < size; f++) start[f + 2] += start[f + 1];
  visitPairs(connectivity, choice, start.subarray(1), later);
  return { start, later };
}

/** Advances `next` for the earlier function of each pair, and stores the other one there if `later` is given. */
function visitPairs(
  connectivity: Int32Array,
  { lists, listOf }: PairChoice,
  next: Int32Array,
  later: Int32Array | undefined,
): void {
  const slots = Math.floor(connectivity.length / Math.max(1, listOf.length));
  for (let e = 0, first = 0; e < listOf.length; e++, first += slots) {
    const pairs = lists[listOf[e]];
    for (let k = 0; k < pairs.length; k += 2) {
      const f = connectivity[first + pairs[k]];
      const g = connectivity[first + pairs[k + 1]];
      // The lesser of the two, without a branch to mispredict.
      const earlier = g + ((f - g) & ((f - g) >> 31));
      const at = next[earlier]++;
      if (later) later[at] = f + g - earlier;
    }
  }
}

/** Leaves each neighbour once, and returns how many earlier neighbours each function has. */
function dropRepeats({ start, later }: Couplings, size: number): Int32Array {
  const earlier = new Int32Array(size);
  const seenBy = new Int32Array(size).fill(-1);
  for (let f = 0, k = 0, kept = 0; f < size; f++) {
    seenBy[f] = f;
    for (const end = start[f + 1]; k < end; k++) {
      const g = later[k];
      if (seenBy[g] === f) continue;
      seenBy[g] = f;
      earlier[g]++;
      later[kept++] = g;
    }
    start[f + 1] = kept;
  }
  return earlier;
}

/** Goes through the columns in order, so the rows come out sorted. */
function writeColumns(
  { start, later }: Couplings,
  block: number,
  next: Int32Array,
  column: Int32Array,
): void {
  for (let f = 0; f * block < next.length; f++) {
    for (let own = f * block; own < (f + 1) * block; own++) {
      for (let row = own; row < (f + 1) * block; row++) column[next[row]++] = own;
      for (let c = 0; c < block; c++) {
        for (let k = start[f], end = start[f + 1]; k < end; k++) column[next[later[k] * block + c]++] = own;
      }
    }
  }
}

export function checkEntries(entries: number): void {
  if (entries < 2 ** 31) return;
  throw new TsplineError(
    'limit',
    'The matrix would have over 2^31 entries. Use fewer functions or a lower degree.',
  );
}
