import { notPositiveDefinite } from './checks.ts';
import type { Rows } from './galerkin.ts';

/**
 * The part of a level's operator that touches its active unknowns, as an upper triangle in local numbers:
 * the active unknowns in the given order, then their inactive neighbours.
 */
export class LevelMatrix {
  /** The number of active unknowns. */
  readonly size: number;
  /** The number of entries off the diagonal. One that T holds on both sides counts twice. */
  readonly entries: number;
  readonly unknowns: Int32Array;
  /** The factors that give a unit diagonal. An inactive unknown borrows that of an active neighbour. */
  readonly scale: Float64Array;
  private readonly parts: readonly Rows[];
  private readonly local: Int32Array;
  private readonly rowLength: Int32Array;
  private readonly diagonal: Float64Array;
  private readonly inactive: { unknown: number; neighbour: number }[] = [];

  /** `local` is −1 for every unknown, and is so again after `write`. */
  constructor(parts: readonly Rows[], active: Int32Array, local: Int32Array) {
    const size = active.length;
    this.size = size;
    this.parts = parts;
    this.local = local;
    this.rowLength = new Int32Array(size);
    this.diagonal = new Float64Array(size);
    for (let k = 0; k < size; k++) local[active[k]] = k;
    for (const rows of parts) this.survey(rows);
    this.unknowns = new Int32Array(size + this.inactive.length);
    this.unknowns.set(active);
    this.scale = new Float64Array(this.unknowns.length);
    this.entries = 0;
    for (let k = 0; k < size; k++) {
      if (!(this.diagonal[k] > 0)) throw notPositiveDefinite();
      this.scale[k] = 1 / Math.sqrt(this.diagonal[k]);
      this.entries += this.rowLength[k];
    }
    this.inactive.forEach(({ unknown, neighbour }, k) => {
      this.unknowns[size + k] = unknown;
      this.scale[size + k] = this.scale[neighbour];
    });
  }

  /** Writes the scaled rows, unsorted. */
  write(rowStart: Int32Array, columns: Int32Array, values: Float32Array): void {
    const { size, local, unknowns, rowLength } = this;
    rowStart.fill(0);
    for (let k = 1; k < size; k++) rowStart[k + 1] = rowStart[k] + rowLength[k - 1];
    for (const rows of this.parts) this.append(rows, rowStart.subarray(1), columns, values);
    for (let k = 0; k < unknowns.length; k++) local[unknowns[k]] = -1;
  }

  /** Counts entries, sums the diagonal, and numbers the inactive neighbours. */
  private survey({ unknowns, begin, end, column, value, diagonalFactor }: Rows): void {
    const { size, local, rowLength, diagonal } = this;
    for (let n = 0; n < unknowns.length; n++) {
      const unknown = unknowns[n];
      const own = local[unknown];
      const active = own >= 0 && own < size;
      for (let k = begin[unknown], stop = end[unknown]; k < stop; k++) {
        const other = local[column[k]];
        if (other < 0 || other >= size) {
          if (active) this.addInactive(own, column[k]);
        } else if (!active) this.addInactive(other, unknown);
        else if (other === own) diagonal[own] += diagonalFactor * value[k];
        else rowLength[Math.min(own, other)]++;
      }
    }
  }

  private addInactive(row: number, unknown: number): void {
    this.rowLength[row]++;
    if (this.local[unknown] >= 0) return;
    this.local[unknown] = this.size + this.inactive.length;
    this.inactive.push({ unknown, neighbour: row });
  }

  private append(rows: Rows, next: Int32Array, columns: Int32Array, values: Float32Array): void {
    const { unknowns, begin, end, column, value } = rows;
    const { size, local, scale } = this;
    for (let n = 0; n < unknowns.length; n++) {
      const unknown = unknowns[n];
      const own = local[unknown];
      if (own < 0) continue;
      for (let k = begin[unknown], stop = end[unknown]; k < stop; k++) {
        const other = local[column[k]];
        const row = Math.min(own, other);
        if (row < 0 || row >= size || own === other) continue;
        const at = next[row]++;
        columns[at] = own + other - row;
        values[at] = value[k] * scale[own] * scale[other];
      }
    }
  }
}
