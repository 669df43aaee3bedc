// From row streams to the matrix of a part of a level, which level-matrix.ts describes.
import { addTo, Doubles, ENTRY, HEADER, Ints, indexAt, takeFlags } from './_arrays';

/**
 * Adds the entries off the diagonal that touch one of the first `size` local numbers to the `lengths` of their rows.
 * A neighbour whose `local` number is −1 gets the next one, from `width` on, and is entered in `unknowns`.
 * Returns the new width.
 */
export function countEntries(
  from: usize,
  to: usize,
  local: usize,
  unknowns: usize,
  size: usize,
  width: u32,
  lengths: usize,
): u32 {
  for (let at = from; at < to; ) {
    const row: usize = load<u32>(at);
    const own = indexAt(local, row);
    const end = at + HEADER + ENTRY * load<u32>(at, 4);
    for (at += HEADER; at < end; at += ENTRY) {
      const column: usize = load<u32>(at);
      const other = indexAt(local, column);
      const first = min(own, other);
      if (first >= size) continue;
      store<u32>(lengths + 4 * first, indexAt(lengths, first) + usize(own !== other));
      if (max(own, other) >= size) width = giveNumber(own < size ? column : row, local, unknowns, width);
    }
  }
  return width;
}

function giveNumber(unknown: usize, local: usize, unknowns: usize, width: u32): u32 {
  if (load<i32>(local + 4 * unknown) >= 0) return width;
  store<u32>(local + 4 * unknown, width);
  store<u32>(unknowns + 4 * width, unknown);
  return width + 1;
}

/** Writes each of those entries at the `next` place of its row, or adds it to `halfDiagonal`. */
export function placeEntries(
  from: usize,
  to: usize,
  local: usize,
  size: usize,
  next: usize,
  columns: usize,
  values: usize,
  halfDiagonal: usize,
): void {
  for (let at = from; at < to; ) {
    const own = indexAt(local, load<u32>(at));
    const end = at + HEADER + ENTRY * load<u32>(at, 4);
    for (at += HEADER; at < end; at += ENTRY) {
      const other = indexAt(local, load<u32>(at));
      const row = min(own, other);
      if (row >= size) continue;
      if (other === own) {
        addTo(halfDiagonal + 8 * own, load<f64>(at, 4));
        continue;
      }
      const k = indexAt(next, row);
      store<u32>(next + 4 * row, k + 1);
      store<u32>(columns + 4 * k, own + other - row);
      store<f64>(values + 8 * k, load<f64>(at, 4));
    }
  }
}

/**
 * Sorts each row and sums its duplicates, in place. Returns the number of entries left. A row is spread out in `sum`,
 * with a flag for each column in `seen` and one for every sixteen in `groups`. All three are zero before and after.
 */
export function sortRows(
  size: usize,
  start: usize,
  columns: usize,
  entries: usize,
  sum: usize,
  seen: usize,
  groups: usize,
): usize {
  let from: usize = 0;
  let filled: usize = 0;
  for (let row: usize = 0; row < size; row++) {
    let last: usize = 0;
    for (const to = indexAt(start, row + 1); from < to; from++) {
      const column = indexAt(columns, from);
      addTo(sum + 8 * column, load<f64>(entries + 8 * from));
      store<u8>(seen + column, 255);
      store<u8>(groups + (column >> 4), 255);
      last = max(last, column);
    }
    for (let first = (row >> 4) & ~15; first <= last >> 4; first += 16) {
      for (let outer = takeFlags(groups + first); outer !== 0; outer &= outer - 1) {
        const base = (first + ctz(outer)) << 4;
        for (let inner = takeFlags(seen + base); inner !== 0; inner &= inner - 1, filled++) {
          const column = base + ctz(inner);
          store<u32>(columns + 4 * filled, column);
          store<f64>(entries + 8 * filled, load<f64>(sum + 8 * column));
          store<f64>(sum + 8 * column, 0);
        }
      }
    }
    store<u32>(start + 4 * (row + 1), filled);
  }
  return filled;
}

/** Writes a matrix without neighbours as a lower triangle, which numbers the unknowns backwards. */
export function reverseRows(
  size: i32,
  start: Ints,
  columns: Ints,
  values: Doubles,
  halfDiagonal: Doubles,
  rowStart: Ints,
  column: Ints,
  value: Doubles,
): void {
  rowStart[0] = 0;
  for (let row = 0, at = 0; row < size; row++) {
    const own = size - 1 - row;
    for (let k = start[own + 1] - 1; k >= start[own]; k--) {
      column[at] = size - 1 - columns[k];
      value[at++] = values[k];
    }
    column[at] = row;
    value[at++] = 2 * halfDiagonal[own];
    rowStart[row + 1] = at;
  }
}
