// Geometric nested dissection (George, 1973). Each function carries the box around its neighbours, so the separator of any cut is
// known without walking the graph, and one histogram rates all cuts of a direction. Coordinates enter only by
// their ranks, which makes the depth of the grading irrelevant.
//
// The result is a tree of separators and leaves, children first. Node s holds the functions `order[start[s]]` up to
// `order[start[s + 1]]`, and has zero or two `children`.
import { Bytes, Doubles, Ints } from './_arrays';

/** Parts with at most this many unknowns are cheaper to factor as dense blocks than to cut. */
const LEAF_UNKNOWNS = 48;
const BINS = 256;
/** Rings are tried where the neighbourhoods in a part differ in area by at least this factor. */
const RING_GRADING: f64 = 64;

// A function's record: for each axis, its own rank, and the least and greatest among it and its neighbours.
// An axis is named by where its three numbers start. Rings count as one more direction, after the axes.
const LOW = 1;
const HIGH = 2;

@unmanaged
class Dissector {
  size: i32;
  block: i32;
  /** The length of a function's record, which is also the direction of the rings. */
  record: i32;
  records: Ints;
  area: Doubles;
  order: Ints;
  spare: Ints;
  /** For the part at hand, the bins of each function's own, least and greatest value in each direction. */
  bins: Bytes;
  counts: Ints;
  start: Ints;
  children: Bytes;
  nodes: i32;
}

// The best cut so far. Functions wholly below its bin come first, and those wholly at or above it second.
let bestCost: f64 = 0;
let bestDirection = 0;
let bestBin = 0;
/** Whether its separator is taken from the functions below it. */
let bestIsBelow = false;

/** Enters each function's `rank` among the `distinct` values of one coordinate, and the box around its neighbours. */
export function enterAxis(
  tree: Dissector,
  axis: i32,
  rank: Ints,
  distinct: Doubles,
  rowStart: Ints,
  column: Ints,
): void {
  const record = tree.record;
  const block = tree.block;
  const own = changetype<Ints>(changetype<usize>(tree.records) + 12 * axis);
  for (let f = 0; f < tree.size; f++) for (let k = 0; k < 3; k++) own[record * f + k] = rank[f];
  for (let f = 0; f < tree.size; f++) {
    const middle = rank[f];
    let low = middle;
    let high = middle;
    for (let k = rowStart[f * block], end = rowStart[(f + 1) * block]; k < end; k++) {
      const other = block > 1 ? column[k] / block : column[k];
      low = min(low, rank[other]);
      high = max(high, rank[other]);
      own[record * other + LOW] = min(own[record * other + LOW], middle);
      own[record * other + HIGH] = max(own[record * other + HIGH], middle);
    }
    own[record * f + LOW] = low;
    own[record * f + HIGH] = high;
  }
  for (let f = 0; f < tree.size; f++)
    tree.area[f] =
      (axis > 0 ? tree.area[f] : 1) * (distinct[own[record * f + HIGH]] - distinct[own[record * f + LOW]]);
}

/** Builds the tree, once all axes are entered. Returns the number of its nodes. */
export function dissect(tree: Dissector): i32 {
  for (let f = 0; f < tree.size; f++) tree.order[f] = f;
  tree.nodes = 0;
  tree.start[0] = 0;
  split(tree, 0, tree.size);
  return tree.nodes;
}

function split(tree: Dissector, from: i32, to: i32): void {
  bestCost = Infinity;
  if ((to - from) * tree.block > LEAF_UNKNOWNS) {
    for (let axis = 0; axis < tree.record; axis += 3)
      rate(tree, from, to, axis, binAxis(tree, from, to, axis));
    const centre = focus(tree, from, to);
    if (centre >= 0) rate(tree, from, to, tree.record, binRings(tree, from, to, centre));
  }
  const isCut = bestCost < Infinity;
  if (isCut) partition(tree, from, to);
  tree.children[tree.nodes++] = isCut ? 2 : 0;
  tree.start[tree.nodes] = to;
}

/** Bins a part along an axis, and returns the number of bins used. */
function binAxis(tree: Dissector, from: i32, to: i32, axis: i32): i32 {
  const records = tree.records;
  const record = tree.record;
  const order = tree.order;
  const bins = tree.bins;
  let least = tree.size;
  let most = 0;
  for (let k = from; k < to; k++) {
    const rank = records[record * order[k] + axis];
    least = min(least, rank);
    most = max(most, rank);
  }
  const shift = binShift(most - least, to - from);
  for (let k = from; k < to; k++) {
    const at = record * order[k] + axis;
    const own = (record + 3) * k + axis;
    bins[own] = u8((records[at] - least) >> shift);
    bins[own + LOW] = u8(max(records[at + LOW] - least, 0) >> shift);
    bins[own + HIGH] = u8((min(records[at + HIGH], most) - least) >> shift);
  }
  return ((most - least) >> shift) + 1;
}

