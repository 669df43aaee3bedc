import { describe, expect, test } from 'vitest';
import { asTerms, freeInlet, nearResonance } from './nearly-singular.ts';
import { eliminate, POISSON, run, solve, valueAt } from './support.ts';

describe.each([
  ['built in', (problem) => solve(problem)],
  ['with a solver function', (problem) => solve(problem, { solver: eliminate })],
  ['as terms', (problem) => solve(asTerms(problem))],
  ['as terms with the opposite sign', (problem) => solve(asTerms(problem, -1))],
])('%s', (_, last) => {
  test('a flow that enters through a free side is solved to its tolerance', () => {
    const step = last(freeInlet(0.12));
    expect(step.stop).toBe('tolerance');
    expect(valueAt(step, 0, 0.5)[0] / (0.12 * Math.expm1(1 / 0.12) - 1)).toBeCloseTo(1, 2);
  });

  test('it is refused if the outlet barely reaches the inlet', () => {
    expect(() => last(freeInlet(0.05))).toThrow(
      /equation.convection: .*upstream|equation.form: it is singular/,
    );
  });

  test('a reaction near a resonance is solved to its tolerance, and one at it is refused', () => {
    expect(valueAt(last(nearResonance(1e-4)), 0.5, 0.5)[0] / 1e4).toBeCloseTo(1, 1);
    expect(() => last(nearResonance(0))).toThrow(/resonance/);
  });
});

test('the multilevel solver meets its tolerance near a resonance too', () => {
  const step = solve(nearResonance(1e-4), { solver: 'multilevel' });
  expect(valueAt(step, 0.5, 0.5)[0] / 1e4).toBeCloseTo(1, 1);
});

test('a term on a side can resonate', () => {
  // u = x solves the problem without a load.
  const boundary = {
    u0: { value: 0 },
    u1: { form: [{ test: 'value', trial: 'value', coefficient: 1e-8 - 1 }] },
  };
  const problem = { geometry: 'rectangle', equation: { source: 1 }, boundary, stop: { steps: 1 } };
  expect(() => solve(asTerms(problem))).toThrow(/equation.form: it is singular/);
});

test('what a solver function leaves of the error enters the estimate', () => {
  const problem = { geometry: 'rectangle', grid: [8, 8], equation: POISSON, exact: 'sin(pi*x)*sin(pi*y)' };
  const solver = (matrix, rhs) => eliminate(matrix, rhs).map((value) => 0.99 * value);
  const steps = run({ ...problem, stop: { estimate: 0.02, steps: 2 } }, { solver });
  expect(steps.at(-1).stop).toBe('steps');
  for (const { errorEnergy, estimate } of steps) expect(errorEnergy).toBeLessThan(estimate);
  expect(steps.flatMap(({ notes }) => notes)).toEqual([expect.stringMatching(/algebraic error/)]);
});
