import { expect, test } from 'vitest';
import { elementPattern, multiply } from '../../../src/linalg/pattern.ts';
import { solveSystem } from '../../../src/linalg/solver.ts';
import { largestDifference } from '../../support/splines.ts';
import { randomVector } from '../systems.ts';

/** Trilinear functions on a cube of n³ unit cells: the matrix of −Δu + u/100, and their nested spaces. */
function cube(n) {
  const strides = [1, n + 1, (n + 1) ** 2];
  const nodes = [...Array((n + 1) ** 3).keys()];
  const at = (f, d) => Math.floor(f / strides[d]) % (n + 1);
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((k) =>
    strides.reduce((sum, s, d) => sum + s * ((k >> d) & 1), 0),
  );
  const cells = nodes.filter((f) => strides.every((_, d) => at(f, d) < n));
  const matrix = elementPattern(
    Int32Array.from(cells.flatMap((f) => corners.map((k) => f + k))),
    8,
    nodes.length,
  );
  const mass = (i, j) => (i !== j ? 1 / 6 : i % n === 0 ? 1 / 3 : 2 / 3);
  const slopes = (i, j) => (i !== j ? -1 : i % n === 0 ? 1 : 2);
  for (const f of nodes) {
    for (let k = matrix.rowStart[f]; k < matrix.rowStart[f + 1]; k++) {
      let [product, sum] = [1, 0.01];
      for (let d = 0; d < 3; d++) {
        const [i, j] = [at(f, d), at(matrix.column[k], d)];
        product *= mass(i, j);
        sum += slopes(i, j) / mass(i, j);
      }
      matrix.value[k] = product * sum;
    }
  }
  function* steps() {
    for (let step = 0, present = nodes; ; step++) {
      const [d, h] = [step % 3, 2 ** Math.floor(step / 3)];
      const added = present.filter((f) => at(f, d) % (2 * h) !== 0);
      present = present.filter((f) => at(f, d) % (2 * h) === 0);
      const [start, fine, weight] = [[0], [], []];
      for (const f of present) {
        for (const offset of [-h, 0, h].filter((own) => at(f, d) + own >= 0 && at(f, d) + own <= n)) {
          fine.push(f + offset * strides[d]);
          weight.push(offset ? 0.5 : 1);
        }
        start.push(fine.length);
      }
      const lists = Object.entries({ changed: present, added, start, fine });
      yield {
        ...Object.fromEntries(lists.map(([name, list]) => [name, Int32Array.from(list)])),
        weight: Float64Array.from(weight),
      };
    }
  }
  const hierarchy = {
    size: nodes.length,
    directions: 3,
    coordinates: () => Float64Array.from(nodes.flatMap((f) => strides.map((_, d) => at(f, d)))),
    starts: () => strides.map((_, d) => ({ rank: Int32Array.from(nodes, (f) => at(f, d)), limit: n + 1 })),
    steps,
  };
  return { matrix, hierarchy };
}

test.each([
  ['direct', 16],
  ['multilevel', 16],
  ['multilevel', 32],
])('the %s solver takes a volume of %i cells each way', (method, n) => {
  const { matrix, hierarchy } = cube(n);
  const exact = randomVector(matrix.rows).map((value) => value + 1);
  const { solution, iterations } = solveSystem(matrix, multiply(matrix, exact), { hierarchy, method });
  expect(largestDifference(solution, exact)).toBeLessThan(1e-6);
  expect(iterations).toBeLessThanOrEqual(7);
});
