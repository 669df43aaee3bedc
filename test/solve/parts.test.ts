import { describe, expect, test } from 'vitest';
import { multiply } from '../../src/linalg/pattern.ts';
import {
  assembleSystem,
  ElementValues,
  estimateError,
  LinearSystem,
  measureError,
  Solution,
} from '../../src/solve/index.ts';
import { builtinPatch } from '../../src/spline/geometry/builtin.ts';
import { Field } from '../../src/spline/space/field.ts';
import { Space } from '../../src/spline/space/space.ts';
import { largestDifference } from '../support/splines.ts';
import { curvedPatch, eliminate, gradedMesh, LAYER, POISSON, run, solveOn } from './support.ts';

const SIDES = ['u0', 'u1', 'v0', 'v1'];
const everywhere = (value) => Object.fromEntries(SIDES.map((side) => [side, value]));
const total = (values, integrand) =>
  Array.from(values, (element) => element.integrate(integrand(element))).reduce((a, b) => a + b);

describe.each([
  ['a left-handed polynomial patch', curvedPatch({ mirrored: true }), [4, 2]],
  ['a rational patch', builtinPatch('plate-with-hole'), 3],
])('on %s', (_, patch, degree) => {
  const space = new Space(gradedMesh(patch, degree, 5));
  const rational = patch.weights !== undefined;

  test('element values give the area, also by the divergence theorem', () => {
    const sides = SIDES.map((side) =>
      total(
        new ElementValues(patch, space, { side, points: 8 }),
        ({ x, nx }) =>
          (k) =>
            x[k] * nx[k],
      ),
    );
    expect(total(new ElementValues(patch, space, { points: 8 }), () => () => 1)).toBeCloseTo(
      patch.area(),
      10,
    );
    expect(sides.reduce((a, b) => a + b)).toBeCloseTo(patch.area(), 10);
  });

  test('element values agree with point evaluation and its differences', () => {
    const geometry = patch.embed(space).coefficients;
    const coefficients = Array.from({ length: space.size }, (_, f) =>
      rational ? [Math.sin(f), geometry[3 * f + 2]] : Math.sin(f),
    );
    const field = new Field(space, coefficients.flat(), { rational });
    const solution = new Solution({ geometry: patch, equation: POISSON, exact: 0 }, field);
    const element = new ElementValues(patch, space, { points: 3 });
    for (let index = 0; index < space.bezier.size; index += 7) {
      const u = element.moveTo(index).interpolate(field);
      const [x, y, h] = [element.x[5], element.y[5], 1e-6];
      const { value, gradient: g } = solution.evaluate([
        [x, y],
        [x + h, y],
        [x - h, y],
        [x, y + h],
        [x, y - h],
      ]);
      const expected = {
        value: value[0],
        dx: g[0],
        dy: g[1],
        dxx: (g[2] - g[4]) / (2 * h),
        dxy: (g[3] - g[5]) / (2 * h),
        dyy: (g[7] - g[9]) / (2 * h),
      };
      for (const [term, wanted] of Object.entries(expected)) {
        const summed = element.basis.reduce(
          (sum, phi, slot) => sum + Math.sin(element.functions[slot]) * phi[term][5],
          0,
        );
        expect(Math.abs(u[term][5] - wanted) / (1 + Math.abs(wanted))).toBeLessThan(1e-5);
        expect(summed).toBeCloseTo(u[term][5], 8);
      }
    }
  });

  test('the sum-factorised diffusion-reaction system is the one that the definition gives', () => {
    const system = new LinearSystem(patch, space);
    for (const element of new ElementValues(patch, space)) {
      const { x, y } = element;
      system.addMatrix(
        element,
        (u, v, k) =>
          (2 + Math.sin(x[k])) * (u.dx[k] * v.dx[k] + u.dy[k] * v.dy[k]) +
          y[k] ** 2 * u.value[k] * v.value[k],
      );
      system.addLoad(element, (v, k) => x[k] * y[k] * v.value[k]);
    }
    for (const edge of new ElementValues(patch, space, { side: 'v1', points: 10 }))
      system.addLoad(edge, (v, k) => edge.x[k] * v.value[k]);
    system.fix({ u0: (x, y) => x * y });
    const equation = { type: 'poisson', diffusion: '2 + sin(x)', reaction: 'y^2', source: 'x*y' };
    const tuned = assembleSystem(
      { geometry: patch, equation, boundary: { u0: { value: 'x*y' }, v1: { flux: 'x' } } },
      space,
    );
    expect(tuned.matrix.column).toEqual(system.matrix.column);
    expect(largestDifference(tuned.matrix.value, system.matrix.value)).toBeLessThan(1e-12);
    expect(largestDifference(tuned.rhs, system.rhs)).toBeLessThan(1e-10);
  });

  test('the sum-factorised elasticity system is the one that the definition gives', () => {
    const system = new LinearSystem(patch, space, { components: 2 });
    const slope = (f, axis, k) => (axis === 0 ? f.dx[k] : f.dy[k]);
    for (const element of new ElementValues(patch, space)) {
      system.addMatrix(element, (u, v, k, i, j) => {
        const young = 5 + element.x[k];
        const [lambda, mu] = [(young * 0.2) / (1.2 * 0.6), young / 2.4];
        const diagonal = i === j ? u.dx[k] * v.dx[k] + u.dy[k] * v.dy[k] : 0;
        return lambda * slope(u, i, k) * slope(v, j, k) + mu * (slope(u, j, k) * slope(v, i, k) + diagonal);
      });
      system.addLoad(element, (v, k, j) => (j === 0 ? element.y[k] : -2) * v.value[k]);
    }
    system.fix({ u0: 1 }, { u0: 0, v0: (x) => x });
    const equation = { type: 'elasticity', young: '5 + x', poisson: 0.2, plane: 'strain', load: ['y', -2] };
    const tuned = assembleSystem(
      {
        geometry: patch,
        equation,
        boundary: { u0: { displacement: [1, 0] }, v0: { displacement: [null, 'x'] } },
      },
      space,
    );
    expect(tuned.matrix.column).toEqual(system.matrix.column);
    expect(largestDifference(tuned.matrix.value, system.matrix.value)).toBeLessThan(1e-12);
    expect(largestDifference(tuned.rhs, system.rhs)).toBeLessThan(1e-12);
  });
});

