import { describe, expect, test } from 'vitest';
import { readReference } from '../../bench/support/reference-problems.ts';
import { assemblyTask } from '../../src/assembly/assembly-task.ts';
import { patternTask } from '../../src/assembly/pattern-task.ts';
import { startThreads } from '../../src/runtime/threads/jobs.ts';
import { integralTask } from '../../src/solve/estimate/integrals.ts';
import { solveAdaptively } from '../../src/solve/index.ts';
import { builtinPatch } from '../../src/spline/geometry/builtin.ts';
import { Patch } from '../../src/spline/geometry/patch.ts';
import { ELASTICITY, L_SHAPE, LAYER, moved, POISSON, run, slope, solveOn } from './support.ts';

const past = (steps, functions) => steps.filter(({ space }) => space.size > functions);

describe.each([
  ['the L-shape', L_SHAPE],
  ['a layer', LAYER],
])('on %s', (_, problem) => {
  test.each([
    [2, -0.9],
    [3, -1.4],
    [4, -1.8],
  ])('degree %i converges with slope %f or steeper, and the estimate tracks the error', (degree, bound) => {
    const steps = run({ ...problem, degree, stop: { functions: 5000 } });
    const ratios = past(steps, 500).map(({ estimate, errorEnergy }) => estimate / errorEnergy);
    expect(slope(past(steps, 2000))).toBeLessThan(bound);
    expect(Math.max(...ratios) / Math.min(...ratios)).toBeLessThan(4);
    expect(Math.min(...ratios)).toBeGreaterThan(1);
    if (problem === L_SHAPE && degree === 3) expect(steps.at(-2).errorEnergy).toBeLessThan(4e-5);
  });
});

describe('at a singular corner', () => {
  const cornerMesh = (patch, level) => {
    const mesh = patch.createMesh({ grid: [2, 2] });
    mesh.refineToLevel(
      {
        points: [
          [1, 0.5],
          [1, 0.5 - 2 ** -54],
        ],
      },
      level,
    );
    return mesh;
  };

  test('the measured error is right, by Galerkin orthogonality', () => {
    // With zero boundary values, |u − uh|² = a(u, u) − a(uh, uh), so that sum is the same on every mesh.
    const problem = { ...L_SHAPE, equation: POISSON, exact: `(1 - x^2) * (1 - y^2) * ${L_SHAPE.exact}` };
    const [coarse, fine] = [4, 40].map((level) =>
      solveOn(problem, cornerMesh(builtinPatch('l-shape'), level)),
    );
    expect((fine.energy + fine.errorEnergy ** 2 - coarse.energy) / coarse.errorEnergy ** 2).toBeCloseTo(1, 2);
  });

  test('indicators scale with the singularity down to the deepest level', () => {
    const deepest = (level) => {
      const { indicators, space } = solveOn(L_SHAPE, cornerMesh(builtinPatch('l-shape'), level));
      return indicators
        .filter((_, k) => space.mesh.elements().level[k] === level)
        .reduce((sum, value) => sum + value);
    };
    // Two levels halve h, and η² goes with h^(4/3).
    expect(Math.log2(deepest(60) / deepest(100)) / 20).toBeCloseTo(4 / 3, 2);
  });

  test.each([
    [0, 0],
    [3, -2],
  ])('a run that cannot converge stops at the deepest level, with the corner at (%i, %i)', (x, y) => {
    const geometry = moved(builtinPatch('rectangle'), [x, y]);
    const steps = run({
      geometry,
      degree: 2,
      equation: POISSON,
      exact: `hypot(x - ${x}, y - (${y}))^0.01`,
      stop: { functions: 1e5 },
    });
    expect(steps.at(-1).stop).toBe('level');
    expect(steps.at(-1).space.mesh.maxLevel).toBeGreaterThan(x === 0 ? 100 : 65);
    expect(steps.every(({ estimate, errorEnergy }) => Number.isFinite(estimate + errorEnergy))).toBe(true);
  });
});

