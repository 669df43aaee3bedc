// Lists of unknowns: their order, and which are active on a level.
import { Bytes, Ints } from './_arrays';

/** Sets the listed entries to `first`, `first + increment`, and so on. */
export function setAll(array: Ints, places: Ints, count: i32, first: i32, increment: i32): void {
  for (let k = 0; k < count; k++) array[places[k]] = first + k * increment;
}

export function identity(list: Ints, count: i32): void {
  for (let k = 0; k < count; k++) list[k] = k;
}

/** A stable counting sort of unknowns by a key for each `block` of them. `start` begins as `limit` + 2 zeros. */
export function bucketSort(
  list: Ints,
  count: i32,
  keys: Ints,
  block: i32,
  limit: i32,
  start: Ints,
  out: Ints,
): void {
  for (let k = 0; k < count; k++) start[keys[block > 1 ? k / block : k] + 2]++;
  for (let key = 0; key < limit; key++) start[key + 2] += start[key + 1];
  for (let k = 0; k < count; k++) {
    const next = keys[block > 1 ? list[k] / block : list[k]] + 1;
    out[start[next]] = list[k];
    start[next]++;
  }
}

export function markFixed(firstLevel: Ints, fixed: Bytes, count: i32): void {
  for (let k = 0; k < count; k++) if (fixed[k]) firstLevel[k] = -1;
}

/** Joins two lists that are in the order of `rank`, without the absent unknowns. Returns the length. */
export function merge(a: Ints, aCount: i32, b: Ints, bCount: i32, rank: Ints, absent: Bytes, out: Ints): i32 {
  let count = 0;
  for (let i = 0, j = 0; i < aCount || j < bCount; ) {
    const next = j === bCount || (i < aCount && rank[a[i]] < rank[b[j]]) ? a[i++] : b[j++];
    if (!absent[next]) out[count++] = next;
  }
  return count;
}

/** Puts −1 for the listed unknowns that are active on a level and come before a rank. */
export function dropEarlier(
  list: Ints,
  from: i32,
  to: i32,
  firstLevel: Ints,
  level: i32,
  rank: Ints,
  least: i32,
): void {
  for (let k = from; k < to; k++) if (firstLevel[list[k]] <= level && rank[list[k]] < least) list[k] = -1;
}

/** Lists where each line of the sweep starts in a list of unknowns, and then its end. Returns the number of lines. */
export function lineStarts(list: Ints, count: i32, line: Ints, block: i32, starts: Ints): i32 {
  let lines = 0;
  for (let k = 0, last = -1; k < count; k++) {
    const own = line[list[k] / block];
    if (own !== last) starts[lines++] = k;
    last = own;
  }
  starts[lines] = count;
  return lines;
}

/** Gives the listed unknowns the lowest colour that none of them has yet, and returns it. Colours are bits. */
export function takeColour(list: Ints, count: i32, colours: Ints): i32 {
  let taken = 0;
  for (let k = 0; k < count; k++) taken |= colours[list[k]];
  const colour = ctz(~taken);
  for (let k = 0; k < count; k++) colours[list[k]] |= 1 << colour;
  return colour;
}

/** Turns counts into running sums, and returns the last. */
export function sumUp(counts: Ints, length: i32): i32 {
  let sum = 0;
  for (let k = 0; k < length; k++) {
    sum += counts[k];
    counts[k] = sum;
  }
  return sum;
}
