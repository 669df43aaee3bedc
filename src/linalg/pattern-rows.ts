// The rows of a sparsity pattern for a range of functions, in three stages: countPairs, findRows and writeColumns.
// Ranges share no state, so threads can take one each.

import { TsplineError } from '../base/error.ts';
import { sumUp } from '../base/running-sums.ts';
import { indexAt, product } from '../base/tensor-index.ts';

/** Elements that each have the same number of functions. */
export interface ElementTable {
  readonly connectivity: Int32Array;
  /** The number of functions on an element, or the degree of the space. */
  readonly element: number | readonly number[];
  /** The functions whose support is not one box, because they are glued. */
  readonly glued?: Int32Array;
}

/** `listOf` says for each element which pairs of its slots to couple. */
type Table = ElementTable & { readonly listOf: Uint8Array };

/** The functions from `first` up to `end`, with zeroed arrays that carry one stage's result to the next. */
export interface PatternPart {
  readonly tables: readonly Table[];
  readonly size: number;
  /** Unknowns per function. */
  readonly block: number;
  readonly first: number;
  readonly end: number;
  /** `end` + 2 entries. The later neighbours of function f are `later[start[f]]` up to `later[start[f + 1]]`. */
  readonly start: Int32Array;
}

/** The value of `listOf` for an element with no function in the range. Others have a bit for each direction; see `pairList`. */
const NO_PAIRS = 8;

export function slotCount(element: ElementTable['element']): number {
  return typeof element === 'number' ? element : product(element.map((degree) => degree + 1));
}

/** How long `later` must be. */
export function countPairs(part: PatternPart): number {
  const { start } = part;
  for (const table of part.tables) {
    chooseLists(table, part);
    visitPairs(table, part, start.subarray(2), new Int32Array(0));
  }
  const count = sumUp(start);
  checkEntries(count);
  return count;
}

/** Fills `later` with each neighbour once, and puts the length of each of the part's rows in `rowStart[row + 1]`. */
export function findRows(part: PatternPart, later: Int32Array, rowStart: Int32Array): void {
  const { start, first, end, block } = part;
  for (const table of part.tables) visitPairs(table, part, start.subarray(1), later);
  const earlier = new Int32Array(end - first);
  dropRepeats(start, later, first, new Int32Array(end - first).fill(-1), earlier);
  writeLengths(earlier, block, rowStart.subarray(first * block + 1));
}

/** Also counts the earlier neighbours of each function from `first` on. */
function dropRepeats(
  start: Int32Array,
  later: Int32Array,
  first: number,
  seenBy: Int32Array,
  earlier: Int32Array,
): void {
  for (let f = 0, k = 0, kept = 0; f < first + seenBy.length; f++) {
    if (f >= first) seenBy[f - first] = f;
    for (const last = start[f + 1]; k < last; k++) {
      const g = (later[k] - first) | 0;
      if (seenBy[g] === f) continue;
      seenBy[g] = f;
      earlier[g] = (earlier[g] + 1) | 0;
      later[kept++] = (g + first) | 0;
    }
    start[f + 1] = kept;
  }
}

function writeLengths(earlier: Int32Array, block: number, lengths: Int32Array): void {
  for (let f = 0; f < earlier.length; f++) {
    for (let c = 0; c < block; c++) lengths[f * block + c] = earlier[f] * block + c + 1;
  }
}

/** Turns the lengths of all rows into their starts, and returns the number of entries. */
export function sumRowLengths(rowStart: Int32Array): number {
  const entries = sumUp(rowStart);
  checkEntries(entries);
  return entries;
}

