import { expect, test } from 'vitest';
import { sampler } from '../../src/formula/sampler.ts';
import { assembleSystem, estimateError, measureError, VolumeSolution } from '../../src/solve/index.ts';
import { resolveProblem } from '../../src/solve/problem/resolve.ts';
import { VolumePatch, VolumeSpace } from '../../src/spline/index.ts';
import {
  CORNER,
  CUBE,
  ELASTICITY,
  LAME,
  near,
  POISSON,
  run,
  slope,
  solve,
  solveOn,
  valueAt,
} from './support.ts';

/** A trilinear patch from a map of the unit cube. */
function hexahedron(map) {
  const points = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((k) => map(k & 1, (k >> 1) & 1, k >> 2));
  return new VolumePatch({ degree: 1, knots: [0, 1, 2].map(() => [0, 0, 1, 1]), points });
}

const twisted = (sign) =>
  hexahedron((u, v, w) => [sign * (2 * u + 0.3 * v * w), v + 0.2 * u * w - 0.1 * u, w + 0.4 * u * v * w]);

function graded(patch, degree, level = 4) {
  const mesh = patch.createMesh({ grid: [2, 1, 2], degree });
  mesh.refineToLevel({ points: [[0.1, 0.2, 0.1]] }, level);
  return mesh;
}

test.each([
  [1, [2, 3, 4]],
  [-1, [3, 2, 2]],
])(
  'a quadratic is exact with every term and kind of condition, handedness %i, degrees %s',
  (sign, degree) => {
    const geometry = twisted(sign);
    const diffusion = [
      [3, 1, 0.5],
      [1, 2, 0],
      [0.5, 0, '4 + x'],
    ];
    const problem = {
      geometry,
      equation: { type: 'poisson', diffusion, reaction: 2, convection: [0.1, 0.2, -0.3] },
      exact: 'x*y - z^2 + 3*x',
      boundary: [{ on: ['u1', 'v0', 'w1'], flux: 'exact' }],
    };
    const step = solveOn(problem, graded(geometry, degree));
    expect(step.errorEnergy).toBeLessThan(1e-6);
    expect(step.estimate).toBeLessThan(1e-4);
    const { value, gradient } = step.solution.evaluate([[sign, 0.5, 0.25]]);
    expect([...value, ...gradient]).toEqual(near([3.5 * sign - 0.0625, 3.5, sign, -0.5], 5));
  },
);

test('the matrix of a box is that of the definition: energies of polynomials in closed form', () => {
  const geometry = VolumePatch.box([0, 0, 0, 1, 2, 3]);
  const problem = { geometry, equation: { type: 'poisson', reaction: 1 }, exact: 'x^2*y*z^3' };
  const step = solveOn(problem, graded(geometry, [2, 2, 3]));
  const [x2, x4, y2, z4, z6] = [1 / 3, 1 / 5, 8 / 3, 3 ** 5 / 5, 3 ** 7 / 7];
  const energy = 4 * x2 * y2 * z6 + x4 * 2 * z6 + 9 * x4 * y2 * z4 + x4 * y2 * z6;
  expect(step.energy / energy).toBeCloseTo(1, 11);
});

test('a bar under tension has the stresses, the contraction and the reactions of the textbook', () => {
  const { solution, stop } = solve({
    geometry: { box: [0, 0, 0, 4, 1, 2] },
    degree: 2,
    equation: ELASTICITY,
    boundary: [
      { on: ['v0', 'w0'], sliding: true },
      { name: 'wall', where: 'x == 0', sliding: true },
      { where: 'nx > 0.9', traction: [10, 0, 0] },
    ],
  });
  const { value, stress, mises } = solution.evaluate([[4, 1, 2]]);
  expect([stop, ...value]).toEqual(['rounding', ...near([0.2, -0.015, -0.03])]);
  expect([...stress, ...mises]).toEqual(near([10, 0, 0, 0, 0, 0, 10], 7));
  expect(solution.reactions().wall).toEqual(near([-20, 0, 0], 7));
});

