import { expect, test } from 'vitest';
import { readModel, solutionModel, writeModel } from '../../src/formats/index.ts';
import { evaluateModel } from '../../src/formats/model/values.ts';
import { assembleSystem, ElementValues, LinearSystem } from '../../src/solve/index.ts';
import { builtinPatch, Space } from '../../src/spline/index.ts';
import { gradedMesh, L_SHAPE, run, slope, solveOn } from '../solve/support.ts';
import { seededRandom } from '../support/random.ts';
import { largestDifference } from '../support/splines.ts';

const laplace = (components) => ['dx', 'dy'].map((slope) => ({ test: slope, trial: slope, components }));
const BENDING = [
  { test: 'dxx', trial: 'dxx' },
  { test: 'dyy', trial: 'dyy' },
  { test: 'dxy', trial: 'dxy', coefficient: 2 },
];
const none = (_, residual) => residual.fill(1);

test('Poisson as a list of terms takes the same steps as the built-in equation', () => {
  const problem = { ...L_SHAPE, stop: { steps: 6 } };
  const own = run({ ...problem, equation: { type: 'custom', form: laplace(), load: 0 } });
  for (const [k, { space, estimate, errorEnergy }] of run(problem).entries()) {
    expect(own[k].space.size).toBe(space.size);
    expect([own[k].estimate, own[k].errorEnergy]).toEqual(
      [estimate, errorEnergy].map((value) => expect.closeTo(value, 12)),
    );
  }
});

test('any terms, on three components, give the matrix that the definition gives', () => {
  const random = seededRandom(5);
  const patch = builtinPatch('plate-with-hole');
  const space = new Space(builtinPatch('quarter-annulus').createMesh({ grid: [2, 2] }));
  for (const [geometry, own, names] of [
    [patch, new Space(gradedMesh(patch, [2, 3], 2)), ['value', 'dx', 'dy']],
    [builtinPatch('quarter-annulus'), space, ['value', 'dx', 'dy', 'dxx', 'dxy', 'dyy']],
  ]) {
    const pick = () => Math.floor(3 * random());
    // Coefficients that stay far from zero are integrated by the same rule as ElementValues has.
    const terms = names.flatMap((test) =>
      names.map((trial) => ({ test, trial, factor: 50 + 50 * random(), components: [pick(), pick()] })),
    );
    const form = terms.map(({ factor, ...term }) => ({ ...term, coefficient: `${factor} + x*y` }));
    const mass = [0, 1, 2].map((c) => ({ test: 'value', trial: 'value', factor: 0, components: [c, c] }));
    const expected = new LinearSystem(geometry, own, { components: 3, symmetric: false });
    for (const [side, list] of [
      [undefined, terms],
      ['u1', terms.slice(0, 5)],
      ['v0', mass],
    ]) {
      for (const element of new ElementValues(geometry, own, { side })) {
        expected.addMatrix(element, (u, v, k, j, i) =>
          list.reduce(
            (sum, { test, trial, factor, components }) =>
              components[0] === i && components[1] === j
                ? sum + (factor + element.x[k] * element.y[k]) * v[test][k] * u[trial][k]
                : sum,
            0,
          ),
        );
      }
    }
    const boundary = {
      u1: { form: form.slice(0, 5) },
      v0: { form: mass.map(({ factor, ...term }) => ({ ...term, coefficient: 'x*y' })) },
    };
    const { matrix } = assembleSystem(
      { geometry, equation: { type: 'custom', components: 3, form }, boundary },
      own,
    );
    expect(matrix.column).toEqual(expected.matrix.column);
    expect(largestDifference(matrix.value, expected.matrix.value)).toBeLessThan(1e-10);
  }
});

test('three coupled components converge at the optimal rate, and are saved and read under their names', async () => {
  const coupling = [
    [0, 1],
    [1, 0],
    [2, 2],
  ].map((components) => ({ test: 'value', trial: 'value', components }));
  const form = [...[0, 1, 2].flatMap((c) => laplace([c, c])), ...coupling];
  const exact = ['sin(3*x)*y', 'exp(x*y)', 'cos(2*x + y)'];
  const steps = run({
    geometry: 'rectangle',
    equation: { type: 'custom', components: 3, form },
    exact,
    boundary: { u1: { flux: 'exact' } },
    stop: { functions: 1000 },
  });
  expect(slope(steps.filter(({ functions }) => functions > 200))).toBeLessThan(-1.4);
  const { columns } = await evaluateModel(
    await readModel(await writeModel(solutionModel(steps.at(-1)))),
    Float64Array.of(0.3, 0.6),
    { parametric: true },
  );
  expect([columns.u0[0], columns.u1[0], columns.u2[0]]).toEqual(
    [Math.sin(0.9) * 0.6, Math.exp(0.18), Math.cos(1.2)].map((value) => expect.closeTo(value, 5)),
  );
});

test('a fourth-order load is derived from the exact solution, and the error falls like 1/N', () => {
  const problem = {
    geometry: 'rectangle',
    grid: [4, 4],
    equation: { type: 'custom', form: BENDING },
    exact: 'sin(pi*x)*sin(pi*y)',
    stop: { steps: 4 },
  };
  const [coarse, fine] = run(problem, { uniform: true, indicators: none }).slice(-2);
  expect(coarse.errorEnergy / fine.errorEnergy).toBeCloseTo(4, 0);
});

test('the energy holds the reaction term', () => {
  const problem = {
    geometry: 'rectangle',
    equation: { type: 'poisson', diffusion: 2, reaction: '3*y' },
    exact: 'x^2',
  };
  // ∫ 2·(2x)² + 3y·x⁴ over the unit square
  expect(solveOn(problem).energy).toBeCloseTo(8 / 3 + 3 / 10, 12);
});

test.each([
  [{ equation: { type: 'custom', form: BENDING } }, {}, /no built-in estimator/],
  [
    { geometry: 'l-shape', equation: { type: 'custom', form: BENDING } },
    { indicators: none },
    /without kinks/,
  ],
  [{ equation: { type: 'custom', form: BENDING } }, { indicators: none }, /a multiple of x can be added/],
  [
    { equation: { type: 'custom', form: laplace([0, 1]) } },
    {},
    /form\[0\].components: the components run from 0 to 0/,
  ],
  [
    { equation: { type: 'custom', form: [{ test: 'dz', trial: 'dx' }] } },
    {},
    /form\[0\].test: expected "value" or/,
  ],
  [{ equation: { type: 'custom', form: laplace(), load: [1, 2] } }, {}, /load: the list has 2 entries/],
])('a custom equation is refused: %#', (keys, options, message) => {
  expect(() => run({ geometry: 'rectangle', boundary: { u0: { value: 0 } }, ...keys }, options)).toThrow(
    message,
  );
});
