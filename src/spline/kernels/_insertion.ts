// Knot insertion in one direction, for one level at a time.
//
// On an admissible mesh, every function that a new edge or face crosses is a plain tensor-product B-spline of its level.
// So bisection is one-dimensional knot insertion in rows of functions, and needs no search:
//
//     knots       |-------|-------|---o---|-------|       o is the new knot
//     starts     f0      f1      f2   g  f3               g is added after f2, whose first span is halved
//
// A function keeps its number and its first knot. In each row, the functions on a cell are the last degree + 1 that
// start at or before it.
import { findInsertion } from './_host';
import { Knots, List, powerOfHalf } from './_knots';

/**
 * Which of the next level's edges, or faces in a volume, reach a cell: its own, or those of neighbours across repeated
 * lines. It is a set of bits, for the cells that are −1, 0 or 1 away in the first and second direction not halved.
 */
export function reachFrom(first: i32, second: i32): i32 {
  return 1 << (first + 1 + 3 * (second + 1));
}

/** For each of those two directions, the bits of the cells that lie before the cell. Those level with it and after it follow. */
const BEFORE_IN_FIRST = 0b001001001;
const BEFORE_IN_SECOND = 0b000000111;

/** An entry of the cache. From `number` on it is as in univariate/knot-patterns.ts. */
@unmanaged
class Insertion {
  pattern: i32;
  /** The spans that are halved, and the direction above them; 0 in an empty entry. */
  key: i32;
  number: i32;
  kept: i32;
  keptFiner: i32;
  added: i32;
  addedFiner: i32;
}

/** What the current level does to each function. */
@unmanaged
export class Pending {
  /** The number of functions, how many of them are marked, and how many the marks add. */
  size: i32;
  count: i32;
  toAdd: i32;
  /** Bit s is set if span s gains a knot. */
  spans: List<u16>;
  /** The function that this level adds after it, or 0 for none. Function 0 is always one of the initial grid. */
  added: List<i32>;
  /** The function that follows it in its row. */
  next: List<i32>;
  /** The marked functions. */
  touched: List<i32>;
  /** The `insertion` and then the `next` of the level's record. */
  record: List<i32>;
  /** It has 2^`cacheBits` places of 32 bytes. */
  cache: usize;
  cacheBits: i32;
}

let pending = changetype<Pending>(0);
let direction = 0;
/** The knots along the rows and across them. In the plane the second across has degree 0 and no functions. */
let along = changetype<Knots>(0);
let first = changetype<Knots>(0);
let second = changetype<Knots>(0);
/** The distances between a cell's slots in those three directions. */
let step = 0;
let firstStep = 0;
let secondStep = 0;
/** One row's old and new functions, in order. */
const merged = changetype<List<i32>>(memory.data(4 * 33));

export function beginInsertion(given: Pending, knots: List<Knots>, halved: i32): void {
  const inV = knots[0].degree + 1;
  const inW = inV * (knots[1].degree + 1);
  pending = given;
  direction = halved;
  along = knots[halved];
  first = knots[halved === 0 ? 1 : 0];
  second = knots[halved === 2 ? 1 : 2];
  step = halved === 0 ? 1 : halved === 1 ? inV : inW;
  firstStep = halved === 0 ? inV : 1;
  secondStep = halved === 2 ? inV : inW;
  for (let k = 0; k < pending.count; k++) {
    pending.spans[pending.touched[k]] = 0;
    pending.added[pending.touched[k]] = 0;
  }
  pending.count = 0;
  pending.toAdd = 0;
}

/** Those of the reaching edges that hold the anchor of a function in one direction, given the cell's span in it. */
function holdingAnchor(reach: i32, knots: Knots, f: i32, span: i32, before: i32, shift: i32): i32 {
  const pattern = knots.row(knots.pattern[f]);
  const level = before << shift;
  if ((<i32>pattern.anchorAtStart >> span) & 1) return reach & (before | level);
  if ((<i32>pattern.anchorAtEnd >> span) & 1) return reach & (level | (level << shift));
  return (<i32>pattern.anchorIsSpan >> span) & 1 ? reach & level : 0;
}

