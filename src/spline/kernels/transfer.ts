// The rows of the transfer in space/transfer.ts, for one block of the fine functions.
import { blossom, KNOT_BYTES, Knots, List, powerOfHalf } from './_knots';

/** Pairs of B-splines whose resolutions differ by less than this recur often, so their weights are cached. */
const CACHED_GAPS = 4;
/** A bound on the distance between the first knots of such a pair, in half spans of the fine B-spline. */
const CACHED_OFFSETS = 256;

const coarseKnots = changetype<List<f64>>(memory.data(KNOT_BYTES));
const fineKnots = changetype<List<f64>>(memory.data(KNOT_BYTES));

/** The coefficients of fine B-splines in coarse ones. */
@unmanaged
class Direction {
  coarse: Knots;
  fine: Knots;
  coarsePatterns: i32;
  /** The coarse pattern that equals each fine one, or −1. */
  twins: List<i32>;
  /** The number of initial spans, and their lengths in parameters. */
  spans: i32;
  lengths: List<f64>;
  /** A key and its weight in each of 2^`cacheBits` places. */
  cache: List<f64>;
  cacheBits: i32;

  /** Whether a coarse function and a fine one have the same knots. */
  areEqual(f: i32, g: i32): bool {
    return (
      this.coarse.pattern[f] === this.twins[this.fine.pattern[g]] &&
      this.coarse.resolution[f] === this.fine.resolution[g] &&
      this.coarse.start[f] === this.fine.start[g]
    );
  }

  weight(f: i32, g: i32): f64 {
    const coarse = this.coarse;
    const fine = this.fine;
    const gap = <i32>fine.resolution[g] - <i32>coarse.resolution[f];
    if (gap < 0 || gap >= CACHED_GAPS) return this.compute(f, g);
    const offset = <i32>((fine.start[g] - coarse.start[f]) * powerOfHalf(-1 - <i32>fine.resolution[g]));
    const patterns = <i64>fine.pattern[g] * this.coarsePatterns + coarse.pattern[f];
    const key = (patterns * CACHED_GAPS + gap) * CACHED_OFFSETS + offset;
    const entry = this.cache.from(2 * ((<u32>key * 0x9e3779b1) >> (32 - this.cacheBits)));
    if (entry[0] !== <f64>key) {
      entry[0] = <f64>key;
      entry[1] = this.compute(f, g);
    }
    return entry[1];
  }

  compute(f: i32, g: i32): f64 {
    const degree = this.coarse.degree;
    const origin = this.fine.start[g];
    let span = 0;
    for (let k = 0; k <= degree + 1; k++) {
      coarseKnots[k] = this.distance(origin, this.coarse.knot(f, k));
      fineKnots[k] = this.distance(origin, this.fine.knot(g, k));
      if (coarseKnots[k] <= 0) span = k;
    }
    // The weight is 0 unless the fine knots include the coarse ones that lie inside them.
    for (let k = span + 1, at = 0; k <= degree + 1 && coarseKnots[k] < fineKnots[degree + 1]; k++, at++) {
      while (fineKnots[at] < coarseKnots[k]) at++;
      if (fineKnots[at] !== coarseKnots[k]) return 0;
    }
    return blossom(degree, coarseKnots, span, fineKnots);
  }

  /** The signed parameter distance between index coordinates. Those are subtracted first, which is exact. */
  distance(from: f64, to: f64): f64 {
    if (to < from) return -this.distance(to, from);
    let sum: f64 = 0;
    for (let k = floor(from); k < to; k++) sum += (min(to, k + 1) - max(from, k)) * this.lengths[<i32>k];
    return sum;
  }
}

@unmanaged
class Transfer {
  dimension: i32;
  directions: List<Direction>;
  /** Those of the coarse space. */
  perElement: i32;
  halvingOrder: List<i32>;
  tree: List<i32>;
  connectivity: List<i32>;
  /** The block's rows: where each ends, and their entries. */
  rowEnd: List<i32>;
  columns: List<i32>;
  weights: List<f64>;
}

/** For each direction, the binary digits of a point's place within its cell. */
const digits = changetype<List<u64>>(memory.data(24));

/** The coarse Bézier element at the lower left corner of a fine function's support. */
function cornerElement(transfer: Transfer, g: i32): i32 {
  const dimension = transfer.dimension;
  let root = 0;
  for (let d = dimension - 1; d >= 0; d--) {
    const start = transfer.directions[d].fine.start[g];
    root = root * transfer.directions[d].spans + <i32>start;
    digits[d] = (<u64>(<i64>((start - floor(start)) * powerOfHalf(-63)))) << 1;
  }
  // The digits for this level and the next two.
  let now = digits[transfer.halvingOrder[0]];
  let next = digits[transfer.halvingOrder[1]];
  let last = digits[transfer.halvingOrder[dimension - 1]];
  const tree = transfer.tree;
  let entry = tree[root];
  while (entry >= 0) {
    entry = tree[entry + <i32>(now >> 63)];
    const rest = now << 1;
    now = next;
    next = dimension === 3 ? last : rest;
    last = rest;
  }
  return ~entry;
}

/** Writes the entries of a row from place `n` on, and returns where they end. */
function writeRow(transfer: Transfer, g: i32, n: i32): i32 {
  const isVolume = transfer.dimension === 3;
  const u = transfer.directions[0];
  const v = transfer.directions[1];
  const w = transfer.directions[transfer.dimension - 1];
  const functions = transfer.connectivity.from(cornerElement(transfer, g) * transfer.perElement);
  // A function that both spaces have keeps its coefficient. Unless its first knot repeats, it is in the last slot.
  const last = functions[transfer.perElement - 1];
  if (u.areEqual(last, g) && v.areEqual(last, g) && (!isVolume || w.areEqual(last, g))) {
    transfer.columns[n] = last;
    transfer.weights[n] = 1;
    return n + 1;
  }
  const endU = u.fine.end(g);
  const endV = v.fine.end(g);
  const endW = w.fine.end(g);
  for (let slot = 0; slot < transfer.perElement; slot++) {
    const f = functions[slot];
    if (u.coarse.end(f) < endU || v.coarse.end(f) < endV) continue;
    if (isVolume && w.coarse.end(f) < endW) continue;
    let weight = u.weight(f, g);
    if (weight !== 0) weight *= v.weight(f, g);
    if (isVolume && weight !== 0) weight *= w.weight(f, g);
    if (weight === 0) continue;
    transfer.columns[n] = f;
    transfer.weights[n++] = weight;
  }
  return n;
}

export function writeRows(transfer: Transfer, rows: i32): void {
  for (let g = 0, n = 0; g < rows; g++) {
    n = writeRow(transfer, g, n);
    transfer.rowEnd[g] = n;
  }
}

/** Multiplies the block's rows by `stride` interleaved numbers a coarse function. */
export function multiply(
  transfer: Transfer,
  rows: i32,
  coarse: List<f64>,
  stride: i32,
  out: List<f64>,
): void {
  for (let g = 0, first = 0; g < rows; first = transfer.rowEnd[g++]) {
    for (let c = 0; c < stride; c++) {
      let sum: f64 = 0;
      for (let n = first; n < transfer.rowEnd[g]; n++)
        sum += transfer.weights[n] * coarse[transfer.columns[n] * stride + c];
      out[g * stride + c] = sum;
    }
  }
}
