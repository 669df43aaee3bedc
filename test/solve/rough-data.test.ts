import { describe, expect, test } from 'vitest';
import { Patch } from '../../src/spline/geometry/patch.ts';
import { builtinPatch } from '../../src/spline/index.ts';
import { fixture, near, POISSON, run, slope, solve, valueAt } from './support.ts';

const within = (step, functions) => ({ ...step, stop: { functions } });
const notesOf = (steps) => steps.flatMap(({ notes }) => notes);
const ENDS = { u0: { value: 0 }, u1: { value: 1 } };

describe('narrow data', () => {
  test('a load on a strip bends the beam, and the supports carry all of it', () => {
    const step = solve(within(fixture('strip-load'), 300));
    expect(valueAt(step, 3, 0)[1] / -2.2806e-4).toBeCloseTo(1, 2);
    const { u0, u1 } = step.solution.reactions();
    expect((u0[1] + u1[1]) / 1e5).toBeCloseTo(1, 8);
  });

  test.each(['small-source', 'gaussian'])('%s gives the value of the Green function', (name) => {
    expect(valueAt(solve(within(fixture(name), 400)), 0, 0)).toEqual(near([0.162356], 3.5));
  });

  test('a sharp peak is measured at every step, and its error stays below the estimate', () => {
    const steps = run({ ...fixture('sharp-peak'), stop: { estimate: 0.1 } });
    // The energy of a Gaussian in the plane is π, whatever its width.
    expect(steps[0].errorEnergy).toBeCloseTo(Math.sqrt(Math.PI), 2);
    expect(steps.at(-1).stop).toBe('tolerance');
    for (const step of steps) expect(step.errorEnergy).toBeLessThan(step.estimate);
  });

  test('a narrow hat in a fixed value keeps the estimate above its energy until it is resolved', () => {
    const boundary = [{ value: 0 }, { on: 'v0', value: 'max(0, 1 - abs(x - 0.37)/1e-3)' }];
    const steps = run({ geometry: 'rectangle', equation: POISSON, boundary, stop: { estimate: 0.2 } });
    // On a half plane the energy is 4·ln 2/π.
    expect(steps.at(-1).energy).toBeCloseTo((4 * Math.LN2) / Math.PI, 1.5);
  });

  test('a plain function that samples have seen once is never lost', () => {
    const source = (x, y) => (Math.hypot(x - 0.3, y - 0.2) < 0.02 ? 1 / (Math.PI * 0.02 ** 2) : 0);
    const step = solve({ ...within(fixture('small-source'), 300), equation: { ...POISSON, source } });
    expect(valueAt(step, 0, 0)).toEqual(near([0.162356], 3));
  });

  test('a flux that depends on the normal alone is found on a narrow arc', () => {
    const boundary = [{ name: 'rim', flux: 'abs(atan2(ny, nx) - 0.3) < 1e-3 ? 500 : 0' }];
    const step = solve({
      geometry: 'disk',
      equation: { ...POISSON, reaction: 1 },
      boundary,
      stop: { steps: 1 },
    });
    expect(step.solution.reactions().rim).toBeCloseTo(1, 3);
  });
});

describe('a jump in a coefficient', () => {
  // Resistances in series: 0.25 / (0.95 + 0.05 / 0.01).
  const SERIES = 0.25 / 5.95;

  test.each([[undefined], [[[0.475, 0.525], []]]])(
    'is exact along a parameter line, with the breaks %j',
    (breaks) => {
      const steps = run({ ...fixture('thin-layer'), breaks });
      expect(steps.map(({ stop }) => stop)).toEqual(['rounding']);
      expect(valueAt(steps[0], 0.25, 0.5)).toEqual(near([SERIES], 12));
      expect(notesOf(steps)).toEqual(breaks ? [] : [expect.stringMatching(/u = 0.475, u = 0.525.*"breaks"/)]);
    },
  );

  test.each(['x < .3 ? (y < .6 ? 9 : 1) : (y < .6 ? 1 : 9)', '(x < .3) == (y < .6) ? 9 : 1'])(
    'is found along both lines of %s',
    (diffusion) => {
      const { space } = solve({
        geometry: 'rectangle',
        equation: { ...POISSON, diffusion },
        boundary: ENDS,
        stop: { steps: 1 },
      });
      expect(space.mesh.axes.map(({ lines }) => [...lines])).toEqual([
        [0, 0.3, 1],
        [0, 0.6, 1],
      ]);
    },
  );

  test('inside elements enters the estimate, and is named once', () => {
    const steps = run({ ...within(fixture('thin-layer'), 2400), breaks: [[], []] });
    for (const { energy, estimate } of steps) expect(energy - 1 / 5.95).toBeLessThan(estimate ** 2);
    expect(notesOf(steps)).toEqual([expect.stringMatching(/"breaks" would restore the rate/)]);
  });

  test('on edges that are no C0 lines enters it too', () => {
    const equation = { ...POISSON, diffusion: 'x < 0.5 ? 1 : 10' };
    const mesh = builtinPatch('rectangle').createMesh({ grid: [4, 4] });
    for (const { energy, estimate } of run(
      { geometry: 'rectangle', equation, boundary: ENDS, stop: { steps: 8 } },
      { mesh },
    ))
      expect(energy - 1 / 0.55).toBeLessThan(estimate ** 2);
  });

  test('along a circle of the geometry gets its line, and the full rate', () => {
    const arc = (r) => [r, 0, r, r, 0, r];
    const weights = [1, Math.SQRT1_2, 1, 1, Math.SQRT1_2, 1];
    const knots = [
      [0, 0, 0, 1, 1, 1],
      [0, 0, 1, 1],
    ];
    const geometry = new Patch({
      degree: [2, 1],
      knots,
      points: [...arc(1), ...arc(2)],
      weights,
      dimension: 2,
    });
    const steps = run({
      geometry,
      let: { r: 'hypot(x, y)' },
      equation: { ...POISSON, diffusion: 'r < 1.3 ? 1 : 10', source: 0 },
      exact: 'log(r/1.3) / (r < 1.3 ? 1 : 10)',
      stop: { functions: 600 },
    });
    expect(notesOf(steps)).toEqual([expect.stringMatching(/along v = 0.3,/)]);
    expect(slope(steps.slice(-4), 'estimate')).toBeLessThan(-1.3);
  });
});

