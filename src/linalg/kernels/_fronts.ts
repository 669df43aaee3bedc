// The symbolic phase of the multifrontal factorisations. _tiles.ts describes the storage.
import { Bytes, Ints, takeFlags } from './_arrays';

/** One node of the dissection tree, which eliminates the unknowns from `first` to `first + pivots` in the new order. */
@unmanaged
export class Front {
  first: i32;
  pivots: i32;
  /** The later unknowns that the pivots are coupled to, increasing. Their rows in the parent's front follow. */
  members: Ints;
  border: i32;
  /** Zero or two. */
  children: i32;
  /** The first front of its subtree. */
  subtree: usize;
  /** Where its columns start in the factor and its update matrix on the stack, in doubles. */
  factorStart: usize;
  updateStart: usize;

  /** The second child comes just before its parent, and the first just before the second one's subtree. */
  child(which: i32): Front {
    const second = changetype<Front>(changetype<usize>(this) - offsetof<Front>());
    return which ? second : changetype<Front>(second.subtree - offsetof<Front>());
  }

  get parentRows(): Ints {
    return changetype<Ints>(changetype<usize>(this.members) + 4 * this.border);
  }
}

/** What the symbolic phase finds and works on. The sizes are in doubles, and may exceed what the memory holds. */
@unmanaged
export class Analysis {
  factorSize: f64;
  stackSize: f64;
  /** The most rows of a front, with padding. */
  widest: f64;
  /** Children first. */
  fronts: usize;
  count: i32;
  rows: i32;
  /** The place of each unknown in the order of elimination. */
  place: Ints;
  /** Where each entry of the matrix lies in the factor, in doubles. */
  target: Ints;
  /** The entries by the front that eliminates the earlier of their two unknowns, and the later unknown of each. */
  entryStart: Ints;
  source: Ints;
  later: Ints;
  /** The front of each place at first, and then its row in the latest front. */
  rowOf: Ints;
  /** Zeros, for a flag for each place and one for every sixteen. */
  seen: Bytes;
  groups: Bytes;

  front(s: i32): Front {
    return changetype<Front>(this.fronts + offsetof<Front>() * s);
  }
}

function padded(count: i32): i32 {
  return (count + 3) & ~3;
}

/** Where a row starts in a lower trapezoid of 4x4 tiles that is `columns` wide, in doubles. */
function rowOffset(row: i32, columns: i32): i64 {
  const top = i64(row & ~3);
  const triangle = min<i64>(top, columns);
  return ((triangle * (triangle + 4)) >> 1) + (top - triangle) * columns + (row & 3);
}

/** Numbers the unknowns by a dissection and groups the entries. It leaves the earlier unknown of each in `target`. */
export function groupEntries(
  all: Analysis,
  order: Ints,
  start: Ints,
  block: i32,
  rowStart: Ints,
  column: Ints,
): void {
  const place = all.place;
  const frontOf = all.rowOf;
  const next = all.entryStart;
  const earlier = all.target;
  for (let s = 0; s < all.count; s++) {
    const front = all.front(s);
    front.first = start[s] * block;
    front.pivots = (start[s + 1] - start[s]) * block;
    for (let k = front.first; k < front.first + front.pivots; k++) {
      place[order[k / block] * block + (k % block)] = k;
      frontOf[k] = s;
    }
  }
  memory.fill(changetype<usize>(next), 0, 4 * (all.count + 2));
  for (let row = 0; row < all.rows; row++) {
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      earlier[k] = min(place[row], place[column[k]]);
      next[frontOf[earlier[k]] + 2] += 1;
    }
  }
  for (let s = 0; s < all.count; s++) next[s + 2] += next[s + 1];
  for (let row = 0; row < all.rows; row++) {
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      const s = frontOf[earlier[k]] + 1;
      const at = next[s];
      next[s] = at + 1;
      all.source[at] = k;
      all.later[at] = max(place[row], place[column[k]]);
    }
  }
}

