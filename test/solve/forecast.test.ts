import { expect, test } from 'vitest';
import { ErrorLaw, Forecast } from '../../src/solve/forecast.ts';
import { CUBE, LAYER, run } from './support.ts';

test.each([
  [2, 2, { ...LAYER, grid: [16, 16], exact: 'sin(3*x) * sin(3*y)' }],
  [2, 3, { ...LAYER, grid: [16, 16], exact: 'sin(3*x) * sin(3*y)' }],
  [3, 2, { ...CUBE, grid: [6, 6, 6], exact: 'sin(3*x) * sin(3*y) * sin(3*z)' }],
])(
  'in %i directions, the law of degree %i gives the estimates of single bisections',
  (dimension, degree, problem) => {
    const mark = ({ space }) => space.mesh.allElements();
    const [first, ...later] = run(
      { ...problem, degree, stop: { steps: dimension + 1 } },
      { mark, measure: false },
    );
    const law = new ErrorLaw(dimension, degree);
    later.forEach(({ estimate }, k) => {
      const foreseen = first.estimate * Math.sqrt(law.remainder(0, k + 1));
      expect(Math.abs(Math.log(estimate / foreseen))).toBeLessThan(0.2);
    });
  },
);

test('a forecast counts the parts of the elements above its threshold', () => {
  const indicators = Float64Array.of(1000, 3, 3, 0);
  const forecast = new Forecast(indicators, [new Uint8Array(4)], new ErrorLaw(2, 3));
  // Two bisections take the first to 1000/256, and the next is needed before any of the others.
  const prospect = forecast.least(({ elements }) => elements >= 7);
  expect(prospect.elements).toBe(7);
  expect(prospect.estimate).toBeCloseTo(Math.sqrt(1000 / 64 + 6), 12);
  expect(forecast.shareOfWorst(0.25)).toBeCloseTo(1000 / 1006, 12);
});
