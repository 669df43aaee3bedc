import { describe, expect, test } from 'vitest';
import { fitAdaptively } from '../../src/fit/index.ts';
import { bumps, cloudOf, distanceFrom, gridded, lastStep, overshoot, scattered } from './support.ts';

const where = (count, keeps, seed = 1) =>
  cloudOf(
    count,
    (random) => {
      const [x, y] = [random(), random()];
      return keeps(x, y) && [x, y, bumps(x, y)];
    },
    seed,
  );

describe('the default smoothing lets a tolerance be met, and the surface stays tame', () => {
  test.each([
    ['nine points on a grid', gridded(3)],
    ['30 points', scattered(30)],
    ['500 points', scattered(500)],
    ['a hole', where(3000, (x, y) => Math.hypot(x - 0.6, y - 0.6) > 0.25)],
    ['empty corners', where(3000, (x, y) => Math.abs(x - 0.5) + Math.abs(y - 0.5) < 0.5)],
    ['survey lines', surveyLines()],
  ])('%s', (_name, cloud) => {
    for (const tolerance of [1e-2, 1e-5]) {
      const step = lastStep(cloud, { tolerance });
      expect(step.stop).toBe('tolerance');
      expect(overshoot(step, cloud)).toBeLessThan(0.3);
    }
  });
});

test.each([9, 15, 30])('%d random points meet a tight tolerance, whatever the draw', (count) => {
  for (let seed = 1; seed <= 12; seed++) {
    const cloud = where(count, () => true, seed);
    const step = lastStep(cloud, { tolerance: 1e-5 });
    expect([seed, step.stop]).toEqual([seed, 'tolerance']);
    expect(overshoot(step, cloud)).toBeLessThan(0.6);
  }
});

function surveyLines() {
  return cloudOf(3000, (random, k) => {
    const [x, y] = [random(), (k % 9) / 8];
    return [x, y, bumps(x, y)];
  });
}

test('three points give their plane', () => {
  const step = lastStep({ points: Float64Array.of(0, 0, 1, 2, 0, 5, 0, 1, 0) }, { tolerance: 1e-9 });
  expect(distanceFrom(step, (x, y) => 1 + 2 * x - y)).toBeLessThan(1e-12);
});

test('a level surface and a tolerance below rounding end at once', () => {
  const step = lastStep(
    scattered(200, () => 1e6 + 0.1),
    { tolerance: 1e-300 },
  );
  expect([step.index, step.stop]).toEqual([0, expect.stringMatching(/tolerance|rounding/)]);
  expect(step.maxError).toBeLessThan(1e-9);
});

test('a tolerance below rounding is named as such', () => {
  const step = lastStep(
    scattered(200, (x, y) => 1e6 + x / 3 + y),
    { tolerance: 1e-15 },
  );
  expect([step.index, step.stop]).toEqual([0, 'rounding']);
});

test('two small sites far apart are both resolved', () => {
  const cloud = cloudOf(2000, (random, k) => {
    const [x, y] = [random(), random()];
    return [x + 1000 * (k & 1), y + 1000 * (k & 1), bumps(x, y)];
  });
  expect(lastStep(cloud, { tolerance: 0.01 }).stop).toBe('tolerance');
});

test.each([
  ['one wave', (random, k) => [k, k + random(), Math.sin(k / 2)]],
  ['two waves', (_, k) => [k, k + 3 * Math.sin(k / 20), Math.sin(k / 1.2) + Math.sin(k / 7)]],
])('a track with %s meets the tolerance, although grading takes several functions a point', (_name, make) => {
  expect(lastStep(cloudOf(400, make), { tolerance: 0.01 }).stop).toBe('tolerance');
});

describe('rough data', () => {
  test.each([
    [
      'a nearly straight track',
      cloudOf(2000, (random, k) => [
        k,
        k + 10 * Math.sin(k / 300) + random(),
        Math.sin(k / 9) * Math.sin(k / 70),
      ]),
    ],
    ['a cliff', scattered(2000, (x, y) => Number(x + 0.3 * y > 0.6))],
    ['trees over ground', cloudOf(1000, (random) => [random(), random(), random() < 0.3 ? random() : 0])],
  ])('%s stays tame at every step', (_name, cloud) => {
    for (const step of fitAdaptively(cloud, { tolerance: 0.01 }))
      expect(overshoot(step, cloud)).toBeLessThan(0.5);
  });

  test('noise far above the tolerance ends at the spacing of the points', () => {
    const { stop, space, within, worst } = lastStep(scattered(1000, bumps, 0.05), { tolerance: 1e-4 });
    expect(stop).toBe('data');
    expect(space.size).toBeLessThan(4000);
    expect(space.mesh.maxLevel).toBeLessThan(14);
    expect(within).toBeLessThan(1);
    expect(worst[0].error).toBeGreaterThan(1e-4);
  });

  test('points that form no surface are given up before they have three functions each', () => {
    const cloud = cloudOf(1000, (random) => [random(), random(), random()]);
    const { stop, space } = lastStep(cloud, { tolerance: 1e-3 });
    expect(stop).toBe('data');
    expect(space.size).toBeLessThan(2500);
  });

  test.each([0, 1e-9])('repeats %d apart that disagree are averaged', (jitter) => {
    const { points } = gridded(24);
    const cloud = cloudOf(2 * 576, (random, k) => {
      const [x, y, z] = points.subarray(3 * (k >> 1));
      return [x + jitter * random(), y, z + (k & 1 ? 0.1 : -0.1)];
    });
    const step = lastStep(cloud, { tolerance: 0.01 });
    expect([step.stop, step.within]).toEqual(['data', 0]);
    expect(step.space.size).toBeLessThan(jitter ? 2500 : 400);
    expect(distanceFrom(step, bumps)).toBeLessThan(0.01);
  });

  test('one conflict is named, and costs few functions', () => {
    const clean = scattered(2000);
    const points = Float64Array.of(...clean.points, 0.4, 0.6, 0.5, 0.4, 0.6, 2 * bumps(0.4, 0.6) - 0.5);
    const { stop, space, worst, within } = lastStep({ points }, { tolerance: 0.01 });
    expect([stop, within]).toEqual(['data', 2000 / 2002]);
    expect([worst[0].index, worst[1].index].sort()).toEqual([2000, 2001]);
    expect(space.size).toBeLessThan(2 * lastStep(clean, { tolerance: 0.01 }).space.size);
  });
});

