import { expect, test } from 'vitest';
import { analyse } from '../../../src/linalg/direct/analysis.ts';
import { Cholesky } from '../../../src/linalg/direct/cholesky.ts';
import { wasm } from '../../../src/linalg/generated/cholesky.ts';
import { elementPattern, multiply } from '../../../src/linalg/pattern.ts';
import { growMemory, loadKernel } from '../../../src/runtime/wasm.ts';
import { seededRandom } from '../../support/random.ts';
import { largestDifference } from '../../support/splines.ts';
import { cornerSpace, randomVector, refusalOf, stiffness, uniformSpace } from '../systems.ts';

/** A diagonally dominant matrix on random cliques, with no geometry to it. */
function randomMatrix(size, cliques, width, block, random) {
  const connectivity = Int32Array.from({ length: cliques * width }, () => random() * size);
  const matrix = elementPattern(connectivity, width, size, block);
  const { rowStart, column, value } = matrix;
  for (let row = 0; row < matrix.rows; row++) {
    value[rowStart[row + 1] - 1] += 0.5;
    for (let k = rowStart[row]; k < rowStart[row + 1] - 1; k++) {
      value[k] = 2 * random() - 1;
      for (const end of [row, column[k]]) value[rowStart[end + 1] - 1] += Math.abs(value[k]);
    }
  }
  return matrix;
}

function errorOfSolve(matrix, options) {
  const exact = randomVector(matrix.rows);
  return largestDifference(new Cholesky(matrix, options).solve(multiply(matrix, exact)), exact);
}

test('the second-difference matrix gives the parabola', () => {
  const size = 301;
  const links = Int32Array.from({ length: 2 * (size - 1) }, (_, k) => (k + 1) >> 1);
  const matrix = elementPattern(links, 2, size);
  matrix.value.set(matrix.value.map((_, k) => (k % 2 === 0 ? 2 : -1)));
  const coordinates = Float64Array.from({ length: 2 * size }, (_, k) => (k % 2 === 0 ? k : 0));
  const solution = new Cholesky(matrix, { coordinates }).solve(new Float64Array(size).fill(2));
  const parabola = Array.from({ length: size }, (_, k) => (k + 1) * (size - k));
  expect(largestDifference(solution, parabola)).toBeLessThan(1e-7);
});

test('any pattern is solved, whatever its size and however useless its coordinates', () => {
  const random = seededRandom(3);
  for (let size = 0; size < 260; size += 1 + (size >> 3)) {
    for (const spread of [0, 3, 1000]) {
      const block = 1 + (size % 3);
      const matrix = randomMatrix(size, Math.floor(size * random()), 2 + (size % 4), block, random);
      const coordinates = Float64Array.from({ length: 2 * size }, () => Math.floor(spread * random()));
      expect(errorOfSolve(matrix, { coordinates, block })).toBeLessThan(1e-13);
    }
  }
});

test('a dense front wider than the cache blocking is solved', () => {
  const matrix = randomMatrix(450, 40, 150, 1, seededRandom(4));
  expect(errorOfSolve(matrix, { coordinates: randomVector(900) })).toBeLessThan(1e-13);
});

test('a row longer than a window is solved', () => {
  const size = 17_000;
  const star = Int32Array.from({ length: 2 * (size - 1) }, (_, k) => (k % 2 ? size - 1 : k >> 1));
  const arrow = elementPattern(star, 2, size);
  arrow.value.fill(1);
  for (let row = 0; row < size; row++) arrow.value[arrow.rowStart[row + 1] - 1] = row < size - 1 ? 2 : size;
  const inLine = (count) => Float64Array.from({ length: 2 * count }, (_, k) => (k % 2 ? 0 : k));
  const coordinates = inLine(size).with(2 * size - 2, size + 1);
  expect(errorOfSolve(arrow, { coordinates })).toBeLessThan(1e-11);
});

