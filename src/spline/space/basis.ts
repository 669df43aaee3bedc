import type { LocalKnots } from '../univariate/local-knots.ts';
import type { BezierElements } from './bezier-cells.ts';

/** The functions that gained knots at one level, as parallel arrays. */
export interface InsertionRecord {
  readonly functions: Int32Array;
  /** An index into the `insertions` of the level's direction. */
  readonly insertion: Int32Array;
  /** The function that came next in its row. */
  readonly next: Int32Array;
  /** An insertion that halves the first span adds a function. Those are numbered in order, starting with this number. */
  readonly firstAdded: number;
}

/** The functions of a mesh and the cells that they live on. */
export interface Basis {
  readonly size: number;
  /** For each direction. */
  readonly knots: readonly LocalKnots[];
  readonly bezier: BezierElements;
  /** The `i`, the `j` and in a volume the `k` of the Bézier elements. */
  readonly indices: readonly Float64Array[];
  readonly connectivity: Int32Array;
  /**
   * The bisections that give the Bézier elements: a node holds its first child, or ~element. The cells of the
   * initial grid come first, with i running fastest.
   */
  readonly tree: Int32Array;
  /** One record a level, with the functions numbered in the order in which they were added. */
  readonly history: readonly InsertionRecord[];
  /** The final number of each function, in that order. */
  readonly renumbered: Int32Array;
}