test('refinement does not creep along a collapsed side at a singularity', () => {
  const zero = { value: 0 };
  const steps = run({
    // Three quarters of a diamond, with the apex on v1.
    geometry: new Patch({
      degree: 1,
      knots: [
        [0, 0, 1, 2, 3, 3],
        [0, 0, 1, 1],
      ],
      points: [1, 0, 0, 1, -1, 0, 0, -1, 0, 0, 0, 0, 0, 0, 0, 0],
      dimension: 2,
    }),
    equation: { type: 'poisson', source: 1 },
    boundary: { u0: zero, u1: zero, v0: zero },
    stop: { functions: 2000 },
  });
  expect(steps.length).toBeLessThan(25);
  for (let k = 2; k < steps.length; k++) expect(steps[k].estimate).toBeLessThan(steps[k - 2].estimate);
});

describe('a run', () => {
  test.each([
    [{ estimate: 0.3 }, 'tolerance', (step) => step.estimate <= 0.3],
    [{ functions: 200, estimate: 1e-9 }, 'functions', (step) => step.space.size >= 200],
    [{ level: 5 }, 'level', (step) => step.space.mesh.maxLevel >= 5],
    [{ steps: 3 }, 'steps', (step) => step.index >= 2],
  ])('ends at the first step that reaches %j', (stop, reason, reaches) => {
    const steps = run({ ...L_SHAPE, stop });
    expect(steps.findIndex(reaches)).toBe(steps.length - 1);
    expect(steps.map((step) => step.stop)).toEqual([...steps.slice(1).fill(undefined), reason]);
  });

  test('ends without any criterion', () => {
    expect(run({ ...LAYER, degree: 2 }, { measure: false }).at(-1)).toMatchObject({ stop: 'functions' });
  });

  test('does not claim a tolerance that rounding puts out of reach', () => {
    const stopAt = (estimate) =>
      run({ ...LAYER, exact: 'x * y^2', stop: { estimate } }).map(({ stop }) => stop);
    expect([stopAt(1e-9), stopAt(1e-20)]).toEqual([['tolerance'], ['rounding']]);
  });

  test('ends at once if the solution is zero', () => {
    expect(run({ geometry: 'disk', equation: POISSON, boundary: { u0: { value: 0 } } })).toMatchObject([
      { estimate: 0, stop: 'tolerance' },
    ]);
  });

  test('ends on the last step that fits in memory, and says so as it yields it', () => {
    const sizes = [2e6, 6e6].map((maxMemory) => {
      for (const step of solveAdaptively({ ...LAYER, stop: { estimate: 1e-12 } }, { maxMemory })) {
        if (step.stop === 'memory') return step.space.size;
      }
      return Number.NaN;
    });
    expect(sizes[0]).toBeGreaterThan(300);
    expect(sizes[1]).toBeGreaterThan(2 * sizes[0]);
  });

  test('ends with the same reason if an allocation fails unforeseen', () => {
    const solver = (_, rhs, start) => (rhs.length > 100 ? new Float64Array(2 ** 40) : start);
    expect(run(LAYER, { solver }).at(-1).stop).toBe('memory');
  });

  test('does not depend on the exact solution', () => {
    const stop = { steps: 8 };
    const value = { value: L_SHAPE.exact };
    const blind = run({
      ...L_SHAPE,
      exact: undefined,
      boundary: { u0: value, u1: value, v0: value, v1: value },
      stop,
    });
    expect(blind.at(-1).errorEnergy).toBeUndefined();
    expect(blind.at(-1).indicators).toEqual(run({ ...L_SHAPE, stop }).at(-1).indicators);
  });

  test('resumes from a mesh as if it had not stopped, and leaves earlier steps intact', () => {
    const whole = run({ ...LAYER, stop: { steps: 7 } });
    const resumed = run({ ...LAYER, stop: { steps: 4 } }, { mesh: whole[3].space.mesh });
    const coefficients = (steps) => steps.map(({ solution }) => solution.field.coefficients);
    expect(coefficients(resumed)).toEqual(coefficients(whole.slice(3)));
  });

  test('takes plain functions', () => {
    const problem = { geometry: 'quarter-annulus', stop: { steps: 4 } };
    const text = run({
      ...problem,
      equation: { type: 'poisson', diffusion: '1 + x^2' },
      exact: 'sin(x*y)',
    }).at(-1);
    const equation = { type: 'poisson', diffusion: (x) => 1 + x * x };
    const plain = run({ ...problem, equation, exact: (x, y) => Math.sin(x * y) }).at(-1);
    expect(plain.errorEnergy / text.errorEnergy).toBeCloseTo(1, 3);
  });

  test('is steered by marks and indicators of the caller’s', () => {
    const mark = ({ space, index }) => (index < 6 ? space.mesh.elementsAt([[0.9, 0.1]]) : []);
    const steered = run(LAYER, { mark }).at(-1);
    expect(steered.stop).toBe('unmarked');
    const { mesh } = steered.space;
    expect(mesh.element(mesh.locate([[0.9, 0.1]])[0])[0]).toBe(6);

    const indicators = ({ field }, residual) => {
      const [chosen] = field.space.mesh.locate([[0.9, 0.1]]);
      return residual.map((_, k) => (k === chosen ? 4 : 0));
    };
    const own = run({ ...LAYER, stop: { steps: 7 } }, { indicators }).at(-1);
    expect(own.estimate).toBe(2);
    expect(own.space.mesh.elements()).toEqual(mesh.elements());
  });
});

