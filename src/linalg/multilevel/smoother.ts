// An incomplete Cholesky smoother on one part of a level. Taken line by line, it is exact for a tensor-product mass
// matrix, so unlike Gauss–Seidel it stays effective at high degree.
import { TsplineError } from '../../base/error.ts';
import { notPositiveDefinite } from '../checks.ts';
import type { Arena } from './arena.ts';
import type { LevelMatrix } from './level-matrix.ts';

export interface Smoother {
  /** The address of its record, which kernels/_smoother.ts describes. */
  readonly record: number;
  /** The address and the length of the list of its unknowns and their neighbours. */
  readonly unknowns: number;
  readonly width: number;
  readonly entries: number;
}

/** The work space that a factorisation needs. */
export function linkBytes({ width }: { width: number }): number {
  return 9 * width + 4;
}

/** Overwrites the matrix: its values make room for the rounded ones and the factor, and its diagonal for the pivots. */
export function createSmoother(arena: Arena, matrix: LevelMatrix, unknowns: number, links: number): Smoother {
  const { size, width, entries, start, columns, values, halfDiagonal: pivots } = matrix;
  const scale = arena.reserve(24 * width);
  const [x, b] = [scale + 8 * width, scale + 16 * width];
  const fields = [size, width, start, columns, values, values + 4 * entries, pivots, unknowns, scale, x, b];
  const record = arena.hold(Int32Array.from(fields));
  const { toSingle, factorise } = arena.kernels;
  if (!toSingle(record, values)) throw notPositiveDefinite();
  if (!factorise(record, 0, links) && !factorise(record, 1, links)) throw breakdown();
  return { record, unknowns, width, entries };
}

export function breakdown(): TsplineError {
  const reason =
    'The multilevel solver broke down: the matrix is not positive definite, or the degree is too high for it.';
  return new TsplineError('numerical', reason, { remedy: 'Use the direct solver.' });
}
