// The sums over one front: adding a child to it, and substituting.
import { indexAt } from './_arrays';
import { COLUMN, entryAt, lessProduct, stripAt, TILE, tilesFor } from './_tiles';

export function clearUpdate(update: usize, border: usize): void {
  memory.fill(update, 0, stripAt(0, tilesFor(border), border));
}

function addTo(target: usize, source: usize): void {
  store<f64>(target, load<f64>(target) + load<f64>(source));
}

/** The address of a row's first entry in a trapezoid. */
function rowStart(base: usize, row: usize, width: usize): usize {
  return stripAt(base, row >> 2, width) + (row & 3) * 8;
}

/**
 * Adds columns `from` to `to` of a child's update matrix into a trapezoid of the parent,
 * whose first row and column is number `origin` of the parent's front.
 */
function addColumns(
  base: usize,
  width: usize,
  origin: usize,
  child: usize,
  rows: usize,
  size: usize,
  from: usize,
  to: usize,
): void {
  const shifted = base - origin * COLUMN;
  for (let top = from & ~3; top < size; top += 4) {
    const strip = stripAt(child, top >> 2, size);
    let j = from;
    if (top + 4 <= size && top > from) {
      const row0 = rowStart(shifted, indexAt(rows, top) - origin, width);
      const row1 = rowStart(shifted, indexAt(rows, top + 1) - origin, width);
      const row2 = rowStart(shifted, indexAt(rows, top + 2) - origin, width);
      const row3 = rowStart(shifted, indexAt(rows, top + 3) - origin, width);
      for (const end = min(to, top + 1); j < end; j++) {
        const column = indexAt(rows, j) * COLUMN;
        const source = strip + j * COLUMN;
        addTo(row0 + column, source);
        addTo(row1 + column, source + 8);
        addTo(row2 + column, source + 16);
        addTo(row3 + column, source + 24);
      }
    }
    if (j >= to) continue;
    for (let i = max(top, j); i < min(top + 4, size); i++) {
      const row = rowStart(shifted, indexAt(rows, i) - origin, width);
      for (let k = j; k < min(to, i + 1); k++)
        addTo(row + indexAt(rows, k) * COLUMN, entryAt(strip, i - top, k));
    }
  }
}

/** Adds a child's update matrix, whose `size` rows are the front's rows listed at `rows`. */
export function addChild(
  factor: usize,
  update: usize,
  pivots: usize,
  child: usize,
  rows: usize,
  size: usize,
): void {
  const width = tilesFor(pivots);
  let split: usize = 0;
  while (split < size && indexAt(rows, split) < pivots) split++;
  addColumns(factor, width, 0, child, rows, size, 0, split);
  addColumns(update, usize.MAX_VALUE, 4 * width, child, rows, size, split, size);
}

/** Copies a front's part of the vector x into `work`, padded like the front. */
function gather(work: usize, x: usize, first: usize, pivots: usize, members: usize, border: usize): void {
  const rest = work + tilesFor(pivots) * COLUMN;
  for (let at = work; at < rest + tilesFor(border) * COLUMN; at += 16) v128.store(at, f64x2.splat(0));
  for (let k: usize = 0; k < pivots; k++) store<f64>(work + 8 * k, load<f64>(x + 8 * (first + k)));
  for (let k: usize = 0; k < border; k++) store<f64>(rest + 8 * k, load<f64>(x + 8 * indexAt(members, k)));
}

/** One front's share of x = L⁻¹x. */
export function forward(
  factor: usize,
  first: usize,
  pivots: usize,
  members: usize,
  border: usize,
  x: usize,
  work: usize,
): void {
  gather(work, x, first, pivots, members, border);
  const width = tilesFor(pivots);
  for (let i: usize = 0; i < width + tilesFor(border); i++) {
    const own = work + i * COLUMN;
    let column = stripAt(factor, i, width);
    let upper = v128.load(own);
    let lower = v128.load(own, 16);
    for (let known = work, end = work + min(i, width) * COLUMN; known < end; known += 8, column += COLUMN) {
      upper = lessProduct(upper, v128.load(column), v128.load64_splat(known));
      lower = lessProduct(lower, v128.load(column, 16), v128.load64_splat(known));
    }
    v128.store(own, upper);
    v128.store(own, lower, 16);
    if (i >= width) continue;
    for (let row: usize = 0; row < 4; row++) {
      let entry = load<f64>(own + 8 * row);
      for (let k: usize = 0; k < row; k++)
        entry -= load<f64>(entryAt(column, row, k)) * load<f64>(own + 8 * k);
      store<f64>(own + 8 * row, entry * load<f64>(entryAt(column, row, row)));
    }
  }
  for (let k: usize = 0; k < pivots; k++) store<f64>(x + 8 * (first + k), load<f64>(work + 8 * k));
  const rest = work + width * COLUMN;
  for (let k: usize = 0; k < border; k++) store<f64>(x + 8 * indexAt(members, k), load<f64>(rest + 8 * k));
}

/** One front's share of x = L⁻ᵀx. */
export function backward(
  factor: usize,
  first: usize,
  pivots: usize,
  members: usize,
  border: usize,
  x: usize,
  work: usize,
): void {
  gather(work, x, first, pivots, members, border);
  const width = tilesFor(pivots);
  for (let i = width + tilesFor(border); i-- > 0; ) {
    const own = work + i * COLUMN;
    let column = stripAt(factor, i, width);
    for (let row: usize = i < width ? 4 : 0; row-- > 0; ) {
      const tile = column + i * TILE;
      let entry = load<f64>(own + 8 * row);
      for (let k = row + 1; k < 4; k++) entry -= load<f64>(entryAt(tile, k, row)) * load<f64>(own + 8 * k);
      store<f64>(own + 8 * row, entry * load<f64>(entryAt(tile, row, row)));
    }
    const upper = v128.load(own);
    const lower = v128.load(own, 16);
    for (let pair = work, end = work + min(i, width) * COLUMN; pair < end; pair += 16, column += 2 * COLUMN) {
      const a = f64x2.add(f64x2.mul(v128.load(column), upper), f64x2.mul(v128.load(column, 16), lower));
      const b = f64x2.add(f64x2.mul(v128.load(column, 32), upper), f64x2.mul(v128.load(column, 48), lower));
      const sums = f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
      v128.store(pair, f64x2.sub(v128.load(pair), sums));
    }
  }
  for (let k: usize = 0; k < pivots; k++) store<f64>(x + 8 * (first + k), load<f64>(work + 8 * k));
}
