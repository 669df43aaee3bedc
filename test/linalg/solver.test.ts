import { describe, expect, test, vi } from 'vitest';
import { hierarchyOf } from '../../src/domain/hierarchy.ts';
import { Cholesky } from '../../src/linalg/direct/cholesky.ts';
import { multiply } from '../../src/linalg/pattern.ts';
import { solveSystem } from '../../src/linalg/solver.ts';
import { Space } from '../../src/spline/space/space.ts';
import { seededRandom } from '../support/random.ts';
import { largestDifference, randomInitialMesh, refineRandomly } from '../support/splines.ts';
import { cornerSpace, energyDistance, randomVector, refusalOf, stiffness, uniformSpace } from './systems.ts';

/** A system with a load of one sign, so that its solution is mostly smooth, and non-zero fixed values. */
function systemOn(space, form = {}) {
  const { matrix, fixed } = stiffness(space, form);
  const rhs = randomVector(matrix.rows).map((value) => value + 1);
  const solve = (options) =>
    solveSystem(matrix, rhs, {
      hierarchy: hierarchyOf({ spaces: [space] }),
      fixed,
      block: form.block,
      ...options,
    });
  const errorOf = (solution) => energyDistance(matrix, solution, solve({ method: 'direct' }).solution);
  const energyOf = (solution) => energyDistance(matrix, solution, new Float64Array(matrix.rows));
  return { matrix, rhs, solve, errorOf, energyOf };
}

function iterationsOn(space, form = {}) {
  return systemOn(space, form).solve({ method: 'multilevel', tolerance: 1e-8 }).iterations;
}

function expectAgreement(space, form, mostIterations) {
  const { solve, errorOf, energyOf } = systemOn(space, form);
  const { solution, method, iterations } = solve({ method: 'multilevel' });
  expect(method).toBe('multilevel');
  expect(errorOf(solution) / energyOf(solution)).toBeLessThan(1e-9);
  expect(iterations).toBeLessThanOrEqual(mostIterations);
}

describe('the multilevel solver', () => {
  test.each([2, 3, 4, 5])('agrees with the direct one in few iterations at degree %i', (degree) => {
    const space = cornerSpace(11, 6, { degree });
    expectAgreement(space, { held: ['u1'] }, 10);
    expectAgreement(
      space,
      {
        block: 2,
        held: [
          ['u0', 0],
          ['v0', 1],
        ],
      },
      12,
    );
  });

  test('agrees on random meshes with uneven and repeated lines', () => {
    const random = seededRandom(7);
    for (let trial = 0; trial < 10; trial++) {
      const space = new Space(refineRandomly(randomInitialMesh(random, 4), random, 2 * trial));
      expectAgreement(space, { block: 1 + (trial % 2), held: ['v1'] }, 30);
    }
  });

  test('agrees with levels that halve each direction twice', () => {
    const { solve, errorOf, energyOf } = systemOn(cornerSpace(13, 12));
    const { solution, iterations } = solve({ method: 'multilevel', rounds: 2 });
    expect(errorOf(solution) / energyOf(solution)).toBeLessThan(1e-9);
    expect(iterations).toBeLessThanOrEqual(10);
  });

  test('agrees where nothing is fixed, and across a jump of 1e5 in the diffusion', () => {
    expectAgreement(uniformSpace(6), { held: [], reaction: 1 }, 8);
    expectAgreement(uniformSpace(6), { coefficient: (x, y) => (Math.hypot(x - 2, y - 2) < 1 ? 1e5 : 1) }, 25);
  });

  test('agrees on elements stretched a hundredfold, where the fast smoothers diverge', () => {
    expectAgreement(
      cornerSpace(10, 6, { domain: [0, 0, 0.04, 4], degree: 2 }),
      { block: 2, held: ['u0', 'v1'] },
      200,
    );
  });

  test('sweeps in the direction that suits stretched elements', () => {
    for (const domain of [
      [0, 0, 10, 1],
      [0, 0, 1, 10],
    ]) {
      expect(iterationsOn(uniformSpace(6, { domain }), { block: 2, held: ['u0', 'v1'] })).toBeLessThanOrEqual(
        6,
      );
    }
  });

  test('needs hardly more iterations on finer, deeper or unrefined meshes', () => {
    const base = iterationsOn(cornerSpace(20, 5));
    for (const space of [cornerSpace(96, 5), uniformSpace(9), uniformSpace(0, { grid: [90, 71] })]) {
      expect(iterationsOn(space)).toBeLessThanOrEqual(1.5 * base);
    }
  });

  test.each([1e-3, 1e-7, 1e-11])('reaches a relative residual of %d', (tolerance) => {
    const { matrix, rhs, solve } = systemOn(cornerSpace(12, 6));
    const { solution } = solve({ method: 'multilevel', tolerance });
    const residual = multiply(matrix, solution).map((value, k) => value - rhs[k]);
    expect(Math.hypot(...residual) / Math.hypot(...rhs)).toBeLessThan(tolerance);
  });

  test('stops at rounding level when the tolerance is out of reach', () => {
    const { solve, errorOf, energyOf } = systemOn(cornerSpace(12, 6));
    const { solution, iterations } = solve({ method: 'multilevel', tolerance: 0 });
    expect(iterations).toBeLessThan(20);
    expect(errorOf(solution) / energyOf(solution)).toBeLessThan(1e-13);
  });

  test('meets an energy tolerance, sooner from a good start', () => {
    const { solve, errorOf } = systemOn(cornerSpace(12, 6), { block: 2 });
    const rough = solve({ method: 'multilevel', energyTolerance: 1e-2 });
    const fine = solve({ method: 'multilevel', energyTolerance: 1e-7 });
    const continued = solve({ method: 'multilevel', energyTolerance: 1e-7, start: rough.solution });
    expect(errorOf(rough.solution)).toBeLessThan(1e-2);
    for (const { solution } of [fine, continued]) expect(errorOf(solution)).toBeLessThan(1e-7);
    expect(Math.max(rough.iterations, continued.iterations)).toBeLessThan(fine.iterations);
  });

  test('removes most of the error of its start, however lax the energy tolerance', () => {
    const { solve, errorOf } = systemOn(cornerSpace(8, 6), { block: 2, lambda: 1e4 });
    const exact = solve({ method: 'direct' }).solution;
    const start = exact.map((value) => 0.9 * value);
    const { solution } = solve({ method: 'multilevel', energyTolerance: 1e30, start });
    expect(errorOf(solution) / errorOf(start)).toBeLessThan(0.1);
  });

  test('gives zero for a zero right-hand side, and scales with a tiny or huge one', () => {
    const space = uniformSpace(3);
    const { matrix, fixed } = stiffness(space);
    const exact = randomVector(space.size);
    for (const factor of [0, 1e-200, 1e200]) {
      const rhs = multiply(matrix, exact).map((value) => factor * value);
      const { solution } = solveSystem(matrix, rhs, {
        hierarchy: hierarchyOf({ spaces: [space] }),
        fixed,
        method: 'multilevel',
      });
      expect(
        largestDifference(
          solution,
          exact.map((value) => factor * value),
        ),
      ).toBeLessThanOrEqual(1e-8 * factor);
    }
  });

  test('solves one element whose unknowns are all but one fixed', () => {
    expectAgreement(uniformSpace(0, { grid: [1, 1], degree: 2 }), {}, 1);
  });

  test('says so when it does not converge', () => {
    const { solve } = systemOn(uniformSpace(7, { degree: 2 }), { block: 2, lambda: 1e12 });
    expect(refusalOf(() => solve({ method: 'multilevel' }))).toMatch(
      /^numerical: .*did not converge.*direct solver/,
    );
  });
});

