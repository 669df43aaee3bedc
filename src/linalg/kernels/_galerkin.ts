// The rows of Pᵀ·T·P, each found by multiplying a unit vector by one sparse matrix after another (Gustavson's method).
// Four neighbouring rows go together, as the lanes of one vector, since they reach nearly the same indices.
//
// A product is summed in the dense vector `sum`, while a list collects the indices that it reaches, and `seen` has a bit
// for each lane that reaches one. So an entry that cancels keeps its place, which the smoother needs. Both arrays are
// all zeros between products. An item of a sparse vector is an index, its four lanes and their bits.
//
// A table is four addresses: slot, start, index and weight. It is the matrix whose row u is row `slot[u] − 1` of
// the other three, or that of the identity if `slot[u]` is 0.
import { ENTRY, HEADER, indexAt } from './_arrays';

const TABLE: usize = 16;
const LANES: usize = 4;
const SUM: usize = 32;
const ITEM: usize = 40;
const MASK: usize = 36;

let streamEnd: usize = 0;
let least: i32 = 0;
let greatest: i32 = 0;

/** Where the rows of the last `produceRows` end. */
export function rowsEnd(): usize {
  return streamEnd;
}

/** The least and the greatest rank of the unknowns in those rows. */
export function leastRank(): i32 {
  return least;
}

export function greatestRank(): i32 {
  return greatest;
}

/** Adds to a product, and returns the new end of its list. Writing every index, new or not, saves a branch. */
function accumulate(
  index: usize,
  low: v128,
  high: v128,
  mask: u32,
  sum: usize,
  seen: usize,
  listEnd: usize,
): usize {
  const known: u32 = load<u8>(seen + index);
  store<u32>(listEnd, index);
  store<u8>(seen + index, known | mask);
  const at = sum + SUM * index;
  v128.store(at, f64x2.add(v128.load(at), low));
  v128.store(at, f64x2.add(v128.load(at, 16), high), 16);
  return listEnd + 4 * usize(known === 0);
}

/** Adds some entries of a matrix, times the lanes of an item. */
function addEntries(item: usize, table: usize, row: usize, sum: usize, seen: usize, list: usize): usize {
  const low = v128.load(item, 4);
  const high = v128.load(item, 20);
  const mask = load<u32>(item, MASK);
  const index = indexAt(table, 2);
  const weight = indexAt(table, 3);
  for (let n = indexAt(indexAt(table, 1), row), to = indexAt(indexAt(table, 1), row + 1); n < to; n++) {
    const factor = v128.load64_splat(weight + 8 * n);
    list = inline.always(
      accumulate(indexAt(index, n), f64x2.mul(low, factor), f64x2.mul(high, factor), mask, sum, seen, list),
    );
  }
  return list;
}

/**
 * Moves a product into a vector, and returns the vector's end. Given `unknowns`, it turns local numbers into those,
 * and drops the ones that are −1 there.
 */
function collect(
  list: usize,
  listEnd: usize,
  sum: usize,
  seen: usize,
  vector: usize,
  unknowns: usize,
): usize {
  for (; list < listEnd; list += 4) {
    const index: usize = load<u32>(list);
    const unknown = unknowns ? load<i32>(unknowns + 4 * index) : i32(index);
    const at = sum + SUM * index;
    store<i32>(vector, unknown);
    v128.store(vector, v128.load(at), 4);
    v128.store(vector, v128.load(at, 16), 20);
    v128.store(at, f64x2.splat(0));
    v128.store(at, f64x2.splat(0), 16);
    store<u32>(vector, load<u8>(seen + index), MASK);
    store<u8>(seen + index, 0);
    if (unknown >= 0) vector += ITEM;
  }
  return vector;
}

/** Multiplies a vector by a table in place, and returns its new end. */
function timesTable(vector: usize, end: usize, table: usize, sum: usize, seen: usize, list: usize): usize {
  const slot = indexAt(table, 0);
  let listEnd = list;
  let kept = vector;
  for (let item = vector; item < end; item += ITEM) {
    const own = indexAt(slot, load<u32>(item));
    if (own > 0) listEnd = inline.always(addEntries(item, table, own - 1, sum, seen, listEnd));
    else {
      // No other row reaches an unknown that stays as it is.
      v128.store(kept, v128.load(item));
      v128.store(kept, v128.load(item, 16), 16);
      store<u64>(kept, load<u64>(item, 32), 32);
      kept += ITEM;
    }
  }
  return collect(list, listEnd, sum, seen, kept, 0);
}

