// The loops of space/sweep.ts, over one block of the cells of a level. Cell indices have up to 52 bits, so are doubles.
import { isBisected } from './_host';
import { beginInsertion, isCut, markRows, Pending, reachFrom, updateRows } from './_insertion';
import { Knots, List, powerOfHalf } from './_knots';
import { Numbering } from './_numbering';

export { insert } from './_insertion';

/** As `BezierCells`. */
@unmanaged
class Cells {
  i: List<f64>;
  j: List<f64>;
  k: List<f64>;
  element: List<i32>;
  functions: List<i32>;

  @inline
  place(cell: i32, i: f64, j: f64, k: f64, element: i32): void {
    this.i[cell] = i;
    this.j[cell] = j;
    this.k[cell] = k;
    this.element[cell] = element;
  }
}

@unmanaged
class Sweep {
  perCell: i32;
  /** For each direction. */
  knots: List<Knots>;
  /** For each direction and line of the initial grid, whether it is repeated and inside the domain. */
  repeated: List<List<bool>>;
  pending: Pending;
  numbering: Numbering;
  /** The block, the halves of those of its cells that are cut, and its nodes of the tree. */
  cells: Cells;
  halves: Cells;
  tree: List<i32>;
}

let sweep = changetype<Sweep>(0);
let direction = 0;
/** How often the cells of the level have been halved in each direction. */
const resolution = changetype<List<i32>>(memory.data(12));

export function beginLevel(given: Sweep, halved: i32, inU: i32, inV: i32, inW: i32): void {
  sweep = given;
  direction = halved;
  resolution[0] = inU;
  resolution[1] = inV;
  resolution[2] = inW;
  beginInsertion(sweep.pending, sweep.knots, direction);
}

/** Gives the cells their element numbers, and marks the functions that the level's bisections cross. */
export function mark(count: i32): void {
  const cells = sweep.cells;
  for (let cell = 0; cell < count; cell++) {
    // A cell with an element number is half of an element that a face extension has cut. No edge crosses it.
    if (cells.element[cell] >= 0) continue;
    const i = cells.i[cell];
    const j = cells.j[cell];
    const k = cells.k[cell];
    const element = sweep.numbering.numberOf(i, j, k);
    cells.element[cell] = element;
    const reach = element < 0 ? reachFrom(0, 0) : reachAcrossRepeatedLines(i, j, k);
    if (reach) markRows(cells.functions.from(cell * sweep.perCell), reach);
  }
}

/** An edge that ends on a repeated line crosses all its copies, so it also crosses anchors of functions beyond the line. */
function reachAcrossRepeatedLines(i: f64, j: f64, k: f64): i32 {
  // The first direction across is u or v, and the second is v or w.
  const first = direction === 0 ? 1 : 0;
  const second = direction === 2 ? 1 : 2;
  const inFirst = first === 0 ? i : j;
  const inSecond = second === 1 ? j : k;
  const lastA = isRepeated(first, inFirst + 1);
  const firstB = -isRepeated(second, inSecond);
  const lastB = isRepeated(second, inSecond + 1);
  let reach = 0;
  for (let a = -isRepeated(first, inFirst); a <= lastA; a++) {
    for (let b = firstB; b <= lastB; b++) {
      if (a === 0 && b === 0) continue;
      const di = first === 0 ? a : 0;
      const dk = second === 2 ? b : 0;
      if (isBisected(i + di, j + (a - di + b - dk), k + dk)) reach |= reachFrom(a, b);
    }
  }
  return reach;
}

/** 1 if the cells with this index in a direction start on a repeated line inside the domain, and otherwise 0. */
function isRepeated(across: i32, index: f64): i32 {
  const line = index * powerOfHalf(resolution[across]);
  return i32(line === floor(line) && sweep.repeated[across][<i32>line]);
}

/**
 * Halves the cells that a new knot cuts, and returns their number. The others move to the front of the block, and are
 * the Bézier elements from `finished` on. The halves are the nodes from `firstChild` on.
 */
export function divide(count: i32, finished: i32, firstChild: i32): i32 {
  const cells = sweep.cells;
  const halves = sweep.halves;
  const perCell = sweep.perCell;
  let cut = 0;
  for (let cell = 0; cell < count; cell++) {
    const functions = cells.functions.from(cell * perCell);
    const i = cells.i[cell];
    const j = cells.j[cell];
    const k = cells.k[cell];
    if (isCut(functions)) {
      const lower = halves.functions.from(2 * cut * perCell);
      updateRows(functions, lower, lower.from(perCell));
      for (let half = 0; half < 2; half++)
        halves.place(
          2 * cut + half,
          child(0, i, half),
          child(1, j, half),
          child(2, k, half),
          cells.element[cell],
        );
      sweep.tree[cell] = firstChild + 2 * cut++;
    } else {
      const kept = cells.functions.from((cell - cut) * perCell);
      updateRows(functions, kept, kept);
      cells.place(cell - cut, i, j, k, cells.element[cell]);
      sweep.tree[cell] = ~(finished + cell - cut);
    }
  }
  return cut;
}

function child(own: i32, index: f64, half: i32): f64 {
  return own === direction ? 2 * index + half : index;
}

/** Numbers the functions in a list that have no number yet, from `used` on, and puts the numbers in their places. */
export function numberByFirstUse(functions: List<i32>, length: i32, numbers: List<i32>, used: i32): i32 {
  for (let k = 0; k < length; k++) {
    const f = functions[k];
    if (numbers[f] < 0) numbers[f] = used++;
    functions[k] = numbers[f];
  }
  return used;
}

/** Writes the knots of each function f to place `numbers[f]` of three lists. */
export function renumber(
  knots: Knots,
  size: i32,
  numbers: List<i32>,
  pattern: List<i32>,
  resolution: List<u8>,
  start: List<f64>,
): void {
  for (let f = 0; f < size; f++) {
    pattern[numbers[f]] = knots.pattern[f];
    resolution[numbers[f]] = knots.resolution[f];
    start[numbers[f]] = knots.start[f];
  }
}