test('a form that is not symmetric is solved with a solver of the caller’s', () => {
  const patch = curvedPatch();
  const space = new Space(gradedMesh(patch, 2, 3));
  const system = new LinearSystem(patch, space, { symmetric: false });
  for (const element of new ElementValues(patch, space)) {
    system.addMatrix(element, (u, v, k) => u.dx[k] * v.dx[k] + u.dy[k] * v.dy[k] + 5 * u.dx[k] * v.value[k]);
    system.addLoad(element, (v, k) => 10 * v.value[k]);
  }
  system.fix(everywhere((x, y) => 2 * x - y));
  expect(() => system.solve()).toThrow(/need a symmetric matrix/);
  const [x, y] = patch.evaluate([[0.3, 2]]).value;
  expect(system.solve(eliminate).evaluate([[0.3, 2]]).value[0]).toBeCloseTo(2 * x - y, 11);
  expect(system.solve('direct').evaluate([[0.3, 2]]).value[0]).toBeCloseTo(2 * x - y, 11);
});

test('the loop takes a solver of the caller’s, whose matrices stay intact', () => {
  const systems = [];
  const solver = (matrix, rhs) => {
    systems.push({ matrix, rhs });
    return eliminate(matrix, rhs);
  };
  const steps = run({ ...LAYER, stop: { steps: 3 } }, { solver });
  expect(steps[2].solver).toBe('custom');
  expect(steps[2].estimate).toBeCloseTo(run({ ...LAYER, stop: { steps: 3 } })[2].estimate, 9);
  expect(
    largestDifference(multiply(systems[1].matrix, steps[1].solution.field.coefficients), systems[1].rhs),
  ).toBeLessThan(1e-12);
});

test('the parts give what a step gives', () => {
  const problem = { ...LAYER, geometry: 'plate-with-hole' };
  const step = run({ ...problem, stop: { steps: 3 } }).at(-1);
  const solution = new Solution(problem, assembleSystem(problem, step.space).solve());
  expect(step).toMatchObject({ ...estimateError(solution), ...measureError(solution) });
});