describe('singular and hostile data', () => {
  test('a source that cannot be integrated in double precision meets no tolerance below its error', () => {
    const steps = run({ ...fixture('singular-source'), stop: { estimate: 0.05, functions: 600 } });
    expect(steps.at(-1).stop).toBe('functions');
    for (const step of steps) expect(step.errorEnergy).toBeLessThan(step.estimate);
    expect(notesOf(steps)).toEqual([expect.stringMatching(/too singular/)]);
  });

  test.each(['x^0.6', '(1 - y)^0.6'])('the error of %s is measured up to its singular side', (exact) => {
    // With zero data the solution is zero, and the squared error is the integral of 0.36·x^−0.8.
    const problem = {
      ...fixture('line-singularity'),
      exact,
      equation: { ...POISSON, source: 0 },
      boundary: [{ value: 0 }],
    };
    expect(solve({ ...problem, grid: [3, 3] }).errorEnergy).toBeCloseTo(Math.sqrt(1.8), 2);
    for (const step of run({ ...fixture('line-singularity'), exact, stop: { steps: 4 } }))
      expect(step.errorEnergy).toBeLessThan(step.estimate);
  });

  test.each(['sin(1e9*x)', 'sin(3e3*x*y) > 0 ? 1 : -1', 'tan(1e9*(x + y))'])(
    '%s takes bounded work, and the run says what it left',
    (source) => {
      const steps = run({
        geometry: 'rectangle',
        equation: { ...POISSON, source },
        boundary: [{ value: 0 }],
        stop: { estimate: 1e-3, steps: 1 },
      });
      expect(steps.at(-1).stop).toBe('steps');
      expect(notesOf(steps)).toEqual([expect.stringMatching(/too finely detailed/)]);
    },
  );
});

describe('corners of 180°', () => {
  test('the Motz problem converges on a patch that folds its corner flat', () => {
    const steps = run(fixture('motz'));
    const last = steps.at(-1);
    expect(Math.abs(valueAt(last, 0.01, 0)[0] / 40.20407 - 1)).toBeLessThan(0.01);
    expect(Math.abs(valueAt(last, 0, 1)[0] / 204.32013 - 1)).toBeLessThan(1e-3);
    // The energy of the same problem on a plain rectangle, to seven digits.
    for (const { energy, estimate } of steps) expect(energy - 170158.5).toBeLessThan(estimate ** 2);
  });

  test('a disk that is held on one side does not stall', () => {
    expect(solve(within(fixture('disk-one-side'), 2500)).energy).toBeGreaterThan(3.4068);
  });
});

describe('where', () => {
  const lengthWhere = (where, geometry = 'rectangle') => {
    const boundary = [{ name: 'part', on: 'v0', where, flux: 1 }];
    return solve({
      geometry,
      grid: [1, 1],
      equation: { ...POISSON, reaction: 1 },
      boundary,
      stop: { steps: 1 },
    }).solution.reactions().part;
  };

  test.each([
    ['abs(x - 0.3) < 2e-6', 4e-6],
    ['abs(x - 0.3) > 2e-6', 1 - 4e-6],
    ['exp(-1e10*(x - 0.7)^2) > 1/e', 2e-5],
    ['abs(x - 0.3) < 2e-6 || abs(x - 0.30002) < 2e-6', 8e-6],
    ['max(0, 1e-5 - abs(x - 0.6))', 2e-5],
  ])('finds all of %s', (where, length) => {
    expect(lengthWhere(where)).toBeCloseTo(length, 9);
  });

  test('finds a gap beside a condition that bounds cannot decide', () => {
    const geometry = {
      degree: 1,
      knots: [
        [0, 0, 1, 1],
        [0, 0, 1, 1],
      ],
      points: [0, 0, 1, 1, -1, 1, 0, 2],
      dimension: 2,
    };
    expect(lengthWhere('x == y && abs(x - 0.3) > 1e-5', geometry)).toBeCloseTo(Math.SQRT2 * (1 - 2e-5), 9);
  });

  test('refuses a pattern of countless pieces', () => {
    expect(() => lengthWhere('sin(1e9*x) > 0')).toThrow(/where: it changes more than 400 times/);
  });
});
