// Laplace's equation on the L-shaped domain, solved adaptively with the library's parts.
// The solution r^(2/3)·cos(2φ/3) has a singular gradient at the re-entrant corner. Uniform refinement would give
// an error of O(N^(−1/3)) with N functions; this loop gives the optimal O(N^(−3/2)) of cubics.
import { markDoerfler } from 'tspline/mesh';
import { assembleSystem, estimateError, measureError, type Problem, Solution } from 'tspline/solve';
import { builtinPatch, Space } from 'tspline/spline';

const patch = builtinPatch('l-shape');
const problem: Problem = {
  geometry: patch,
  equation: { type: 'poisson', source: 0 },
  exact: 'hypot(x, y)^(2/3) * cos(2/3 * atan2(x + y, y - x))',
};

const mesh = patch.createMesh({ grid: [2, 2], degree: 3 });
console.log('functions  level  estimate     error');
for (;;) {
  const space = new Space(mesh);
  const system = assembleSystem(problem, space);
  const solution = new Solution(problem, system.solve());
  const { indicators, estimate } = estimateError(solution);
  const { errorEnergy } = measureError(solution);

  const counts = `${String(space.size).padStart(9)}${String(mesh.maxLevel).padStart(7)}`;
  console.log(`${counts}  ${estimate.toExponential(2)}   ${errorEnergy.toExponential(2)}`);
  if (estimate < 3e-4) break;
  mesh.refine(markDoerfler(indicators, 0.7));
}
