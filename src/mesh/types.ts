/** The polynomial degrees in the first and second direction. */
export type Degree = readonly [p: number, q: number];

/** The rectangle [i·w, (i+1)·w] x [j·h, (j+1)·h] of the index domain, with w = 2^−⌈level/2⌉ and h = 2^−⌊level/2⌋. */
export type Cell = readonly [level: number, i: number, j: number];

/** A point of the plane. */
export type Point = readonly [x: number, y: number];

/** Many points: a list of pairs, or their coordinates interleaved as x, y, x, y, … */
export type Points = readonly Point[] | Float64Array;

/** A rectangle, by its lower left and upper right corners. */
export type Box = readonly [x0: number, y0: number, x1: number, y1: number];

/** A side of the parameter domain: `u0` is where u is least, `v1` where v is greatest. */
export type Side = 'u0' | 'u1' | 'v0' | 'v1';

/** Cells as parallel arrays: cell k is `[level[k], i[k], j[k]]`. */
export interface CellArrays {
  readonly level: Uint8Array;
  readonly i: Float64Array;
  readonly j: Float64Array;
}
