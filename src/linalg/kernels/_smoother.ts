// Kernels of the incomplete Cholesky smoother.
//
// A part has `size` active unknowns, followed by its neighbours, which count as inactive. Its matrix has a unit diagonal; row i
// holds, in single precision, the entries right of the diagonal. In the factorisation Uᵀ·D·U, U shares that
// pattern, with zeros for the inactive columns. Vectors are in double precision.
import { addTo, indexAt } from './_arrays';

/** The record of a smoother. After its size and width it holds addresses. */
@unmanaged
export class Smoother {
  size: usize;
  width: usize;
  start: usize;
  columns: usize;
  entries: usize;
  factor: usize;
  /** Half of the matrix's diagonal at first, and then D. */
  pivots: usize;
  unknowns: usize;
  /** Gives the matrix a unit diagonal, so that single precision has range enough. */
  scale: usize;
  /** Between the two smoothings of a cycle, the first one's correction and what it left of the residual. `b` follows `x`. */
  x: usize;
  b: usize;
}

/** Where a row starts in the arrays of columns and entries, in bytes. */
export function offsetOf(start: usize, row: usize): usize {
  return indexAt(start, row) << 2;
}

// The inner loops take four entries at a time, as two pairs, and then the rest one by one.

function pairAt(entries: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(entries));
}

function loadPair(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

/** Adds a pair of numbers at two different addresses. */
function addPair(first: usize, second: usize, pair: v128): void {
  const sum = f64x2.add(inline.always(loadPair(first, second)), pair);
  v128.store64_lane(first, sum, 0);
  v128.store64_lane(second, sum, 1);
}

/** The sum of entry times x[column], over a range of entries given in bytes. */
function gather(columns: usize, entries: usize, from: usize, to: usize, x: usize): f64 {
  let sums = f64x2.splat(0);
  // The nearest columns, which the rows just before have written, come last.
  for (; to >= from + 16; to -= 16) {
    const at = columns + to - 16;
    const low = loadPair(x + 8 * load<u32>(at), x + 8 * load<u32>(at, 4));
    const high = loadPair(x + 8 * load<u32>(at, 8), x + 8 * load<u32>(at, 12));
    sums = f64x2.add(
      sums,
      f64x2.add(f64x2.mul(high, pairAt(entries + to - 8)), f64x2.mul(low, pairAt(entries + to - 16))),
    );
  }
  let sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  for (; to > from; to -= 4)
    sum += f64(load<f32>(entries + to - 4)) * load<f64>(x + 8 * load<u32>(columns + to - 4));
  return sum;
}

/** x[column] += entry times `multiplier`, over a range of entries given in bytes. */
function scatter(columns: usize, entries: usize, from: usize, to: usize, multiplier: f64, x: usize): void {
  const factor = f64x2.splat(multiplier);
  let at = from;
  for (; at + 16 <= to; at += 16) {
    const own = columns + at;
    inline.always(
      addPair(x + 8 * load<u32>(own), x + 8 * load<u32>(own, 4), f64x2.mul(factor, pairAt(entries + at))),
    );
    inline.always(
      addPair(
        x + 8 * load<u32>(own, 8),
        x + 8 * load<u32>(own, 12),
        f64x2.mul(factor, pairAt(entries + at + 8)),
      ),
    );
  }
  for (; at < to; at += 4) {
    addTo(x + 8 * load<u32>(columns + at), multiplier * f64(load<f32>(entries + at)));
  }
}

/** x = (Uᵀ·D·U)⁻¹·x on the active unknowns. */
function substitute(smoother: Smoother, x: usize): void {
  const size = smoother.size;
  const start = smoother.start;
  const columns = smoother.columns;
  const factor = smoother.factor;
  const pivots = smoother.pivots;
  for (let row: usize = 0; row < size; row++) {
    inline.always(
      scatter(columns, factor, offsetOf(start, row), offsetOf(start, row + 1), -load<f64>(x + 8 * row), x),
    );
  }
  for (let row = size; row-- > 0; ) {
    const known = inline.always(gather(columns, factor, offsetOf(start, row), offsetOf(start, row + 1), x));
    store<f64>(x + 8 * row, load<f64>(x + 8 * row) / load<f64>(pivots + 8 * row) - known);
  }
}

/** b −= A·x, leaving out the entries between two inactive unknowns. */
function subtractProduct(smoother: Smoother, x: usize, b: usize): void {
  const size = smoother.size;
  const start = smoother.start;
  const columns = smoother.columns;
  const entries = smoother.entries;
  for (let row: usize = 0; row < size; row++) {
    const own = load<f64>(x + 8 * row);
    const to = offsetOf(start, row + 1);
    const factor = f64x2.splat(-own);
    let sums = f64x2.splat(0);
    let at = offsetOf(start, row);
    for (; at + 8 <= to; at += 8) {
      const first: usize = 8 * load<u32>(columns + at);
      const second: usize = 8 * load<u32>(columns + at, 4);
      const pair = pairAt(entries + at);
      sums = f64x2.add(sums, f64x2.mul(pair, loadPair(x + first, x + second)));
      inline.always(addPair(b + first, b + second, f64x2.mul(pair, factor)));
    }
    let sum = own + f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
    if (at < to) {
      const last: usize = 8 * load<u32>(columns + at);
      sum += f64(load<f32>(entries + at)) * load<f64>(x + last);
      addTo(b + last, -own * f64(load<f32>(entries + at)));
    }
    addTo(b + 8 * row, -sum);
  }
}

/** Smooths from zero, and updates the residual. The correction is kept for `smoothUp`. */
export function smoothDown(smoother: Smoother, residual: usize): void {
  const width = smoother.width;
  const unknowns = smoother.unknowns;
  const scale = smoother.scale;
  const x = smoother.x;
  const b = smoother.b;
  for (let k: usize = 0; k < width; k++) {
    store<f64>(b + 8 * k, load<f64>(residual + 8 * indexAt(unknowns, k)) * load<f64>(scale + 8 * k));
  }
  memory.copy(x, b, 8 * smoother.size);
  memory.fill(x + 8 * smoother.size, 0, 8 * (width - smoother.size));
  substitute(smoother, x);
  subtractProduct(smoother, x, b);
  for (let k: usize = 0; k < width; k++) {
    store<f64>(residual + 8 * indexAt(unknowns, k), load<f64>(b + 8 * k) / load<f64>(scale + 8 * k));
  }
}

/** Given the corrections that were made after `smoothDown`, adds that one's and smooths once more. */
export function smoothUp(smoother: Smoother, solution: usize, spare: usize): void {
  const unknowns = smoother.unknowns;
  const scale = smoother.scale;
  const x = smoother.x;
  const b = smoother.b;
  for (let k: usize = 0, width = smoother.width; k < width; k++) {
    store<f64>(spare + 8 * k, load<f64>(solution + 8 * indexAt(unknowns, k)) / load<f64>(scale + 8 * k));
  }
  subtractProduct(smoother, spare, b);
  memory.fill(b + 8 * smoother.size, 0, 8 * (smoother.width - smoother.size));
  substitute(smoother, b);
  for (let k: usize = 0, size = smoother.size; k < size; k++) {
    const correction = load<f64>(x + 8 * k) + load<f64>(b + 8 * k);
    addTo(solution + 8 * indexAt(unknowns, k), correction * load<f64>(scale + 8 * k));
  }
}
