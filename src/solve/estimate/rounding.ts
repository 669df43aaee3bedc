import type { AnyDomainSpace } from '../../domain/space.ts';
import { sum } from './estimate.ts';

/** An estimate of this many rounding errors in each coefficient says nothing more. */
const ROUNDING_ERRORS = 100;

/**
 * The estimate below which refinement would follow noise: that of the coefficients' last digits, or `solverError`,
 * which rounding in the matrix causes. On a slender body the second is far larger.
 */
export function roundingLevel(
  diagonal: Float64Array,
  unknowns: Float64Array,
  { spaces }: AnyDomainSpace,
  solverError: number,
): number {
  const energy = sumOfTerms(diagonal, unknowns);
  const { functionsPerElement, degree } = spaces.reduce((a, b) =>
    b.functionsPerElement > a.functionsPerElement ? b : a,
  );
  // Past degree 6 the condition of the basis shows: in patch tests, each further degree triples the noise.
  const growth = 3 ** Math.max(0, sum(degree) / degree.length - 6);
  return Math.max(
    solverError,
    ROUNDING_ERRORS * growth * Number.EPSILON * functionsPerElement * Math.sqrt(energy),
  );
}

function sumOfTerms(diagonal: Float64Array, unknowns: Float64Array): number {
  let total = 0;
  for (let k = 0; k < diagonal.length; k++) total += Math.abs(diagonal[k]) * unknowns[k] * unknowns[k];
  return total;
}
