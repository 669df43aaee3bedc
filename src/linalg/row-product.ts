import type { Table } from './hierarchy.ts';

/** A sparse row vector that is multiplied by one sparse matrix after another. */
export class RowProduct {
  /** The vector has `weight[k]` at `index[k]`, for k below `count`. */
  index: Int32Array;
  weight: Float64Array;
  count = 0;
  /** The product that is being summed, and one more than the place of each index in it, or 0. */
  private nextIndex: Int32Array;
  private nextWeight: Float64Array;
  private nextCount = 0;
  private readonly place: Int32Array;

  constructor(length: number) {
    this.index = new Int32Array(length);
    this.weight = new Float64Array(length);
    this.nextIndex = new Int32Array(length);
    this.nextWeight = new Float64Array(length);
    this.place = new Int32Array(length);
  }

  setUnit(index: number): void {
    this.index[0] = index;
    this.weight[0] = 1;
    this.count = 1;
  }

  /** Multiplies by the matrix whose row u is row `slot[u] − 1` of a table, or of the identity if `slot[u]` is 0. */
  substitute(table: Table, slot: Int32Array): void {
    const { index, weight, count } = this;
    const { start, index: column, weight: value } = table;
    for (let k = 0; k < count; k++) {
      const own = slot[index[k]];
      if (own === 0) this.addOne(index[k], weight[k]);
      else this.add(column, value, start[own - 1], start[own], k);
    }
    this.advance();
  }

  /** Adds a range of entries, times `weight[k]`, to the product. */
  add(column: Int32Array, value: Float64Array, begin: number, end: number, k: number): void {
    const { place, nextIndex, nextWeight } = this;
    const factor = this.weight[k];
    let count = this.nextCount;
    for (let n = begin; n < end; n++) {
      const index = column[n];
      const known = place[index];
      if (known > 0) nextWeight[known - 1] += factor * value[n];
      else {
        nextIndex[count] = index;
        nextWeight[count] = factor * value[n];
        place[index] = ++count;
      }
    }
    this.nextCount = count;
  }

  addOne(index: number, value: number): void {
    const known = this.place[index];
    if (known > 0) this.nextWeight[known - 1] += value;
    else {
      this.nextIndex[this.nextCount] = index;
      this.nextWeight[this.nextCount] = value;
      this.place[index] = ++this.nextCount;
    }
  }

  /** Makes the product the vector. */
  advance(): void {
    const { place, nextIndex, nextWeight, nextCount } = this;
    for (let k = 0; k < nextCount; k++) place[nextIndex[k]] = 0;
    this.nextIndex = this.index;
    this.nextWeight = this.weight;
    this.nextCount = 0;
    this.index = nextIndex;
    this.weight = nextWeight;
    this.count = nextCount;
  }

  copyTo(column: Int32Array, value: Float64Array, at: number): void {
    const { index, weight, count } = this;
    for (let k = 0; k < count; k++) {
      column[at + k] = index[k];
      value[at + k] = weight[k];
    }
  }
}