/** Goes through the columns in order, so the rows come out sorted. */
export function writeColumns(
  { start, first, end, block }: PatternPart,
  later: Int32Array,
  rowStart: Int32Array,
  column: Int32Array,
): void {
  const firstRow = first * block;
  const next = rowStart.slice(firstRow, end * block);
  for (let f = 0; f < end; f++) {
    for (let own = f * block; own < (f + 1) * block; own++) {
      for (let row = own; f >= first && row < (f + 1) * block; row++) column[next[row - firstRow]++] = own;
      for (let c = -firstRow; c < block - firstRow; c++) {
        for (let k = start[f], last = start[f + 1]; k < last; k++) column[next[later[k] * block + c]++] = own;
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

/** What depends on the degree alone. A list of pairs is made when it is first needed. */
interface Shape {
  /** For each slot, a bit for each direction in which its function has the element in its first span. */
  readonly spans: Uint8Array;
  readonly lists: (Int32Array | undefined)[];
}

const shapes = new Map<string, Shape>();

function shapeOf(element: ElementTable['element']): Shape {
  const known = shapes.get(`${element}`);
  if (known) return known;
  const sizes = typeof element === 'number' ? [] : element.map((degree) => degree + 1);
  const spans = new Uint8Array(slotCount(element)).map((_, slot) =>
    sizes.reduce(
      (bits, size, direction) => bits | (Number(indexAt(sizes, direction, slot) === size - 1) << direction),
      0,
    ),
  );
  const shape = { spans, lists: Array.from({ length: NO_PAIRS }, () => undefined) };
  shapes.set(`${element}`, shape);
  return shape;
}

/**
 * The pairs of slots to couple, two numbers each. Two supports overlap in a box. In each direction, its first element
 * lies in the first span of one of the two functions, so only such pairs are needed. That holds in the `directions` in
 * which no function of the element has an empty first span, as at a repeated knot.
 */
function pairList(first: Uint8Array, directions: number): Int32Array {
  const pairs = [];
  for (let a = 0; a < first.length; a++) {
    for (let b = 0; b < a; b++) if (((first[a] | first[b]) & directions) === directions) pairs.push(a, b);
  }
  return Int32Array.from(pairs);
}

function chooseLists(
  { connectivity, element, glued, listOf }: Table,
  { size, first, end }: PatternPart,
): void {
  const { spans } = shapeOf(element);
  const hasFirstSpan = new Uint8Array(size);
  noteFirstSpans(connectivity, spans, hasFirstSpan);
  for (const f of glued ?? []) hasFirstSpan[f] = 0;
  findCommonSpans(connectivity, spans.length, hasFirstSpan, first, end, listOf);
}

function noteFirstSpans(connectivity: Int32Array, spans: Uint8Array, hasFirstSpan: Uint8Array): void {
  for (let offset = 0; offset < connectivity.length; offset += spans.length) {
    for (let slot = 0; slot < spans.length; slot++) hasFirstSpan[connectivity[offset + slot]] |= spans[slot];
  }
}

function findCommonSpans(
  connectivity: Int32Array,
  slots: number,
  hasFirstSpan: Uint8Array,
  first: number,
  end: number,
  listOf: Uint8Array,
): void {
  for (let e = 0, k = 0; e < listOf.length; e++) {
    let allHaveIt = NO_PAIRS - 1;
    // Negative if a function is in the range.
    let inRange = 0;
    for (const last = k + slots; k < last; k++) {
      const f = connectivity[k];
      allHaveIt &= hasFirstSpan[f];
      inRange |= (first - 1 - f) & (f - end);
    }
    listOf[e] = inRange >= 0 ? NO_PAIRS : allHaveIt;
  }
}

/**
 * For each pair whose later function is in the range, advances `next` for the earlier one. Unless `later` is empty,
 * it stores the later function there.
 */
function visitPairs(
  { connectivity, element, listOf }: Table,
  { first, end }: PatternPart,
  next: Int32Array,
  later: Int32Array,
): void {
  const { spans, lists } = shapeOf(element);
  for (let e = 0; e < listOf.length; e++) {
    if (listOf[e] === NO_PAIRS) continue;
    const pairs = lists[listOf[e]] ?? pairList(spans, listOf[e]);
    lists[listOf[e]] = pairs;
    visitList(connectivity, e * spans.length, pairs, first, end, next, later);
  }
}

function visitList(
  connectivity: Int32Array,
  offset: number,
  pairs: Int32Array,
  first: number,
  end: number,
  next: Int32Array,
  later: Int32Array,
): void {
  for (let k = 0; k < pairs.length; k += 2) {
    const f = connectivity[(offset + pairs[k]) | 0];
    const g = connectivity[(offset + pairs[k + 1]) | 0];
    // The lesser of the two, without a branch to mispredict.
    const earlier = (g + ((f - g) & ((f - g) >> 31))) | 0;
    const other = f ^ g ^ earlier;
    if (other < first || other >= end) continue;
    const at = next[earlier];
    next[earlier] = (at + 1) | 0;
    if (later.length > 0) later[at] = other;
  }
}
