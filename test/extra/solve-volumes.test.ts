import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readVolumeDomain } from '../../src/formats/index.ts';
import { CORNER, LAME, run, slope } from '../solve/support.ts';
import { dataPath } from '../support/data.ts';

test('Corner reaches an error of 2e-4 with at most 15,000 functions', () => {
  const steps = run({ ...CORNER, stop: { functions: 15_000 } }, { threads: undefined });
  expect(steps.find(({ errorEnergy }) => errorEnergy <= 2e-4).functions).toBeLessThanOrEqual(15_000);
});

test('Edge converges with a slope of -0.6 or steeper', () => {
  const exact = 'hypot(x, y)^(2/3) * sin(2/3 * atan2(y, x))';
  const steps = run({ ...CORNER, exact, stop: { functions: 20_000 } }, { threads: undefined });
  expect(slope(steps.filter(({ functions }) => functions > 2000))).toBeLessThan(-0.6);
});

test("Fichera's corner converges to the energy in closed form", () => {
  const { domain: geometry } = readVolumeDomain(readFileSync(dataPath('geopdes/geo_fichera.txt')));
  const steps = run(
    { ...CORNER, geometry, grid: undefined, stop: { functions: 15_000 } },
    { threads: undefined },
  );
  expect(slope(steps.slice(2), 'errorEnergy')).toBeLessThan(-0.85);
  expect(steps.at(-1).energy).toBeCloseTo(2.08256769, 4);
  for (const { estimate, errorEnergy } of steps) {
    expect(estimate / errorEnergy).toBeGreaterThan(1);
    expect(estimate / errorEnergy).toBeLessThan(20);
  }
});

test('the estimate follows the error around a singular point inside an element', () => {
  const exact = '((x - 0.3)^2 + (y - 0.4)^2 + (z - 0.45)^2)^(1/4)';
  const last = run({ ...CORNER, exact, stop: { estimate: 0.1, functions: 15_000 } }).at(-1);
  expect(last.stop).toBe('tolerance');
  expect(last.errorEnergy).toBeLessThan(last.estimate);
});

test('a singular line across the elements leaves an estimate of a sane size, and a note', () => {
  const exact = '((x - y)^2 + (z - 0.47)^2)^(3/4)';
  const [{ estimate, errorEnergy, notes }] = run({ ...CORNER, exact, stop: { steps: 1 } });
  expect(estimate / errorEnergy).toBeGreaterThan(1);
  expect(estimate / errorEnergy).toBeLessThan(200);
  expect(notes).toEqual([expect.stringMatching(/too singular/)]);
});

test.each([2, 3])('the thick cylinder converges with the rates %i and one more', (degree) => {
  const radial = '1.3 / 3 * (0.4 + 4 / (x^2 + y^2))';
  const problem = { ...LAME, degree, grid: [4, 4, 1], exact: [`x * ${radial}`, `y * ${radial}`, 0] };
  const [, coarse, fine] = run({ ...problem, stop: { steps: 3 } }, { uniform: true, threads: undefined });
  expect(Math.log2(coarse.errorEnergy / fine.errorEnergy)).toBeCloseTo(degree, 0);
  expect(Math.log2(coarse.errorL2 / fine.errorL2)).toBeCloseTo(degree + 1, 0);
});