test('shear stresses come in the order xy, yz, xz', () => {
  const equation = { type: 'elasticity', young: 2.5, poisson: 0.25 };
  const { solution } = solve({ ...CUBE, degree: 2, equation, exact: ['y', '2*z', '3*x'] });
  expect([...solution.evaluate([[0.3, 0.4, 0.5]]).stress]).toEqual(near([0, 0, 0, 1, 2, 3], 8));
});

test("a thick cylinder gives Lamé's values", () => {
  const { solution } = solveOn(LAME, LAME.geometry.createMesh({ grid: [12, 1, 1], degree: 4 }));
  const { value, stress } = solution.evaluate([[1, 0, 0.5]]);
  expect(Math.abs(value[0] / 1.906667 - 1)).toBeLessThan(1e-4);
  expect(Math.abs(stress[1] / (5 / 3) - 1)).toBeLessThan(1e-4);
});

test('uniform refinement halves the width, and gives the rates p and p + 1', () => {
  const problem = { ...CUBE, degree: 2, grid: [3, 3, 3], exact: 'sin(2*x + y) * exp(z)', stop: { steps: 3 } };
  const [, coarse, fine] = run(problem, { uniform: true });
  expect(fine.functions).toBe(14 ** 3);
  expect(Math.log2(coarse.errorEnergy / fine.errorEnergy)).toBeCloseTo(2, 1);
  expect(Math.log2(coarse.errorL2 / fine.errorL2)).toBeCloseTo(3, 1);
  expect(fine.estimate / fine.errorEnergy / (coarse.estimate / coarse.errorEnergy)).toBeCloseTo(1, 1);
});

test('a corner is refined, and its error is measured against the closed form', () => {
  const steps = run({ ...CORNER, stop: { functions: 1500 } });
  expect(slope(steps.slice(2))).toBeLessThan(-0.9);
  expect(steps.at(-1).energy).toBeCloseTo(0.29750967, 4);
});

test('the estimate does not depend on the unit of length', () => {
  const [small, large] = [1, 1000].map((size) =>
    solve({
      geometry: { box: [0, 0, 0, size, size, size] },
      equation: { type: 'poisson', source: `1 / ${size}^2` },
      breaks: [[0.4 * size], [], []],
      boundary: [
        { on: 'u0', value: `sin(9*y / ${size})` },
        { on: 'w1', flux: `1 / ${size}` },
      ],
      points: [{ at: [0.7 * size, 0.4 * size, 0.6 * size], source: size }],
      stop: { steps: 1 },
    }),
  );
  expect(large.estimate / small.estimate / Math.sqrt(1000)).toBeCloseTo(1, 6);
});

test('the flux is continuous across faces in every orientation', () => {
  const left = hexahedron((u, v, w) => [u, v, w]);
  for (let way = 0; way < 8; way++) {
    const right = hexahedron((u, v, w) => {
      const [s, t] = (way & 4 ? [u, w] : [w, u]).map((value, k) => ((way >> k) & 1 ? 1 - value : value));
      return [2 - v, s, t];
    });
    const problem = {
      geometry: [left, right],
      degree: 2,
      equation: { type: 'poisson', diffusion: 'patch == 1 ? 1 : 2' },
      exact: 'y * z^2 * (patch == 1 ? x : (x + 1) / 2)',
    };
    const step = solve({ ...problem, stop: { steps: 1 } });
    expect(step.estimate).toBeLessThan(1e-9);
    expect(valueAt(step, 1.5, 0.5, 0.2)).toEqual(near([0.025]));
  }
});

test('a jump in the values along an edge is named, and the estimate still falls', () => {
  const boundary = [{ value: 0 }, { on: 'w1', value: 1 }];
  const steps = run({ ...CUBE, degree: 2, boundary, stop: { functions: 2500 } });
  expect(steps[0].notes.join()).toMatch(/infinite energy along 4 lines/);
  expect(steps.at(-1).estimate).toBeLessThan(steps[0].estimate / 2);
  // By symmetry, each face gives a sixth at the centre.
  expect(valueAt(steps.at(-1), 0.5, 0.5, 0.5)).toEqual(near([1 / 6], 2));
});

