// The steps between nested spaces. Each is a sparse matrix (start, index, weight) with a row for each replaced unknown.
import { Bytes, Doubles, Ints, indexAt } from './_arrays';

/**
 * Turns a step between functions into one between the free unknowns, which may be in place if `block` is 1. A coarse
 * unknown that has a share in a fixed fine one gets an empty row. Returns the number of entries.
 */
export function freeRows(
  changedCount: i32,
  addedCount: i32,
  changed: Ints,
  added: Ints,
  start: Ints,
  fine: Ints,
  weight: Doubles,
  block: i32,
  fixed: Bytes,
  replaced: Ints,
  newStart: Ints,
  newIndex: Ints,
  newWeight: Doubles,
): i32 {
  let entries = 0;
  newStart[0] = 0;
  for (let k = 0, row = 0; k < changedCount + addedCount; k++) {
    const isChanged = k < changedCount;
    for (let c = 0; c < block; c++) {
      let isFixed: u8 = 0;
      let end = entries;
      for (let n = isChanged ? start[k] : 0, last = isChanged ? start[k + 1] : 0; n < last; n++) {
        if (weight[n] === 0) continue;
        const unknown = fine[n] * block + c;
        isFixed |= fixed[unknown];
        newIndex[end] = unknown;
        newWeight[end++] = weight[n];
      }
      if (!isFixed) entries = end;
      replaced[row++] = (isChanged ? changed[k] : added[k - changedCount]) * block + c;
      newStart[row] = entries;
    }
  }
  return entries;
}

/** Takes the flags of the unknowns that are fixed or not there from a step's fine level to its coarse one. */
export function markAbsent(replaced: Ints, rows: i32, start: Ints, absent: Bytes): void {
  for (let k = 0; k < rows; k++) absent[replaced[k]] = u8(start[k] === start[k + 1]);
}

/** `slot` gives the row of each replaced unknown, plus one. The result's `next` starts as `rows` + 2 zeros. */
export function transpose(
  slot: usize,
  start: usize,
  index: usize,
  weight: usize,
  next: usize,
  newIndex: usize,
  newWeight: usize,
  replaced: usize,
  rows: usize,
): void {
  for (let n: usize = 0, entries = indexAt(start, rows); n < entries; n++) {
    const length = next + 4 * (indexAt(slot, indexAt(index, n)) + 1);
    store<u32>(length, load<u32>(length) + 1);
  }
  for (let k: usize = 0; k < rows; k++)
    store<u32>(next + 4 * k, indexAt(next, k + 2) + indexAt(next, k + 1), 8);
  for (let k: usize = 0; k < rows; k++) {
    for (let n = indexAt(start, k), to = indexAt(start, k + 1); n < to; n++) {
      const row = indexAt(slot, indexAt(index, n));
      const at = indexAt(next, row);
      store<u32>(next + 4 * row, at + 1);
      store<u32>(newIndex + 4 * at, indexAt(replaced, k));
      store<f64>(newWeight + 8 * at, load<f64>(weight + 8 * n));
    }
  }
}

/** The products of some rows with x. */
export function gatherRows(
  first: usize,
  end: usize,
  start: usize,
  index: usize,
  weight: usize,
  x: usize,
  products: usize,
): void {
  for (let k = first; k < end; k++) {
    let sum: f64 = 0;
    for (let n = indexAt(start, k), to = indexAt(start, k + 1); n < to; n++) {
      sum += load<f64>(weight + 8 * n) * load<f64>(x + 8 * indexAt(index, n));
    }
    store<f64>(products + 8 * k, sum);
  }
}

export function putBack(first: usize, end: usize, replaced: usize, products: usize, x: usize): void {
  for (let k = first; k < end; k++) store<f64>(x + 8 * indexAt(replaced, k), load<f64>(products + 8 * k));
}

export function pickOut(count: i32, list: Ints, x: Doubles, picked: Doubles): void {
  for (let k = 0; k < count; k++) picked[k] = x[list[k]];
}
