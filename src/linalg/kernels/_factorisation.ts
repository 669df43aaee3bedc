// The incomplete Cholesky factorisation without fill, for the smoother of _smoother.ts.
//
// Four rows, a strip, are formed together as the lanes of one vector, since nearly the same earlier rows act on them.
// An earlier row waits in the list of the strip that holds its next column.
import { addTo, Ints, indexAt } from './_arrays';
import { offsetOf, Smoother } from './_smoother';

/** Safe pivots start this much above 1, more than rounding to single precision can take from an eigenvalue. */
const SAFE_SHIFT: f64 = 1e-6;

/** Smaller entries count as zero. Their products would be subnormal, which is slow. */
const NEGLIGIBLE: f32 = 1e-18;

/**
 * Scales a matrix and rounds its `values` to single precision, which may be in place. An inactive unknown borrows the
 * scale of a neighbour. Returns false if a diagonal entry is not positive.
 */
export function toSingle(smoother: Smoother, values: usize): bool {
  const size = smoother.size;
  const start = smoother.start;
  const columns = smoother.columns;
  const entries = smoother.entries;
  const scale = smoother.scale;
  for (let row: usize = 0; row < size; row++) {
    const half = load<f64>(smoother.pivots + 8 * row);
    if (!(half > 0)) return false;
    store<f64>(scale + 8 * row, 1 / sqrt(2 * half));
  }
  memory.fill(scale + 8 * size, 0, 8 * (smoother.width - size));
  for (let row: usize = 0; row < size; row++) {
    const own = load<f64>(scale + 8 * row);
    for (let k = indexAt(start, row), to = indexAt(start, row + 1); k < to; k++) {
      const other = scale + 8 * indexAt(columns, k);
      if (load<f64>(other) === 0) store<f64>(other, own);
      store<f32>(entries + 4 * k, f32(load<f64>(values + 8 * k) * own * load<f64>(other)));
    }
  }
  return true;
}

/** Adds the size of each sum of a lane that a range of entries reaches to its column's pivot. Returns their total. */
function compensateFor(smoother: Smoother, from: usize, to: usize, row: usize, sums: usize): f64 {
  let total: f64 = 0;
  for (let at = from; at < to; at += 4) {
    const column: usize = load<u32>(smoother.columns + at);
    if (column <= row || column >= smoother.size) continue;
    const sum = sums + 16 * column + 4 * (row & 3);
    const dropped = f64(abs(load<f32>(sum)));
    addTo(smoother.pivots + 8 * column, dropped);
    store<f32>(sum, 0);
    total += dropped;
  }
  return total;
}

/** Subtracts what row k, from its entry `from` on, takes from the rows of a strip. Returns its first entry after the strip. */
function eliminate(smoother: Smoother, k: usize, from: usize, strip: usize, sums: usize): usize {
  const columns = smoother.columns;
  const factor = smoother.factor;
  const end = offsetOf(smoother.start, k + 1);
  let lanes = f32x4.splat(0);
  let rest = from;
  for (; rest < end && load<u32>(columns + rest) >> 2 === strip; rest += 4) {
    const isOwn = i32x4.eq(i32x4.splat(load<i32>(columns + rest) & 3), i32x4(0, 1, 2, 3));
    lanes = v128.or(lanes, v128.and(isOwn, v128.load32_splat(factor + rest)));
  }
  if (rest === from) return rest;
  lanes = f32x4.mul(lanes, f32x4.splat(f32(load<f64>(smoother.pivots + 8 * k))));
  for (let at = from; at < end; at += 4) {
    const sum = sums + 16 * load<u32>(columns + at);
    v128.store(sum, f32x4.sub(v128.load(sum), f32x4.mul(lanes, v128.load32_splat(factor + at))));
  }
  return rest;
}

