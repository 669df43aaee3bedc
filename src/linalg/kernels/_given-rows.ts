// Work on a window of the given matrix (see ../window.ts). Each kernel takes the window's first row and its end, the
// starts of all rows, and the addresses at which the matrix's columns and values would begin.
import { Doubles, ENTRY, HEADER, Ints } from './_arrays';

/** Rows are summarised in bands of 2⁴. */
const BAND_BITS = 4;

/** The levels on which a band of rows has entries, and the ranks of the free unknowns that it couples. */
@unmanaged
class Band {
  firstLevel: i32;
  lastLevel: i32;
  least: i32;
  greatest: i32;
}

function bandOf(bands: usize, row: i32): Band {
  return changetype<Band>(bands + offsetof<Band>() * usize(row >> BAND_BITS));
}

export function longestRow(rowStart: Ints, rows: i32): i32 {
  let longest = 0;
  for (let row = 0; row < rows; row++) longest = max(longest, rowStart[row + 1] - rowStart[row]);
  return longest;
}

/** Adds the product of the rows, and that of their mirror image, to `sums`. A row's own sum is set. */
export function multiplyRows(
  first: i32,
  end: i32,
  rowStart: Ints,
  column: Ints,
  value: Doubles,
  x: Doubles,
  sums: Doubles,
): void {
  for (let row = first; row < end; row++) {
    const own = x[row];
    const last = rowStart[row + 1] - 1;
    let sum = value[last] * own;
    for (let k = rowStart[row]; k < last; k++) {
      const other = column[k];
      const entry = value[k];
      sum += entry * x[other];
      sums[other] += entry * own;
    }
    sums[row] = sum;
  }
}

/** The sum of the scaled entries between like unknowns of the functions on one line. */
export function couplingInLines(
  first: i32,
  end: i32,
  rowStart: Ints,
  column: Ints,
  value: Doubles,
  block: i32,
  line: Ints,
  scale: Doubles,
): f64 {
  let sum: f64 = 0;
  for (let row = first; row < end; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1] - 1; k++) {
      const other = column[k];
      if (line[other / block] === line[row / block] && (row - other) % block === 0)
        sum += value[k] * scale[row] * scale[other];
    }
  }
  return sum;
}

export function summariseRows(
  first: i32,
  end: i32,
  rowStart: Ints,
  column: Ints,
  _value: Doubles,
  firstLevel: Ints,
  rank: Ints,
  bands: usize,
): void {
  for (let row = first; row < end; row++) {
    const band = bandOf(bands, row);
    const isNew = row % (1 << BAND_BITS) === 0;
    let level = isNew ? i32.MAX_VALUE : band.firstLevel;
    let least = isNew ? i32.MAX_VALUE : band.least;
    let greatest = isNew ? -1 : band.greatest;
    for (let k = rowStart[row], last = firstLevel[row] < 0 ? k : rowStart[row + 1]; k < last; k++) {
      const other = column[k];
      // A fixed unknown's column holds zeros.
      if (firstLevel[other] < 0) continue;
      level = min(level, firstLevel[other]);
      least = min(least, rank[other]);
      greatest = max(greatest, rank[other]);
    }
    band.firstLevel = level;
    band.lastLevel = max(isNew ? -1 : band.lastLevel, firstLevel[row]);
    band.least = least;
    band.greatest = greatest;
  }
}

/** Lists the runs of rows that may have entries of a level in a range of ranks, as first row and end. Returns the list's length. */
export function listRuns(bands: usize, rows: i32, level: i32, least: i32, greatest: i32, runs: Ints): i32 {
  let length = 0;
  for (let row = 0; row < rows; row += 1 << BAND_BITS) {
    const band = bandOf(bands, row);
    if (band.firstLevel > level || band.lastLevel < level || band.least > greatest || band.greatest < least)
      continue;
    if (length === 0 || runs[length - 1] !== row) {
      runs[length] = row;
      length += 2;
    }
    runs[length - 1] = min(rows, row + (1 << BAND_BITS));
  }
  return length;
}

/** Writes the entries that a level is the first to touch as a row stream, and returns its end. */
export function streamRows(
  first: i32,
  end: i32,
  rowStart: Ints,
  column: Ints,
  value: Doubles,
  firstLevel: Ints,
  level: i32,
  stream: usize,
): usize {
  for (let row = first; row < end; row++) {
    const own = firstLevel[row];
    if (own < level) continue;
    let next = stream + HEADER;
    for (let k = rowStart[row], last = rowStart[row + 1]; k < last; k++) {
      const other = column[k];
      store<i32>(next, other);
      store<f64>(next, value[k], 4);
      next += ENTRY * usize(min(own, firstLevel[other]) === level);
    }
    if (own === level) store<f64>(next - 8, load<f64>(next - 8) / 2);
    store<i32>(stream, row);
    store<u32>(stream, (next - stream - HEADER) / ENTRY, 4);
    stream = next;
  }
  return stream;
}