test.each([1, 2])('a stiffness matrix of block %i is solved at level 96', (block) => {
  const space = cornerSpace(96, 3);
  const { matrix } = stiffness(space, { block });
  expect(space.mesh.maxLevel).toBe(96);
  expect(errorOfSolve(matrix, { coordinates: space.centres(), block })).toBeLessThan(1e-10);
});

test('diagonal entries from 1e-200 to 1e200 lose no accuracy', () => {
  const space = uniformSpace(4);
  const { matrix } = stiffness(space);
  const exact = randomVector(matrix.rows);
  const scale = randomVector(matrix.rows, 2).map((power) => 10 ** (100 * power));
  const rhs = multiply(matrix, exact).map((value, k) => value * scale[k]);
  for (let row = 0; row < matrix.rows; row++) {
    for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) {
      matrix.value[k] *= scale[row] * scale[matrix.column[k]];
    }
  }
  const solution = new Cholesky(matrix, { coordinates: space.centres() }).solve(rhs);
  expect(
    largestDifference(
      solution.map((value, k) => value * scale[k]),
      exact,
    ),
  ).toBeLessThan(1e-12);
});

test('the factor of a deeply graded mesh is no fuller than that of a uniform one', () => {
  const [graded, uniform] = [cornerSpace(60, 18), uniformSpace(10)].map((space) => {
    const matrix = elementPattern(space.connectivity, space.functionsPerElement, space.size);
    expect(space.size).toBeGreaterThan(16_000);
    return analyse(matrix, space.centres(), 1).factorSize / space.size;
  });
  expect(graded).toBeLessThan(uniform);
  // A band of three rows of 131 functions would hold 393 entries a function.
  expect(uniform).toBeLessThan(220);
});

test('new values are factored on the same pattern, also after a failure', () => {
  const space = cornerSpace(8, 3);
  const [first, second] = [0, 50].map((reaction) => stiffness(space, { reaction }).matrix);
  const factor = new Cholesky(first, { coordinates: space.centres() });
  const exact = randomVector(space.size);
  const rhs = multiply(second, exact);
  expect(refusalOf(() => factor.refactor(second.value.map(() => 1)))).toMatch(
    /^numerical: .*not positive definite/,
  );
  expect(refusalOf(() => factor.solve(rhs))).toMatch(/^numerical: The last factorisation failed/);
  factor.refactor(second.value);
  expect(largestDifference(factor.solve(rhs), exact)).toBeLessThan(1e-12);
});

test('a matrix that is indefinite or not finite is refused', () => {
  const space = uniformSpace(3);
  const factor = (matrix) => refusalOf(() => new Cholesky(matrix, { coordinates: space.centres() }));
  expect(factor(stiffness(space, { reaction: -3, held: [] }).matrix)).toMatch(
    /^numerical: .*not positive definite/,
  );
  for (const bad of [Number.NaN, Infinity]) {
    for (const offset of [1, 2]) {
      const { matrix } = stiffness(space);
      matrix.value[matrix.rowStart[60] - offset] = bad;
      expect(factor(matrix)).toMatch(/^numerical: .*finite/);
    }
  }
});

test('the memory limit is checked before the factor is allocated', () => {
  const space = uniformSpace(5);
  const { matrix } = stiffness(space);
  const factor = (maxMemory) => new Cholesky(matrix, { coordinates: space.centres(), maxMemory });
  const { bytes } = factor(Infinity);
  expect(factor(bytes).bytes).toBe(bytes);
  expect(refusalOf(() => factor(bytes - 1))).toMatch(
    /^limit: The direct solver needs [\d.]+ kB for 665 unknowns/,
  );
});

test('memory beyond the reach of WebAssembly is refused by name', () => {
  expect(refusalOf(() => loadKernel(wasm, 5e9))).toMatch(/^limit: .*5 GB.*4.29 GB/);
  expect(refusalOf(() => growMemory(loadKernel(wasm, 0).memory, 2 ** 32))).toMatch(/^limit: /);
});