function flag(all: Analysis, unknowns: Ints, from: i32, to: i32): void {
  const seen = all.seen;
  const groups = all.groups;
  for (let k = from; k < to; k++) {
    const unknown = unknowns[k];
    seen[unknown] = 255;
    groups[unknown >> 4] = 255;
  }
}

/** A front's border joins its pivots' neighbours and its children's borders. */
function findBorder(all: Analysis, s: i32): void {
  const front = all.front(s);
  const rowOf = all.rowOf;
  flag(all, all.later, all.entryStart[s], all.entryStart[s + 1]);
  for (let c = 0; c < front.children; c++) flag(all, front.child(c).members, 0, front.child(c).border);
  let border = 0;
  for (let first = (front.first >> 4) & ~15; first <= all.rows >> 4; first += 16) {
    for (let outer = takeFlags(changetype<usize>(all.groups) + first); outer !== 0; outer &= outer - 1) {
      const base = (first + ctz(outer)) << 4;
      for (let inner = takeFlags(changetype<usize>(all.seen) + base); inner !== 0; inner &= inner - 1) {
        const unknown = base + ctz(inner);
        if (unknown < front.first + front.pivots) continue;
        rowOf[unknown] = padded(front.pivots) + border;
        front.members[border++] = unknown;
      }
    }
  }
  front.border = border;
  for (let k = 0; k < front.pivots; k++) rowOf[front.first + k] = k;
  for (let c = 0; c < front.children; c++) {
    const child = front.child(c);
    for (let k = 0; k < child.border; k++) child.parentRows[k] = rowOf[child.members[k]];
  }
}

/** Turns the earlier unknown of each of a front's entries, in `target`, into the entry's place in the factor. */
function aimEntries(all: Analysis, s: i32): void {
  const front = all.front(s);
  const columns = padded(front.pivots);
  for (let at = all.entryStart[s], end = all.entryStart[s + 1]; at < end; at++) {
    const k = all.source[at];
    const row = all.rowOf[all.later[at]];
    const offset = i32(inline.always(rowOffset(row, columns)));
    all.target[k] = i32(front.factorStart) + offset + 4 * (all.target[k] - front.first);
  }
}

/** Finds the rows of every front and lays out the factor. Returns where the borders end, or 0 if `limit` is too low. */
export function layOut(all: Analysis, children: Bytes, limit: usize): usize {
  let end = changetype<usize>(all.front(all.count));
  for (let s = 0; s < all.count; s++) {
    if (end + 8 * all.rows > limit) return 0;
    const front = all.front(s);
    front.children = children[s];
    front.subtree = front.children ? front.child(0).subtree : changetype<usize>(front);
    front.members = changetype<Ints>(end);
    front.factorStart = usize(i64(all.factorSize));
    findBorder(all, s);
    aimEntries(all, s);
    end += 8 * front.border;
    const rows = padded(front.pivots) + padded(front.border);
    all.factorSize += f64(rowOffset(rows, padded(front.pivots)));
    all.widest = max(all.widest, f64(rows));
  }
  const root = all.front(all.count - 1);
  // The first visit finds the room, from whose end the second one places the odd depths.
  for (let visit = 0; visit < 2; visit++) stackUpdates(all, root, false, 0, 0);
  return end;
}

function updateSize(front: Front): i64 {
  return rowOffset(padded(front.border), padded(front.border));
}

/**
 * Places the update matrices, given the heights of a front's own stack and of the other. Fronts of even and odd depth
 * use stacks that grow towards each other, so a front is built in its final place while its children are still there.
 */
function stackUpdates(all: Analysis, front: Front, isOdd: bool, own: i64, other: i64): void {
  if (front.children) {
    const first = front.child(0);
    const last = front.child(1);
    stackUpdates(all, first, !isOdd, other, own);
    stackUpdates(all, last, !isOdd, other + updateSize(first), own);
    other += updateSize(first) + updateSize(last);
  }
  all.stackSize = max(all.stackSize, f64(own + updateSize(front) + other));
  front.updateStart = usize(isOdd ? i64(all.stackSize) - own - updateSize(front) : own);
}