const BENT = {
  geometry: 'plate-with-hole',
  equation: ELASTICITY,
  exact: ['sin(x*y)', 'atan(5*x + 8)'],
  boundary: { v0: { traction: 'exact' } },
};

describe.each([
  ['poisson', LAYER],
  ['elasticity', BENT],
])('for %s', (_, problem) => {
  test('the multilevel solver starts warm, and is within a hundredth of the estimate of the direct one', () => {
    const last = run({ ...problem, stop: { functions: 2500 } }, { solver: 'multilevel' }).at(-1);
    const direct = solveOn(problem, last.space.mesh, { solver: 'direct' });
    const cold = solveOn(problem, last.space.mesh, { solver: 'multilevel' });
    expect([last.solver, direct.solver]).toEqual(['multilevel', 'direct']);
    expect(last.iterations).toBeLessThan(cold.iterations / 2);
    // The algebraic error is orthogonal to the discretisation error.
    expect(Math.sqrt(Math.abs(last.errorEnergy ** 2 - direct.errorEnergy ** 2))).toBeLessThan(
      0.01 * last.estimate,
    );
    expect(last.estimate / direct.estimate).toBeCloseTo(1, 2);
    expect(cold.solution.field.distanceTo(direct.solution.field)).toBeLessThan(1e-9);
  });

  test('one, two and three threads give the same bits', () => {
    for (const task of [patternTask, assemblyTask, integralTask]) expect(startThreads(task, 3)).toBe(3);
    const mesh = builtinPatch(problem.geometry).createMesh({
      grid: problem === LAYER ? [120, 110] : [75, 70],
    });
    mesh.refineToLevel({ circle: { centre: [0.5, 0.5], radius: 0.3 } }, 4);
    const [one, ...others] = [1, 2, 3].map((threads) => {
      const { solution, indicators, energy, errorEnergy, errorL2 } = solveOn(problem, mesh, { threads });
      return Buffer.from(
        Float64Array.from([...solution.field.coefficients, ...indicators, energy, errorEnergy, errorL2])
          .buffer,
      );
    });
    expect(others.map((bytes) => bytes.equals(one))).toEqual([true, true]);
  });
});

test('a corner gains several levels in a step, but one if theta is given, and never more than stop.level', () => {
  const gains = (steps) =>
    steps.slice(1).map(({ space }, k) => space.mesh.maxLevel - steps[k].space.mesh.maxLevel);
  const problem = { ...L_SHAPE, stop: { level: 21 } };
  const steps = run(problem, { measure: false });
  expect(Math.max(...gains(steps))).toBeGreaterThan(6);
  expect(Math.max(...gains(steps))).toBeLessThanOrEqual(12);
  expect(steps.at(-1).space.mesh.maxLevel).toBe(21);
  expect(Math.max(...gains(run({ ...problem, theta: 0.9 }, { measure: false })))).toBe(1);
});

test('several bisections a step give meshes as lean as single ones do, in a third of the steps or fewer', () => {
  const problem = { ...L_SHAPE, stop: { estimate: 1e-3 } };
  const [bold, single] = [problem, { ...problem, theta: 0.9 }].map((own) => run(own, { measure: false }));
  const constant = ({ estimate, functions }) => estimate * functions ** 1.5;
  expect(3 * bold.length).toBeLessThanOrEqual(single.length);
  expect(constant(bold.at(-1))).toBeLessThan(constant(single.at(-1)));
});