/** Likewise with the first `core` rows of a part's matrix, as a table of local numbers, and half of its diagonal. */
function timesPart(
  vector: usize,
  end: usize,
  matrix: usize,
  halfDiagonal: usize,
  unknowns: usize,
  core: usize,
  sum: usize,
  seen: usize,
  list: usize,
): usize {
  let listEnd = list;
  for (let item = vector; item < end; item += ITEM) {
    const row = indexAt(indexAt(matrix, 0), load<u32>(item));
    if (row >= core) continue;
    const half = v128.load64_splat(halfDiagonal + 8 * row);
    const low = f64x2.mul(v128.load(item, 4), half);
    listEnd = inline.always(
      accumulate(row, low, f64x2.mul(v128.load(item, 20), half), load<u32>(item, MASK), sum, seen, listEnd),
    );
    listEnd = inline.always(addEntries(item, matrix, row, sum, seen, listEnd));
  }
  return collect(list, listEnd, sum, seen, vector, unknowns);
}

/** Turns a list of unknowns into a vector whose item k is 1 in lane k mod 4. Returns its end. */
function unitVectors(list: usize, count: usize, vector: usize): usize {
  for (let k: usize = 0; k < count; k++, vector += ITEM) {
    store<u32>(vector, indexAt(list, k));
    v128.store(vector, f64x2.splat(0), 4);
    v128.store(vector, f64x2.splat(0), 20);
    store<f64>(vector + 8 * (k % LANES), 1, 4);
    store<u32>(vector, 1 << u32(k % LANES), MASK);
  }
  return vector;
}

/**
 * Lists in `wanted` the coarse unknowns that have a share in the first `core` of `unknowns`, and returns the list's
 * end. `tables` has the `steps` from coarse to fine, the part's matrix, and the transposed steps from fine to coarse.
 */
export function coarseRows(
  tables: usize,
  steps: usize,
  unknowns: usize,
  core: usize,
  sum: usize,
  seen: usize,
  list: usize,
  vector: usize,
  wanted: usize,
): usize {
  let end = unitVectors(unknowns, core, vector);
  for (let k = steps + 1; k <= 2 * steps; k++)
    end = timesTable(vector, end, tables + TABLE * k, sum, seen, list);
  for (; vector < end; vector += ITEM, wanted += 4) store<u32>(wanted, load<u32>(vector));
  return wanted;
}

/** Streams the rows listed from `wanted` to `wantedEnd`, as far as they fit below `limit`. Returns the rest of the list. */
export function produceRows(
  tables: usize,
  steps: usize,
  unknowns: usize,
  core: usize,
  sum: usize,
  seen: usize,
  list: usize,
  vector: usize,
  halfDiagonal: usize,
  rank: usize,
  wanted: usize,
  wantedEnd: usize,
  stream: usize,
  limit: usize,
): usize {
  let lowest = i32.MAX_VALUE;
  let highest = -1;
  while (wanted < wantedEnd) {
    const rows = min(LANES, (wantedEnd - wanted) / 4);
    let end = unitVectors(wanted, rows, vector);
    for (let k: usize = 0; k <= 2 * steps; k++) {
      const table = tables + TABLE * k;
      if (k !== steps) end = timesTable(vector, end, table, sum, seen, list);
      else end = timesPart(vector, end, table, halfDiagonal, unknowns, core, sum, seen, list);
    }
    if (rows * (HEADER + ENTRY * ((end - vector) / ITEM)) > limit - stream) break;
    for (let lane: usize = 0; lane < rows; lane++, wanted += 4) {
      let next = stream + HEADER;
      for (let item = vector; item < end; item += ITEM) {
        store<u32>(next, load<u32>(item));
        store<f64>(next, load<f64>(item + 8 * lane, 4), 4);
        next += ENTRY * usize((load<u32>(item, MASK) >> u32(lane)) & 1);
      }
      store<u32>(stream, load<u32>(wanted));
      store<u32>(stream, (next - stream - HEADER) / ENTRY, 4);
      stream = next;
    }
    // A row's own unknown is among its columns, by way of the diagonal.
    for (let item = vector; item < end; item += ITEM) {
      const own = load<i32>(rank + 4 * load<u32>(item));
      lowest = min(lowest, own);
      highest = max(highest, own);
    }
  }
  streamEnd = stream;
  least = lowest;
  greatest = highest;
  return wanted;
}
