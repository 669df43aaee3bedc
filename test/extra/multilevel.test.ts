import { expect, test, vi } from 'vitest';
import { hierarchyOf } from '../../src/domain/hierarchy.ts';
import { partTask } from '../../src/linalg/multilevel/part-task.ts';
import { multiply } from '../../src/linalg/pattern.ts';
import { solveSystem } from '../../src/linalg/solver.ts';
import { startThreads } from '../../src/runtime/threads/jobs.ts';
import { PoolWorker } from '../../src/runtime/threads/pool.ts';
import { assembleSystem } from '../../src/solve/index.ts';
import { Patch } from '../../src/spline/index.ts';
import { cornerSpace, randomVector } from '../linalg/systems.ts';
import { largestDifference } from '../support/splines.ts';

test('any number of threads gives the same solution, bit for bit', () => {
  const space = cornerSpace(12, 150, { domain: [0, 0, 4, 4] });
  const equation = { type: 'elasticity', young: 1, poisson: 0.3 };
  const geometry = new Patch({
    degree: [1, 1],
    knots: [
      [0, 0, 4, 4],
      [0, 0, 4, 4],
    ],
    dimension: 2,
    points: [0, 0, 4, 0, 0, 4, 4, 4],
  });
  const { matrix, fixed } = assembleSystem({ geometry, equation, exact: [0, 0] }, space, { threads: 1 });
  const exact = randomVector(matrix.rows);
  const options = { hierarchy: hierarchyOf({ spaces: [space] }), fixed, block: 2, method: 'multilevel' };
  const solve = (threads) => solveSystem(matrix, multiply(matrix, exact), { ...options, threads }).solution;
  const alone = solve(1);
  expect(largestDifference(alone, exact)).toBeLessThan(1e-6);
  expect(startThreads(partTask, 3)).toBe(3);
  const send = vi.spyOn(PoolWorker.prototype, 'send');
  for (const threads of [2, 3]) expect(largestDifference(solve(threads), alone)).toBe(0);
  const tasks = new Set(send.mock.calls.map(([{ name }]) => name));
  expect([...tasks]).toEqual(expect.arrayContaining(['partTask', 'callsTask', 'rowsTask']));
});