describe('the estimator', () => {
  const patch = builtinPatch('l-shape');
  const space = new Space(gradedMesh(patch, 3, 5));
  const sumOver = (values, integrand) => {
    const sums = new Float64Array(space.mesh.size);
    for (const element of values) sums[element.element] += element.integrate(integrand(element));
    return sums;
  };
  const areas = sumOver(new ElementValues(patch, space), () => () => 1);

  test('is |K|·‖residual‖² plus |K|^½·‖flux error‖²', () => {
    const problem = {
      geometry: patch,
      equation: { type: 'poisson', reaction: 1, source: 'x*y' },
      boundary: { u0: { flux: 'y' } },
    };
    const { indicators } = estimateError(
      new Solution(problem, new Field(space, new Float64Array(space.size))),
    );
    const inside = sumOver(
      new ElementValues(patch, space),
      ({ x, y }) =>
        (k) =>
          (x[k] * y[k]) ** 2,
    );
    const onSide = sumOver(
      new ElementValues(patch, space, { side: 'u0' }),
      ({ y }) =>
        (k) =>
          y[k] ** 2,
    );
    expect(
      largestDifference(
        indicators,
        areas.map((area, k) => area * inside[k] + Math.sqrt(area) * onSide[k]),
      ),
    ).toBeLessThan(1e-14);
  });

  test('adds |K|^½·‖jump‖² on both sides of a C0 line, however their edges differ', () => {
    // u = |x + y| is harmonic on both sides of the line v = ½, which is √2 long, and its flux jumps by 2√2.
    const mesh = patch.createMesh({ grid: [2, 2] });
    mesh.refineToLevel(
      {
        points: [
          [0.3, 0.4],
          [0.8, 0.7],
        ],
      },
      7,
    );
    const own = new Space(mesh);
    const { coefficients } = patch.embed(own);
    const field = new Field(
      own,
      Array.from({ length: own.size }, (_, f) => Math.abs(coefficients[2 * f] + coefficients[2 * f + 1])),
    );
    const { indicators } = estimateError(
      new Solution(
        { geometry: patch, equation: POISSON, boundary: everywhere({ value: 'abs(x + y)' }) },
        field,
      ),
    );
    const expected = new Float64Array(mesh.size);
    for (const element of new ElementValues(patch, own))
      expected[element.element] += element.integrate(() => 1);
    expected.forEach((area, k) => {
      const [u0, v0, u1, v1] = mesh.bounds(mesh.element(k));
      expected[k] = v0 === 0.5 || v1 === 0.5 ? Math.sqrt(area) * 8 * Math.SQRT2 * (u1 - u0) : 0;
    });
    expect(largestDifference(indicators, expected)).toBeLessThan(1e-12);
  });

  test('sees boundary values that the space does not hold', () => {
    const problem = {
      geometry: 'rectangle',
      equation: { type: 'poisson', source: 0 },
      exact: 'exp(-60*y) * sin(60*x)',
    };
    const step = solveOn(problem, builtinPatch('rectangle').createMesh({ grid: [2, 2] }));
    expect(step.estimate).toBeGreaterThan(step.errorEnergy / 2);
  });
});

test('a solution is read at physical points or parameters, and a point outside is refused or NaN', () => {
  const [{ solution }] = run({ geometry: 'l-shape', equation: POISSON, exact: 'x*y' });
  expect([...solution.evaluate([[0, 0.5]], { parametric: true }).value]).toEqual([expect.closeTo(-1, 12)]);
  expect(() =>
    solution.evaluate([
      [-0.5, 0.5],
      [0.5, -0.5],
    ]),
  ).toThrow('(0.5, -0.5) is outside');
  const { points, gradient } = solution.evaluate(
    [
      [0.5, -0.5],
      [-0.5, 0.25],
    ],
    { outside: 'nan' },
  );
  expect([...points]).toEqual([0.5, -0.5, -0.5, 0.25]);
  expect([...gradient]).toEqual([Number.NaN, Number.NaN, expect.closeTo(0.25, 12), expect.closeTo(-0.5, 12)]);
});