test('a singular side is not taken for a singular corner', () => {
  const steps = run({ ...LAYER, exact: 'x^0.6', stop: { steps: 3 } }, { measure: false });
  const { level, i } = steps.at(-1).space.mesh.elements();
  const onSide = level.filter((_, k) => i[k] === 0);
  expect(Math.max(...onSide) - Math.min(...onSide)).toBeLessThanOrEqual(2);
});

describe('once the error is even', () => {
  const sizes = (stop, options) => run({ ...LAYER, stop }, { measure: false, ...options });

  test('the last step lands just past the limit of functions', () => {
    const [before, last] = sizes({ functions: 20_000 }).slice(-2);
    expect(last.functions / before.functions).toBeGreaterThan(2);
    expect(last.functions).toBeLessThan(1.15 * 20_000);
  });

  test.each([4e-3, 1.5e-3])('one step goes to the tolerance %f, and not far beyond', (estimate) => {
    const [before, last] = sizes({ estimate }).slice(-2);
    expect(before.estimate).toBeGreaterThan(2.5 * estimate);
    expect(last.estimate / estimate).toBeGreaterThan(0.5);
    expect(last.stop).toBe('tolerance');
  });

  test('a long step does not pass the memory limit that shorter ones would keep', () => {
    const [bold, single] = [undefined, 0.9].map((theta) =>
      run({ ...LAYER, theta, stop: { steps: 99 } }, { measure: false, maxMemory: 3e7 }).at(-1),
    );
    expect(bold.stop).toBe('memory');
    expect(bold.functions).toBeGreaterThan(0.7 * single.functions);
  });
});

test('a strong singularity takes all refinement until it is resolved', () => {
  // With r^0.1, twelve levels do not even halve the error, so nothing else is worth refining.
  const steps = run(
    { ...readReference('nist-11-intersecting-interfaces'), stop: { steps: 6 } },
    { measure: false },
  );
  const added = steps.slice(1).map(({ functions }, k) => functions - steps[k].functions);
  expect(added.slice(-2)).toEqual([added.at(-3), added.at(-3)]);
});

describe('a corner that is graded to the deepest level waits for the other elements', () => {
  const problem = { degree: 2, equation: { type: 'poisson', source: 1 }, boundary: [{ value: 0 }] };
  const square = (x, y) => ({ rectangle: [1e6 + x, 1e6 + y, 1e6 + x + 1, 1e6 + y + 1] });

  // Single bisections reach both tolerances.
  test.each([
    ['stop.level', { geometry: 'l-shape', stop: { level: 24, estimate: 5e-3 } }],
    ['double precision', { geometry: [square(0, 0), square(1, 0), square(0, 1)], stop: { estimate: 1e-3 } }],
  ])('of %s', (_, own) => {
    const stops = [undefined, 0.9].map((theta) => run({ ...problem, ...own, theta }).at(-1).stop);
    expect(stops).toEqual(['tolerance', 'tolerance']);
  });
});

test('single bisections use the memory that several would overrun', () => {
  const problem = { ...L_SHAPE, degree: 6, stop: { estimate: 1e-12 } };
  const [bold, single] = [undefined, 0.9].map((theta) =>
    run({ ...problem, theta }, { measure: false, maxMemory: 6e6 }).at(-1),
  );
  expect([bold.stop, single.stop]).toEqual(['memory', 'memory']);
  expect(bold.estimate).toBeLessThan(1.5 * single.estimate);
});

test('a symmetric problem gets symmetric meshes', () => {
  const problem = { ...LAYER, exact: 'cos(pi * x) * exp(2 * y)', stop: { functions: 1000 } };
  for (const { space } of run(problem, { measure: false })) {
    const { level, i, j } = space.mesh.elements();
    const mirrored = (k) => [level[k], 4 * 2 ** Math.ceil(level[k] / 2) - 1 - i[k], j[k]];
    expect([...level.keys()].filter((k) => space.mesh.indexOf(mirrored(k)) < 0)).toEqual([]);
  }
});
