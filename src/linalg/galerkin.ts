// The Galerkin operators Pᵀ·A·P of all levels, formed only where a level differs from the one above.
//
// A level's operator is T + Tᵀ, where T need not be triangular, so nothing large is ever transposed. T has two parts:
// rows of the given matrix that no level has touched yet, and rows that the levels so far have produced.
import { withRoom } from '../spline/growth.ts';
import type { SparseMatrix } from '../spline/sparse.ts';
import { markAbsent, STEPS_PER_LEVEL, type Table, type Transfer } from './hierarchy.ts';
import { type Buckets, bucketSort } from './ranks.ts';
import { RowProduct } from './row-product.ts';

/** Some rows of T. That of unknown u runs from `begin[u]` to `end[u]`. */
export interface Rows {
  readonly unknowns: Int32Array;
  readonly begin: Int32Array;
  readonly end: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
  /** What a diagonal entry adds to the operator: once for the given lower triangle, twice for produced rows. */
  readonly diagonalFactor: number;
}

/** The operator of one level after another, from the finest down. */
export class LevelOperator {
  /** The first level whose steps replace each unknown, or else the coarsest. */
  readonly firstLevel: Int32Array;
  /** 1 for the numbers that this level does not use, or has fixed. */
  readonly absent: Uint8Array;
  private level = 0;
  private readonly matrix: SparseMatrix;
  private readonly levels: readonly Transfer[][];
  /** For each given row, the first level that touches one of its entries; and the rows by that level. */
  private readonly rowLevel: Int32Array;
  private readonly given: Buckets;
  private produced: Rows;
  /** Room for the next level's rows. */
  private column: Int32Array = new Int32Array(0);
  private value: Float64Array = new Float64Array(0);
  /** For each step of a level, one more than an unknown's row in its tables, or 0 if it stays as it is. */
  private readonly slots: Int32Array[];
  private readonly listed: Uint8Array;
  private readonly row: RowProduct;

  constructor(matrix: SparseMatrix, levels: readonly Transfer[][], fixed: Uint8Array) {
    const { rows } = matrix;
    this.matrix = matrix;
    this.levels = levels;
    this.absent = fixed.slice();
    this.firstLevel = new Int32Array(rows).fill(levels.length);
    for (let level = levels.length - 1; level >= 0; level--) {
      for (const { replaced } of levels[level]) setAll(this.firstLevel, replaced, level, 0);
    }
    this.rowLevel = leastInRows(matrix, this.firstLevel);
    this.given = bucketSort(this.rowLevel, levels.length + 1);
    const { column, value } = this;
    const [begin, end] = [new Int32Array(rows), new Int32Array(rows)];
    this.produced = { unknowns: new Int32Array(0), begin, end, column, value, diagonalFactor: 2 };
    this.slots = Array.from({ length: STEPS_PER_LEVEL }, () => new Int32Array(rows));
    this.listed = new Uint8Array(rows);
    this.row = new RowProduct(rows);
  }

  /** Rows that hold every entry of the unknowns that this level or a finer one replaces. */
  rows(): [given: Rows, produced: Rows] {
    const { rowStart: begin, column, value } = this.matrix;
    const unknowns = this.given.items.subarray(
      this.given.start[this.level],
      this.given.start[this.level + 1],
    );
    return [{ unknowns, begin, end: begin.subarray(1), column, value, diagonalFactor: 1 }, this.produced];
  }

  /** Goes one level down. Its steps are taken together, row by row, so no operator between them is stored. */
  coarsen(): void {
    const { slots, produced } = this;
    const steps = this.levels[this.level];
    const transposed = steps.map((step, s) => {
      markAbsent(step, this.absent);
      setAll(slots[s], step.replaced, 1, 1);
      return transpose(step, slots[s]);
    });
    const unknowns = this.rowsToProduce();
    const rowStart = this.produce(unknowns, steps, transposed);
    for (const [s, { replaced }] of steps.entries()) setAll(slots[s], replaced, 0, 0);
    setAll(produced.end, produced.unknowns, 0, 0);
    for (let k = 0; k < unknowns.length; k++) {
      produced.begin[unknowns[k]] = rowStart[k];
      produced.end[unknowns[k]] = rowStart[k + 1];
    }
    this.produced = { ...produced, unknowns, column: this.column, value: this.value };
    this.column = produced.column;
    this.value = produced.value;
    this.level++;
  }