/** Moves a row's lane of the sums, with its entries of the matrix, into the factor. Only dropped sums are left. */
function takeRow(smoother: Smoother, from: usize, to: usize, lane: usize): void {
  const size = smoother.size;
  const columns = smoother.columns;
  const entries = smoother.entries;
  const factor = smoother.factor;
  for (let at = from; at < to; at += 4) {
    const column: usize = load<u32>(columns + at);
    const entry = load<f32>(entries + at) + load<f32>(lane + 16 * column);
    store<f32>(factor + at, column >= size || abs(entry) < NEGLIGIBLE ? 0 : entry);
    store<f32>(lane + 16 * column, 0);
  }
}

function factoriseStrip(smoother: Smoother, strip: usize, compensate: bool, links: usize): bool {
  const size = smoother.size;
  const start = smoother.start;
  const columns = smoother.columns;
  const factor = smoother.factor;
  const sums = smoother.x;
  // For each row, the next that waits with it and where its remaining entries start; for each strip, the first that waits.
  const following = changetype<Ints>(links);
  const remaining = changetype<Ints>(links + 4 * size);
  const waiting = changetype<Ints>(links + 8 * size);
  const first = strip << 2;
  const end = min(first + 4, size);
  for (let row = first; row < end; row++) v128.store(sums + 16 * row, f32x4.splat(0));
  for (let at = offsetOf(start, first), to = offsetOf(start, end); at < to; at += 4)
    v128.store(sums + 16 * load<u32>(columns + at), f32x4.splat(0));
  let acting = waiting[i32(strip)];
  for (let k = acting; k >= 0; k = following[k])
    remaining[k] = i32(eliminate(smoother, k, remaining[k], strip, sums));
  for (let row = first; row < end; row++) {
    let pivot = load<f64>(smoother.pivots + 8 * row) + f64(load<f32>(sums + 16 * row + 4 * (row & 3)));
    const from = offsetOf(start, row);
    const to = offsetOf(start, row + 1);
    takeRow(smoother, from, to, sums + 4 * (row & 3));
    for (let k = acting; compensate && k >= 0; k = following[k]) {
      // The three entries before the remaining ones may lie in the strip, after the row.
      const since = max<usize>(offsetOf(start, k) + 12, remaining[k]) - 12;
      pivot += compensateFor(smoother, since, offsetOf(start, k + 1), row, sums);
    }
    if (!(pivot > 0)) return false;
    store<f64>(smoother.pivots + 8 * row, pivot);
    const reciprocal = f32(1 / pivot);
    for (let at = factor + from; at < factor + to; at += 4) store<f32>(at, load<f32>(at) * reciprocal);
    remaining[i32(row)] = i32(eliminate(smoother, row, from, strip, sums));
    following[i32(row)] = acting;
    acting = i32(row);
  }
  while (acting >= 0) {
    const k = acting;
    acting = following[k];
    const column: usize =
      usize(remaining[k]) < offsetOf(start, k + 1) ? load<u32>(columns + remaining[k]) : size;
    if (column >= size) continue;
    following[k] = waiting[i32(column >> 2)];
    waiting[i32(column >> 2)] = k;
  }
  return true;
}

/**
 * Returns false at a pivot that is not positive. `links` has room for 9 bytes a row, and 4 more.
 * With `compensate`, the size of each dropped entry goes to its two pivots. The factors then bound the matrix
 * from above (Ajiz and Jennings), so nothing can break down or diverge.
 */
export function factorise(smoother: Smoother, compensate: bool, links: usize): bool {
  const size = smoother.size;
  if (compensate) memory.fill(smoother.x, 0, 16 * smoother.width);
  memory.fill(links + 8 * size, 255, size + 4);
  for (let row: usize = 0; row < size; row++)
    store<f64>(smoother.pivots + 8 * row, compensate ? 1 + SAFE_SHIFT : 1);
  for (let strip: usize = 0; strip << 2 < size; strip++)
    if (!factoriseStrip(smoother, strip, compensate, links)) return false;
  return true;
}