describe('the automatic choice', () => {
  const large = uniformSpace(0, { grid: [88, 88], degree: 2 });

  test('goes by size', () => {
    expect(systemOn(uniformSpace(4)).solve({}).method).toBe('direct');
    expect(systemOn(large, { block: 2 }).solve({}).method).toBe('multilevel');
  });

  test('makes the start vector only to iterate from it', () => {
    const { rhs, solve } = systemOn(uniformSpace(4));
    const start = vi.fn(() => rhs);
    solve({ start });
    expect(start).not.toHaveBeenCalled();
    solve({ start, method: 'multilevel' });
    expect(start).toHaveBeenCalledOnce();
  });

  test('falls back to the direct solver when iterations stall', () => {
    const { method, iterations } = systemOn(large, { block: 2, lambda: 1e6 }).solve({});
    expect(method).toBe('direct');
    expect(iterations).toBeGreaterThan(0);
  });

  test('turns to the direct solver only if that fits beside the multilevel one', () => {
    const { matrix, solve } = systemOn(large, { block: 2, lambda: 100 });
    const { bytes } = new Cholesky(matrix, { coordinates: large.centres(), block: 2 });
    expect(solve({ maxMemory: 2 * bytes }).method).toBe('direct');
    expect(solve({ maxMemory: bytes + 1e6 }).method).toBe('multilevel');
  });

  test('iterates when the factor does not fit, and refuses when nothing does', () => {
    const { solve } = systemOn(uniformSpace(8));
    expect(solve({}).method).toBe('direct');
    expect(solve({ maxMemory: 6e6 }).method).toBe('multilevel');
    expect(refusalOf(() => solve({ maxMemory: 2e6 }))).toMatch(/^limit: The multilevel solver needs .* 2 MB/);
  });
});

test.each(['direct', 'multilevel'])('the %s solver refuses bad systems by name', (method) => {
  const space = uniformSpace(4);
  const { matrix, rhs } = systemOn(space);
  const refusal = (own, vector, options = {}) =>
    refusalOf(() =>
      solveSystem(own, vector, { hierarchy: hierarchyOf({ spaces: [space] }), method, ...options }),
    );
  expect(refusal(matrix, rhs.subarray(1))).toMatch(
    /^input: The right-hand side has 360 entries, but it needs 361/,
  );
  expect(refusal(matrix, rhs.with(5, Number.NaN))).toMatch(
    /^numerical: Entry 5 of the right-hand side is NaN/,
  );
  expect(refusal(matrix, rhs, { block: 2 })).toMatch(/^input: The matrix has 361 rows/);
  expect(refusal({ ...matrix, symmetric: false }, rhs)).toMatch(/^input: .*symmetric/);
  expect(refusal(stiffness(space, { reaction: -3, held: [] }).matrix, rhs)).toMatch(
    /^numerical: .*not positive definite/,
  );
});

test.each(['direct', 'multilevel'])(
  'the %s solver refuses a body that nothing holds, however pivots round',
  (method) => {
    for (let levels = 0; levels < 6; levels++) {
      for (const block of [1, 2]) {
        const { solve } = systemOn(uniformSpace(levels), { block, held: [] });
        expect(refusalOf(() => solve({ method }))).toMatch(/^numerical: /);
        expect(refusalOf(() => solve({ method, energyTolerance: 1e-3 }))).toMatch(/^numerical: /);
      }
    }
  },
);
