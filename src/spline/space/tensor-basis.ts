import { blockOf, positionsOf, product } from '../../base/tensor-index.ts';
import { patternsOf } from '../univariate/axis-patterns.ts';
import type { LocalKnots } from '../univariate/local-knots.ts';
import type { BezierCells } from './bezier-cells.ts';

/** Enters the tensor-product B-splines of the initial grid and its cells, both with u running fastest. */
export function enterTensorBasis(knots: readonly LocalKnots[], cells: BezierCells): void {
  const splines = knots.map(({ axis }) => patternsOf(axis).initialSplines);
  const sizes = splines.map((list) => list.length);
  const size = product(sizes);
  let repeats = 1;
  knots.forEach((own, direction) => {
    for (let f = 0; f < size; ) {
      for (const { pattern, start } of splines[direction])
        for (const end = f + repeats; f < end; f++) own.set(f, pattern, 0, start);
    }
    repeats *= sizes[direction];
  });
  const firstOnSpans = knots.map(firstSplines);
  const firstOnCells = positionsOf(sizes, firstOnSpans);
  const offsets = blockOf(
    sizes,
    knots.map(({ degree }) => degree + 1),
  );
  const [columns, rows] = firstOnSpans.map((list) => list.length);
  const { i, j, k, functions } = cells;
  cells.element.fill(-1, 0, firstOnCells.length);
  for (let cell = 0, slot = 0; cell < firstOnCells.length; cell++) {
    const row = Math.floor(cell / columns);
    i[cell] = cell % columns;
    j[cell] = row % rows;
    if (k.length > 0) k[cell] = Math.floor(row / rows);
    for (let n = 0; n < offsets.length; n++) functions[slot++] = firstOnCells[cell] + offsets[n];
  }
}

/** The first B-spline that lives on each initial span. */
function firstSplines({ axis }: LocalKnots): Int32Array {
  const first = new Int32Array(axis.lengths.length);
  for (let span = 1; span < first.length; span++) first[span] = first[span - 1] + axis.multiplicity[span];
  return first;
}