  /** The unknowns of the next level whose rows are under way. */
  private rowsToProduce(): Int32Array {
    const { absent, listed } = this;
    const sources = [
      ...this.levels[this.level].map((step) => step.replaced),
      ...this.rows().map((rows) => rows.unknowns),
    ];
    const unknowns = new Int32Array(sources.reduce((sum, source) => sum + source.length, 0));
    let count = 0;
    for (const source of sources) {
      for (let k = 0; k < source.length; k++) {
        if (absent[source[k]] || listed[source[k]]) continue;
        listed[source[k]] = 1;
        unknowns[count++] = source[k];
      }
    }
    for (let k = 0; k < count; k++) listed[unknowns[k]] = 0;
    return unknowns.subarray(0, count);
  }

  /** Forms these rows of Pᵀ·T·P, and returns where each starts. */
  private produce(unknowns: Int32Array, steps: readonly Table[], transposed: readonly Table[]): Int32Array {
    const { row, slots, matrix } = this;
    const rowStart = new Int32Array(unknowns.length + 1);
    this.reserve(Math.ceil((2.2 * unknowns.length * matrix.column.length) / matrix.rows));
    for (let k = 0; k < unknowns.length; k++) {
      row.setUnit(unknowns[k]);
      for (let s = steps.length - 1; s >= 0; s--) row.substitute(steps[s], slots[s]);
      this.multiplyByT();
      for (let s = 0; s < steps.length; s++) row.substitute(transposed[s], slots[s]);
      rowStart[k + 1] = rowStart[k] + row.count;
      this.reserve(rowStart[k + 1]);
      row.copyTo(this.column, this.value, rowStart[k]);
    }
    return rowStart;
  }

  private multiplyByT(): void {
    const { row, produced, rowLevel, level } = this;
    const { rowStart, column, value } = this.matrix;
    const { index, weight, count } = row;
    for (let k = 0; k < count; k++) {
      const unknown = index[k];
      row.add(produced.column, produced.value, produced.begin[unknown], produced.end[unknown], k);
      if (rowLevel[unknown] !== level) continue;
      const diagonal = rowStart[unknown + 1] - 1;
      row.add(column, value, rowStart[unknown], diagonal, k);
      row.addOne(unknown, 0.5 * weight[k] * value[diagonal]);
    }
    row.advance();
  }

  private reserve(entries: number): void {
    this.column = withRoom(this.column, entries);
    this.value = withRoom(this.value, entries);
  }
}

/** Sets the listed entries to `first`, `first + increment`, and so on. */
function setAll(array: Int32Array, places: Int32Array, first: number, increment: number): void {
  for (let k = 0; k < places.length; k++) array[places[k]] = first + k * increment;
}

/** Row k lists the coarse unknowns that have a share in fine unknown `replaced[k]`. */
function transpose({ replaced, start, index, weight }: Transfer, slot: Int32Array): Table {
  const entries = start[replaced.length];
  const result = {
    start: new Int32Array(replaced.length + 2),
    index: new Int32Array(entries),
    weight: new Float64Array(entries),
  };
  for (let n = 0; n < entries; n++) result.start[slot[index[n]] + 1]++;
  for (let k = 1; k < result.start.length; k++) result.start[k] += result.start[k - 1];
  for (let k = 0; k < replaced.length; k++) {
    for (let n = start[k]; n < start[k + 1]; n++) {
      const at = result.start[slot[index[n]]]++;
      result.index[at] = replaced[k];
      result.weight[at] = weight[n];
    }
  }
  return result;
}

function leastInRows({ rows, rowStart, column }: SparseMatrix, key: Int32Array): Int32Array {
  const least = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    let own = key[row];
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) own = Math.min(own, key[column[k]]);
    least[row] = own;
  }
  return least;
}

/** The operator of some rows among the listed unknowns, which it numbers in that order. */
export function toMatrix(parts: readonly Rows[], unknowns: Int32Array): SparseMatrix {
  const local = new Map(Array.from(unknowns, (unknown, k) => [unknown, k]));
  const sums = Array.from(unknowns, (_, k) => new Map([[k, 0]]));
  for (const { unknowns: own, begin, end, column, value, diagonalFactor } of parts) {
    for (const unknown of own) {
      const i = local.get(unknown);
      for (let k = begin[unknown]; i !== undefined && k < end[unknown]; k++) {
        const j = local.get(column[k]);
        if (j === undefined) continue;
        const [row, at] = [sums[Math.max(i, j)], Math.min(i, j)];
        row.set(at, (row.get(at) ?? 0) + (i === j ? diagonalFactor : 1) * value[k]);
      }
    }
  }
  const rows = unknowns.length;
  const rowStart = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) rowStart[row + 1] = rowStart[row] + sums[row].size;
  const column = new Int32Array(rowStart[rows]);
  const value = new Float64Array(rowStart[rows]);
  sums.forEach((sum, row) => {
    column.set(Int32Array.from(sum.keys()).sort(), rowStart[row]);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) value[k] = sum.get(column[k]) ?? 0;
  });
  return { rows, columns: rows, rowStart, column, value, symmetric: true };
}
