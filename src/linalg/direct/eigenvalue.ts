// The eigenvalue of A·x = λ·M·x nearest zero, by inverse iteration. For a symmetric A, the growth of the iterates in
// the norm of M approaches 1/|λ| from below, and the sooner the nearer λ is to zero against the other eigenvalues.
// An unsymmetric A can magnify far more than its eigenvalues show. Steps with A and Aᵀ in turn find its least singular value.
import { dot } from '../vectors.ts';

const MAX_ITERATIONS = 12;
const TOLERANCE = 1e-3;

/** `solvers` apply A⁻¹ and, if that differs, A⁻ᵀ, and `mass` applies M. With no free unknown it is infinite. */
export function nearestEigenvalue(
  solvers: readonly { solve(rhs: Float64Array): Float64Array }[],
  mass: (x: Float64Array) => Float64Array,
  fixed: Uint8Array,
): number {
  const loadOf = (x: Float64Array): Float64Array => mass(x).map((value, k) => (fixed[k] ? 0 : value));
  // Multiples of the golden ratio have no symmetry that would hide a mode.
  let x: Float64Array = Float64Array.from(fixed, (held, k) => (held ? 0 : ((k * 0.6180339887) % 1) - 0.4));
  let load = loadOf(x);
  let eigenvalue = Infinity;
  for (let count = 0; count < MAX_ITERATIONS; count++) {
    const length = Math.sqrt(Math.abs(dot(x, load)));
    if (length === 0) break;
    const next = solvers[count % solvers.length].solve(load.map((value) => value / length));
    const sign = dot(next, load) < 0 ? -1 : 1;
    [x, load] = [next, loadOf(next)];
    const last = eigenvalue;
    eigenvalue = sign / Math.sqrt(Math.abs(dot(x, load)));
    if (Math.abs(eigenvalue - last) <= TOLERANCE * Math.abs(eigenvalue)) break;
  }
  return eigenvalue;
}