/** Marks a cell's span in each row of its functions whose anchors the reaching edges cross. */
export function markRows(functions: List<i32>, reach: i32): void {
  for (let b = 0; b <= second.degree; b++) {
    for (let a = 0; a <= first.degree; a++) {
      const row = functions.from(a * firstStep + b * secondStep);
      let crossing = holdingAnchor(reach, first, row[0], first.degree - a, BEFORE_IN_FIRST, 1);
      if (crossing && second.degree > 0)
        crossing = holdingAnchor(crossing, second, row[0], second.degree - b, BEFORE_IN_SECOND, 3);
      if (crossing) markRow(row);
    }
  }
}

function markRow(row: List<i32>): void {
  const degree = along.degree;
  const spans = pending.spans;
  for (let a = 0; a <= degree; a++) {
    const f = row[a * step];
    const before = <i32>spans[f];
    if (before === 0) pending.touched[pending.count++] = f;
    spans[f] = <u16>(before | (1 << (degree - a)));
    if (a < degree) pending.next[f] = row[(a + 1) * step];
    else pending.toAdd += ~before & 1;
  }
}

function insertionOf(pattern: i32, spans: i32): Insertion {
  const key = spans | (direction << 16);
  const place = <u32>((pattern * 0x40001 + key) * 0x9e3779b1) >> (32 - pending.cacheBits);
  const address = pending.cache + 32 * place;
  const entry = changetype<Insertion>(address);
  if (entry.key !== key || entry.pattern !== pattern) {
    entry.key = key;
    entry.pattern = pattern;
    findInsertion(pattern, spans, address + offsetof<Insertion>('number'));
  }
  return entry;
}

/** Inserts the marked knots. Function f becomes the finer one that starts where it does, and a new one may start half a span later. */
export function insert(): void {
  const count = pending.count;
  for (let k = 0; k < count; k++) {
    const f = pending.touched[k];
    const insertion = insertionOf(along.pattern[f], pending.spans[f]);
    const resolution = <i32>along.resolution[f];
    const start = along.start[f];
    pending.record[k] = insertion.number;
    pending.record[count + k] = pending.next[f];
    along.set(f, insertion.kept, resolution + insertion.keptFiner, start);
    if (insertion.added < 0) continue;
    const added = pending.size++;
    along.set(added, insertion.added, resolution + insertion.addedFiner, start + powerOfHalf(resolution + 1));
    first.set(added, first.pattern[f], first.resolution[f], first.start[f]);
    if (second.degree > 0) second.set(added, second.pattern[f], second.resolution[f], second.start[f]);
    pending.added[f] = added;
    pending.added[added] = 0;
    pending.next[added] = 0;
    pending.spans[added] = 0;
  }
}

/** Whether any function on a cell has gained a knot in the cell's middle. */
export function isCut(functions: List<i32>): bool {
  const last = functions.from(along.degree * step);
  for (let b = 0; b <= second.degree; b++)
    for (let a = 0; a <= first.degree; a++)
      if (pending.added[last[a * firstStep + b * secondStep]]) return true;
  return false;
}

/**
 * Writes the functions that now live on the lower and the upper half of a cell. For a cell that stays whole both are
 * the same list, which may be the old one.
 */
export function updateRows(old: List<i32>, lower: List<i32>, upper: List<i32>): void {
  const added = pending.added;
  const stride = step;
  const length = (along.degree + 1) * stride;
  for (let b = 0; b <= second.degree; b++) {
    for (let a = 0; a <= first.degree; a++) {
      const row = a * firstStep + b * secondStep;
      let end = 0;
      let hasChild = 0;
      for (let slot = row; slot < row + length; slot += stride) {
        const child = added[old[slot]];
        merged[end] = old[slot];
        merged[end + 1] = child;
        hasChild = i32(child !== 0);
        end += 1 + hasChild;
      }
      for (let slot = row + length - stride; slot >= row; slot -= stride) {
        end--;
        lower[slot] = merged[end - hasChild];
        upper[slot] = merged[end];
      }
    }
  }
}