describe('a fixed smoothing', () => {
  const cloud = scattered(3000);

  test.each([1e-4, 1e6])('of %d is named as the obstacle, on a small mesh', (smoothing) => {
    const { stop, space } = lastStep(cloud, { tolerance: 0.01, smoothing });
    expect(stop).toBe('smoothing');
    expect(space.size).toBeLessThan(1500);
  });

  test('that allows the tolerance meets it', () => {
    expect(lastStep(cloud, { tolerance: 0.01, smoothing: 1e-8 }).stop).toBe('tolerance');
  });

  test('is not blamed for repeats that disagree', () => {
    const points = Float64Array.of(...scattered(300).points, 0.4, 0.6, 0, 0.4, 0.6, 1);
    expect(lastStep({ points }, { tolerance: 0.01, smoothing: 1e-8 }).stop).toBe('data');
  });
});

describe('outliers', () => {
  const cloud = cloudOf(4000, (random, k) => {
    const [x, y] = [random(), random()];
    return [x, y, bumps(x, y) + 0.002 * (2 * random() - 1) + (k % 50 === 0 ? 0.2 + random() : 0)];
  });

  test('a robust fit sets them aside and finds the surface', () => {
    const step = lastStep(cloud, { tolerance: 0.01, robust: true });
    expect([step.stop, step.outliers, step.within]).toEqual(['tolerance', 80, 0.98]);
    expect(distanceFrom(step, bumps)).toBeLessThan(0.02);
  });

  test('a robust fit of clean points sets none aside', () => {
    expect(lastStep(scattered(4000), { tolerance: 0.001, robust: true })).toMatchObject({
      outliers: 0,
      within: 1,
    });
  });

  test('a share ends the run at the first step that reaches it', () => {
    const steps = [...fitAdaptively(cloud, { tolerance: 0.05, within: 0.95 })];
    expect(steps.map(({ within }) => within >= 0.95)).toEqual(steps.map(({ stop }) => stop === 'tolerance'));
    expect(steps.at(-1)).toMatchObject({ stop: 'tolerance', within: expect.closeTo(0.96, 1) });
  });
});

test('held-out points take no part in the fit, and show when it follows noise', () => {
  const cloud = scattered(2000, bumps, 0.05);
  const { points, holdout, rmsError, surface } = lastStep(cloud, { tolerance: 0.005, holdout: 0.2 });
  expect(points + holdout.points).toBe(2000);
  expect(holdout.points / 2000).toBeCloseTo(0.2, 1);
  expect(holdout.rmsError).toBeGreaterThan(10 * rmsError);
  expect(points * rmsError ** 2 + holdout.points * holdout.rmsError ** 2).toBeCloseTo(
    Math.hypot(...surface.residuals(cloud).values) ** 2,
    9,
  );
});

describe('limits', () => {
  const cloud = scattered(5000);

  test.each([20, 100, 500])('%d functions are never passed, and nearly used up', (maxFunctions) => {
    const { stop, space } = lastStep(cloud, { tolerance: 1e-6, maxFunctions });
    expect(stop).toBe('functions');
    expect(space.size).toBeLessThanOrEqual(maxFunctions);
    expect(space.size).toBeGreaterThan(0.75 * maxFunctions);
  });

  test.each([0, 3])('level %d is never passed', (maxLevel) => {
    const { stop, space } = lastStep(cloud, { tolerance: 1e-6, maxLevel });
    expect([stop, space.mesh.maxLevel]).toEqual(['level', maxLevel]);
  });

  test('the memory limit ends a run with its last step, or refuses one that cannot start', () => {
    const { stop, index } = lastStep(cloud, { tolerance: 1e-9, maxMemory: 3e6 });
    expect([stop, index > 0]).toEqual(['memory', true]);
    expect(() => fitAdaptively(cloud, { tolerance: 1, maxMemory: 1e5 })).toThrow(
      /5,000 points.*raise maxMemory/,
    );
  });
});

test('a share worked out from per cent is met by exactly that many points', () => {
  const cloud = cloudOf(1000, (random, k) => [random(), random(), k === 500 ? 1 : 0]);
  const step = lastStep(cloud, { tolerance: 0.3, within: 99.9 / 100 });
  expect(step).toMatchObject({ stop: 'tolerance', within: 0.999, index: 0 });
});