/** The finest function of a strongly graded part, or −1. Straight cuts near it would cross every level. */
function focus(tree: Dissector, from: i32, to: i32): i32 {
  let finest = -1;
  let least: f64 = Infinity;
  let most: f64 = 0;
  for (let k = from; k < to; k++) {
    const own = tree.area[tree.order[k]];
    if (own > most) most = own;
    if (own > 0 && own < least) {
      least = own;
      finest = tree.order[k];
    }
  }
  return most >= RING_GRADING * least ? finest : -1;
}

/** Bins a part by the maximum-norm distance from one function, and returns the number of bins used. */
function binRings(tree: Dissector, from: i32, to: i32, centre: i32): i32 {
  const records = tree.records;
  const record = tree.record;
  const order = tree.order;
  let most = 0;
  for (let k = from; k < to; k++) {
    for (let axis = 0; axis < record; axis += 3)
      most = max(most, abs(records[record * order[k] + axis] - records[record * centre + axis]));
  }
  const shift = binShift(most, to - from);
  for (let k = from; k < to; k++) {
    let own = 0;
    let nearest = 0;
    let furthest = 0;
    for (let axis = 0, at = record * order[k]; axis < record; axis += 3, at += 3) {
      const middle = records[record * centre + axis];
      const low = records[at + LOW] - middle;
      const high = records[at + HIGH] - middle;
      own = max(own, abs(records[at] - middle));
      nearest = max(nearest, max(low, -high));
      furthest = max(furthest, max(-low, high));
    }
    const at = (record + 3) * k + record;
    tree.bins[at] = u8(own >> shift);
    tree.bins[at + LOW] = u8(nearest >> shift);
    tree.bins[at + HIGH] = u8(min(most, furthest) >> shift);
  }
  return (most >> shift) + 1;
}

/** Rates the cuts in one direction, by the separator's size against those of the two sides, and notes a better one. */
function rate(tree: Dissector, from: i32, to: i32, direction: i32, used: i32): void {
  const bins = tree.bins;
  const counts = tree.counts;
  const stride = tree.record + 3;
  for (let k = 0; k < 3 * used; k++) counts[k] = 0;
  for (let at = stride * from + direction; at < stride * to; at += stride) {
    counts[3 * i32(bins[at])] += 1;
    counts[3 * i32(bins[at + LOW]) + LOW] += 1;
    counts[3 * i32(bins[at + HIGH]) + HIGH] += 1;
  }
  const size = to - from;
  let own = 0;
  let touching = 0;
  let inside = 0;
  for (let bin = 1; bin < used; bin++) {
    own += counts[3 * bin - 3];
    touching += counts[3 * bin - 3 + LOW];
    inside += counts[3 * bin - 3 + HIGH];
    const below = cutCost(inside, size - own, size);
    const cost = min(below, cutCost(own, size - touching, size));
    if (cost >= bestCost) continue;
    bestCost = cost;
    bestDirection = direction;
    bestBin = bin;
    bestIsBelow = cost === below;
  }
}

/** Sorts a part into the best cut's first side, second side and separator, and splits the sides. */
function partition(tree: Dissector, from: i32, to: i32): void {
  const order = tree.order;
  const spare = tree.spare;
  const stride = tree.record + 3;
  const firstKey = bestDirection + (bestIsBelow ? HIGH : 0);
  const secondKey = bestDirection + (bestIsBelow ? 0 : LOW);
  let first = from;
  let second = 0;
  let separator = to - from;
  for (let k = from; k < to; k++) {
    if (i32(tree.bins[stride * k + firstKey]) < bestBin) order[first++] = order[k];
    else if (i32(tree.bins[stride * k + secondKey]) >= bestBin) spare[second++] = order[k];
    else spare[--separator] = order[k];
  }
  for (let k = 0; k < second; k++) order[first + k] = spare[k];
  for (let k = separator; k < to - from; k++) order[to - 1 - k + separator] = spare[k];
  split(tree, from, first);
  split(tree, first, first + second);
}

/** The shift that brings ranks up to `range` into no more bins than are worth scanning for a part of this size. */
function binShift(range: i32, size: i32): i32 {
  let shift = 0;
  while (range >> shift >= min(BINS, size)) shift++;
  return shift;
}

function cutCost(first: i32, second: i32, size: i32): f64 {
  return first > 0 && second > 0 ? f64(size - first - second + 1) / (f64(first) * f64(second)) : Infinity;
}
