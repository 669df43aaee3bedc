import type { CellArrays, VolumeCellArrays } from '../../mesh/types.ts';

/** The cells on which every function is a polynomial. */
export interface BezierElements extends CellArrays {
  readonly size: number;
  /** The number of the mesh element that each one is, or is half of. */
  readonly element: Int32Array;
}

/** The same in a volume. */
export interface VolumeBezierElements extends BezierElements, VolumeCellArrays {}

/** The index of each Bézier element in a direction. */
export function indicesOf(bezier: BezierElements, direction: number): Float64Array {
  return [bezier.i, bezier.j, (bezier as VolumeBezierElements).k][direction];
}

/** A list of cells, each with the functions that live on it. */
export interface BezierCells {
  readonly perCell: number;
  readonly i: Float64Array;
  readonly j: Float64Array;
  /** It may be empty in the plane. */
  readonly k: Float64Array;
  /** The mesh element that holds the cell; −1 while that is unknown, or if the cell is bisected. */
  readonly element: Int32Array;
  readonly functions: Int32Array;
}

export function createCells(capacity: number, perCell: number, dimension: number): BezierCells {
  const [i, j, k] = [0, 1, 2].map((d) => new Float64Array(d < dimension ? capacity : 0));
  return {
    perCell,
    i,
    j,
    k,
    element: new Int32Array(capacity),
    functions: new Int32Array(capacity * perCell),
  };
}

export function copyCells(
  source: BezierCells,
  from: number,
  count: number,
  target: BezierCells,
  to: number,
): void {
  const { perCell } = source;
  const end = from + count;
  target.i.set(source.i.subarray(from, end), to);
  target.j.set(source.j.subarray(from, end), to);
  if (target.k.length > 0) target.k.set(source.k.subarray(from, end), to);
  target.element.set(source.element.subarray(from, end), to);
  target.functions.set(source.functions.subarray(from * perCell, end * perCell), to * perCell);
}
