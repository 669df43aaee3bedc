// The kernels of the multifrontal factorisations: here, the passes over all fronts.
// @shared: they take turns with those of the multilevel solver in one memory.
// A factorisation has a lower and an upper triangle, which are the same one for Cholesky's method.
import { Doubles, Ints } from './_arrays';
import { eliminate, eliminateUnsymmetric } from './_elimination';
import { addChild, backward, clearUpdate, forward } from './_front-sums';
import { Analysis, Front } from './_fronts';

export { dissect, enterAxis } from './_dissection';
export { groupEntries, layOut } from './_fronts';
export { backwardError, multiplyWithTerms } from './_residuals';

/**
 * Writes a window of one triangle's values (see _given-rows.ts) to the factors. An entry goes to the other one if its two
 * unknowns change places in the order of elimination. One on the diagonal goes to its own.
 */
export function scatterRows(
  first: i32,
  end: i32,
  rowStart: Ints,
  column: Ints,
  value: Doubles,
  all: Analysis,
  scale: Doubles,
  own: Doubles,
  other: Doubles,
): void {
  const place = all.place;
  const target = all.target;
  for (let row = first; row < end; row++) {
    for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
      const factor = select<Doubles>(own, other, place[row] >= place[column[k]]);
      factor[target[k]] = value[k] * scale[row] * scale[column[k]];
    }
  }
}

// JavaScript fills shared memory one number at a time.
export function clear(address: usize, bytes: usize): void {
  memory.fill(address, 0, bytes);
}

function sumChildren(front: Front, factor: usize, stack: usize): void {
  const update = stack + 8 * front.updateStart;
  clearUpdate(update, front.border);
  for (let c = 0; c < front.children; c++) {
    const child = front.child(c);
    const rows = changetype<usize>(child.parentRows);
    addChild(
      factor + 8 * front.factorStart,
      update,
      front.pivots,
      stack + 8 * child.updateStart,
      rows,
      child.border,
    );
  }
}

/** Factors front s. Returns the place of a pivot that is not positive, or −1. */
export function factorFront(
  all: Analysis,
  s: i32,
  lower: usize,
  lowerStack: usize,
  upper: usize,
  upperStack: usize,
  swaps: usize,
): i32 {
  const front = all.front(s);
  const own = front.factorStart << 3;
  const update = front.updateStart << 3;
  sumChildren(front, lower, lowerStack);
  if (upper === lower) {
    const failed = eliminate(lower + own, lowerStack + update, front.pivots, front.border);
    return failed < 0 ? -1 : front.first + failed;
  }
  sumChildren(front, upper, upperStack);
  eliminateUnsymmetric(
    lower + own,
    lowerStack + update,
    front.pivots,
    front.border,
    upper + own,
    upperStack + update,
    swaps + 4 * front.first,
  );
  return -1;
}

/** Solves for `vector` in place, by way of `x`. Returns whether the result is finite. */
export function substitute(
  all: Analysis,
  lower: usize,
  upper: usize,
  swaps: Ints,
  scale: Doubles,
  vector: Doubles,
  x: Doubles,
  work: usize,
): bool {
  const place = all.place;
  for (let k = 0; k < all.rows; k++) x[place[k]] = vector[k] * scale[k];
  for (let s = 0; s < all.count; s++) {
    const front = all.front(s);
    for (let k = front.first; upper !== lower && k < front.first + front.pivots; k++) {
      const kept = x[k];
      x[k] = x[front.first + swaps[k]];
      x[front.first + swaps[k]] = kept;
    }
    forward(
      lower + 8 * front.factorStart,
      front.first,
      front.pivots,
      changetype<usize>(front.members),
      front.border,
      changetype<usize>(x),
      work,
    );
  }
  for (let s = all.count - 1; s >= 0; s--) {
    const front = all.front(s);
    backward(
      upper + 8 * front.factorStart,
      front.first,
      front.pivots,
      changetype<usize>(front.members),
      front.border,
      changetype<usize>(x),
      work,
    );
  }
  let zero: f64 = 0;
  for (let k = 0; k < all.rows; k++) {
    vector[k] = x[place[k]] * scale[k];
    zero += 0 * vector[k];
  }
  return zero === 0;
}
