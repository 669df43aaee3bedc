import { expect, test } from 'vitest';
import { fixture, near, POISSON, run, solve, valueAt } from './support.ts';

test('values that jump at two corners leave the interior its share of the refinement', () => {
  const steps = run({ ...fixture('corner-jump'), stop: { functions: 1000 } });
  // The Fourier series gives 0.199292.
  expect(valueAt(steps.at(-1), 0.375, 0.375)).toEqual(near([0.199292], 3.5));
  expect(steps[0].notes).toEqual([expect.stringMatching(/infinite energy at \(0, 1\), \(1, 1\)\./)]);
});

test.each([
  ['rectangle', 'x < 0.3 ? 1 : 0', /at \(0.3, 0\), \(0.3, 1\)\./],
  ['rectangle', 'x^0.1 + atan(1e4*(y - 0.4))', /^$/],
  ['disk', 'x^2 + y^2 - 1', /^$/],
])('on the %s, the jumps of the value %s are found', (geometry, value, places) => {
  expect(
    solve({ geometry, equation: POISSON, boundary: [{ value }], stop: { steps: 1 } }).notes.join(),
  ).toMatch(places);
});

test('a cantilever a thousand times as long as it is thick bends as beam theory says', () => {
  const step = solve({ ...fixture('cantilever-clamped-1000'), stop: { steps: 4 } });
  expect(Math.abs(valueAt(step, 1, 0)[1] / 0.019048 - 1)).toBeLessThan(1e-3);
});

test.each([
  ['timoshenko-1000', 'auto', 1, 0.01904763],
  ['timoshenko-100', 'multilevel', 0.1, 1.9048929e-5],
])('%s, which the first space holds, is not refined', (name, solver, length, tip) => {
  const [step, ...more] = run(fixture(name), { solver });
  expect([step.stop, more.length, step.notes]).toEqual(['rounding', 0, []]);
  expect(Math.abs(valueAt(step, length, 0)[1] / tip - 1)).toBeLessThan(1e-3);
  expect(step.errorEnergy).toBeLessThan(step.estimate);
});
