import { type ErrorCode, TsplineError } from '../base/error.ts';
import { raise, say } from '../base/message.ts';
import type { SparseMatrix } from '../base/sparse.ts';
import { formatBytes } from '../runtime/wasm.ts';

/** If rounding may change a solution by more than this share, the matrix is singular for all purposes. */
export const MAX_ROUNDING_ERROR = 1e-2;

const SLENDER =
  'Rounding has the same effect on a body that is over a thousand times as long as it is thick.';

/** The error for a matrix that turns out not to be positive definite, at one unknown if that is known. */
export function notPositiveDefinite(unknown?: number): TsplineError {
  const place = unknown === undefined ? '' : ` (at unknown ${unknown})`;
  return new TsplineError(
    'numerical',
    `The matrix is not positive definite${place}, so the problem has no unique, stable solution.`,
    {
      remedy: `Check its boundary conditions, and that its coefficients are finite and in range. ${SLENDER}`,
    },
  );
}

/** The error for a matrix that is singular to working precision, or has a row of zeros at some unknown. */
export function singular(unknown?: number): TsplineError {
  const cause =
    unknown === undefined
      ? 'rounding alone may change the solution by over 1%'
      : `unknown ${unknown} has no equation`;
  return new TsplineError('numerical', `The matrix is singular or nearly so: ${cause}.`, {
    remedy: `Check that the boundary conditions hold the body, and that the problem is not at a resonance. ${SLENDER}`,
  });
}

/** Refuses a solver that would take more than `maxMemory` bytes. */
export function checkMemory(solver: string, unknowns: number, bytes: number, maxMemory: number): void {
  if (bytes <= maxMemory) return;
  throw new TsplineError(
    'limit',
    `The ${solver} solver needs ${formatBytes(bytes)} for ${unknowns} unknowns, but the memory limit leaves it ` +
      `${formatBytes(Math.max(0, maxMemory))}.`,
    { key: 'maxMemory', remedy: say`${raise('maxMemory')}, or use fewer functions.` },
  );
}

/** Refuses a vector that has the wrong length or holds a value that is not finite. */
export function checkVector(name: string, vector: Float64Array, length: number): void {
  if (vector.length !== length) {
    throw new TsplineError('input', `The ${name} has ${vector.length} entries, but it needs ${length}.`);
  }
  for (let k = 0; k < length; k++) {
    if (Number.isFinite(vector[k])) continue;
    throw new TsplineError(
      'numerical',
      `Entry ${k} of the ${name} is ${vector[k]}. Check the problem's data.`,
    );
  }
}

/** Refuses a matrix that does not have `block` unknowns for each of `functions`. */
export function checkShape(matrix: SparseMatrix, functions: number, block: number): void {
  if (matrix.rows !== functions * block) {
    const need = `${functions} functions with ${block} unknowns each need ${functions * block}`;
    throw new TsplineError('input', `The matrix has ${matrix.rows} rows, but ${need}.`);
  }
}

/**
 * The share of a solution that rounding may change, for a positive definite matrix: what an error of ε in each
 * diagonal entry adds to the energy of the free unknowns. Equal elements round alike, so such errors do add up, and no
 * residual shows them. It is about 1 or more if only rounding keeps the matrix from being singular.
 */
export function roundingInEnergy(
  { rowStart, value }: SparseMatrix,
  rhs: Float64Array,
  x: Float64Array,
  fixed: Uint8Array,
): number {
  const unit = largestFree(x, fixed);
  let diagonal = 0;
  let energy = 0;
  for (let k = 0; k < x.length; k++) {
    if (fixed[k]) continue;
    diagonal += value[rowStart[k + 1] - 1] * (x[k] / unit) * (x[k] / unit);
    energy += (rhs[k] / unit) * (x[k] / unit);
  }
  return unit && (Number.EPSILON * diagonal) / Math.abs(energy);
}

function largestFree(x: Float64Array, fixed: Uint8Array): number {
  let largest = 0;
  for (let k = 0; k < x.length; k++) if (!fixed[k]) largest = Math.max(largest, Math.abs(x[k]));
  return largest;
}

/** The factors d that give d·A·d a unit diagonal. Both solvers work on that matrix, whatever the grading. */
export function unitScaling(
  { rows, rowStart, column, value }: SparseMatrix,
  scale: Float64Array = new Float64Array(rows),
): Float64Array {
  for (let row = 0; row < rows; row++) {
    const last = rowStart[row + 1] - 1;
    const diagonal = last >= rowStart[row] && column[last] === row ? value[last] : 0;
    if (!(diagonal > 0 && diagonal < Infinity)) throw notPositiveDefinite(row);
    scale[row] = 1 / Math.sqrt(diagonal);
  }
  return scale;
}

/** The result of some work, or undefined if it fails with an error of this code. */
export function unless<Result>(code: ErrorCode, work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof TsplineError && error.code === code) return undefined;
    throw error;
  }
}
