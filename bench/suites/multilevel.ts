import { availableParallelism } from 'node:os';
import { type Problem, solveAdaptively } from 'tspline/solve';
import type { Space } from 'tspline/spline';
import { partTask } from '../../src/linalg/multilevel/part-task.ts';
import { solveSystem } from '../../src/linalg/solver.ts';
import { startThreads } from '../../src/runtime/threads/jobs.ts';
import { loadCholmod } from '../support/cholmod.ts';
import { firstSolve } from '../support/first-solve.ts';
import { loadGamg } from '../support/gamg.ts';
import { fastest, time } from '../support/measure.ts';
import { figure, format, heading, quick, skip, target } from '../support/report.ts';
import {
  checkSolves,
  L_SHAPE,
  LAYER,
  PLATE_TENSION,
  plateSpace,
  SINE,
  type System,
  sineSpace,
  spacesOfLevel,
  spacesOfSize,
  systemOf,
} from '../support/systems.ts';

const TOLERANCE = 1e-8;
const cholmod = loadCholmod();

/** Sets up and solves from zero, checks the residual, and prints the iterations and the time. */
function solve(name: string, system: System): { iterations: number; seconds: number } {
  const { matrix, rhs, ...options } = system;
  const { result, seconds } = time(() =>
    solveSystem(matrix, rhs, { ...options, method: 'multilevel', tolerance: TOLERANCE, threads: 1 }),
  );
  checkSolves(system, result.solution, TOLERANCE);
  const { size, mesh } = options.space;
  figure(
    `${name}, ${format(size)} functions, level ${mesh.maxLevel}`,
    result.iterations,
    `iterations, ${format(seconds)} s`,
  );
  return { iterations: result.iterations, seconds };
}

function compare(name: string, problem: Problem, [small, large]: readonly Space[]): void {
  heading(`${name}: set-up and solve to a relative residual of ${TOLERANCE}`);
  const few = solve('cubic', systemOf(problem, small));
  const system = systemOf(problem, large);
  const many = solve('cubic', system);
  target('growth of the iterations', many.iterations / few.iterations, { atMost: 1.5 });
  const peer = cholmod?.(system.matrix, system.rhs);
  if (!peer) return;
  figure(`CHOLMOD (${peer.kernel} kernel): analyse, factor and solve`, peer.seconds, 's');
  figure('CHOLMOD: the analysis in that', peer.analysisSeconds, 's');
  figure('CHOLMOD: peak memory', peer.bytes / 1e9, 'GB');
  target('multilevel solve over CHOLMOD', many.seconds / peer.seconds, { atMost: 0.4 });
}

/** Both solvers go from zero to the same residual. Each is timed by its first call, in the fastest of three processes. */
function besideGamg(): void {
  const tolerance = 1e-10;
  heading(`Layer beside PETSc's GAMG: set-up and solve to a relative residual of ${tolerance}`);
  const system = systemOf(LAYER, spacesOfSize(LAYER, [quick ? 1e4 : 4e5])[0]);
  const { matrix, rhs, ...options } = system;
  const on = (threads: number) => () =>
    solveSystem(matrix, rhs, { ...options, method: 'multilevel', tolerance, threads });
  const first = firstSolve(system.space, system, tolerance, 3);
  figure(
    `${format(matrix.rows)} functions, one thread, first call`,
    first.seconds,
    `s, ${first.iterations} iterations`,
  );
  const one = fastest(3, on(1));
  figure('a later call', one.seconds, 's');
  const gamg = loadGamg();
  if (gamg) {
    const [peer, told] = [false, true].map((definite) => gamg(system, { tolerance, runs: 3, definite }));
    figure('GAMG', peer.seconds, `s, ${peer.iterations} iterations`);
    target("our speed over GAMG's", peer.seconds / first.seconds, { atLeast: 3, stretch: 5 });
    figure(
      'GAMG, told that the matrix is positive definite',
      told.seconds,
      `s, ${told.iterations} iterations`,
    );
    figure('our speed over that', told.seconds / first.seconds);
  }
  if (startThreads(partTask, 2) < 2 || availableParallelism() < 2) {
    skip('there is no second thread.');
    return;
  }
  const two = fastest(3, on(2));
  if (two.result.solution.some((value, k) => value !== one.result.solution[k])) {
    throw new Error('The solution depends on the number of threads.');
  }
  figure('two threads over one', one.wallSeconds / two.wallSeconds);

  heading('A whole Layer run, in wall time');
  const problem = { ...LAYER, stop: { functions: quick ? 1e4 : 1e6 } };
  const [alone, together] = [1, 2].map((threads) => {
    const { wallSeconds } = time(() => {
      for (const _ of solveAdaptively(problem, { threads, measure: false }));
    });
    figure(
      `to ${format(problem.stop.functions)} functions, ${threads === 1 ? 'one thread' : 'two threads'}`,
      wallSeconds,
      's',
    );
    return wallSeconds;
  });
  target('two threads over one', alone / together, { atLeast: 1.4, stretch: 1.7 });
}

besideGamg();
compare('Sine', SINE, [sineSpace(quick ? 30 : 100), sineSpace(quick ? 100 : 1000)]);
compare('Layer', LAYER, spacesOfSize(LAYER, quick ? [1e3, 1e4] : [1e4, 1e6]));

heading('L-shape: depth');
const [shallow, deep] = spacesOfLevel(L_SHAPE, quick ? [10, 30] : [20, 60]).map((space) =>
  solve('cubic', systemOf(L_SHAPE, space)),
);
target('growth of the iterations', deep.iterations / shallow.iterations, { atMost: 1.5 });

heading('Other degrees, and elasticity');
const sizes = quick ? [1e3] : [1e4, 1e5];
for (const degree of [2, 4, 5]) {
  for (const size of sizes) {
    solve(`Sine, degree ${degree}`, systemOf(SINE, sineSpace(Math.round(Math.sqrt(size)), degree)));
  }
  for (const space of spacesOfSize({ ...LAYER, degree }, sizes)) {
    solve(`Layer, degree ${degree}`, systemOf(LAYER, space));
  }
}
for (const size of sizes) solve('Elastic plate', systemOf(PLATE_TENSION, plateSpace(size)));