test('a jump inside a face is weighted by the distance to its curve', () => {
  const resolved = (value) => resolveProblem({ ...CUBE, boundary: [{ on: 'w1', value }] });
  const { form, weight } = resolved('hypot(x - 0.6, y - 0.5) < 0.3 ? 1 : x < y / 5 ? 2 : 0');
  const points = [
    [0.6, 0.2, 1, 0],
    [0.6 + 0.3 * Math.cos(1), 0.5 + 0.3 * Math.sin(1), 1, 0],
    [0.1, 0.5, 1, 0],
    [0.6, 0.5, 1, 0.3],
    [0.9, 0.5, 0.8, 0.2],
  ];
  const [x, y, z, distances] = [0, 1, 2, 3].map((k) => Float64Array.from(points, (point) => point[k]));
  const [weights] = sampler(form.graph, [weight])({ count: x.length, columns: { x, y, z } });
  expect([...distances].map((_, k) => (weights[k] * Math.sqrt(3)) / 4)).toEqual(near([...distances], 2.4));
  for (const value of ['atan(1e3 * (x - y))', 'x < 0.4 ? x : 0.4'])
    expect(resolved(value).weight).toBeUndefined();
});

test('a narrow source between the quadrature points is found', () => {
  const source = 'exp(-((x - 0.31)^2 + (y - 0.62)^2 + (z - 0.47)^2) / 1e-5) / (pi * 1e-5)^1.5';
  const problem = { ...CUBE, equation: { type: 'poisson', source }, boundary: [{ name: 'all', value: 0 }] };
  expect(solve({ ...problem, stop: { steps: 1 } }).solution.reactions().all).toBeCloseTo(-1, 3);
});

test('a free body floats with its six rigid motions', () => {
  const boundary = [{ on: 'all', pressure: 3 }];
  const problem = { ...CUBE, degree: 2, equation: ELASTICITY, boundary };
  expect(() => solve(problem)).toThrow(/floating/);
  const { stress } = solve({ ...problem, floating: true }).solution.evaluate([[0.1, 0.2, 0.3]]);
  expect([...stress]).toEqual(near([-3, -3, -3, 0, 0, 0], 8));
});

test('the stages, both solvers, plain functions and a resumed run agree with the loop', () => {
  const problem = { ...CUBE, exact: (x, y, z) => Math.exp(x * y + z), stop: { steps: 3 } };
  const [, second, last] = run(problem, { solver: 'direct' });
  const resumed = run(problem, { mesh: second.space.mesh, solver: 'multilevel' })[1];
  expect(resumed.energy).toBeCloseTo(last.energy, 6);
  const solution = new VolumeSolution(
    problem,
    assembleSystem(problem, new VolumeSpace(last.space.mesh)).solve(),
  );
  expect(estimateError(solution).estimate).toBeCloseTo(last.estimate, 7);
  expect(measureError(solution).errorEnergy).toBeCloseTo(last.errorEnergy, 7);
  expect(last.errorEnergy).toBeLessThan(1e-2);
});

test('a run stops before its memory is gone', () => {
  const steps = run({ ...CORNER, stop: { functions: 1e6 } }, { maxMemory: 8e6 });
  expect([steps.length > 1, steps.at(-1).stop]).toEqual([true, 'memory']);
});

test.each([
  [{ boundary: [{ where: 'x == 0 && y < 0.5', value: 0 }] }, /where.*only a part of face u0/],
  [{ boundary: [{ where: 'hypot(x - 0.3, y - 0.6, z) < 0.003', value: 0 }] }, /only a part of face w0/],
  [{ boundary: [{ where: 'x + y + z == 0', value: 0 }] }, /selects nothing/],
  [{ grid: [2, 2] }, /grid/],
  [{ degree: 8 }, /degree/],
  [{ equation: ELASTICITY, exact: ['x', 'y'] }, /exact/],
  [{ points: [{ at: [0.5, 0.5], source: 1 }] }, /points\[0\]\.at/],
  [{ geometry: 'rectangle', exact: 'x*z' }, /"z"/],
  [{ geometry: { box: [0, 0, 0, 1, 1, 0] } }, /geometry/],
  [{ geometry: hexahedron((u, v, w) => [u, v, w * (1 - 2 * u)]) }, /fold/],
])('%j is refused by name', (change, message) => {
  expect(() => run({ ...CUBE, equation: POISSON, exact: 'x', ...change })).toThrow(message);
});
