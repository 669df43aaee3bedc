import type { Problem } from 'tspline/solve';
import type { Space } from 'tspline/spline';
import { solveSystem } from '../../src/linalg/solver.ts';
import { loadCholmod } from '../support/cholmod.ts';
import { time } from '../support/measure.ts';
import { figure, format, heading, quick, target } from '../support/report.ts';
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
    solveSystem(matrix, rhs, { ...options, method: 'multilevel', tolerance: TOLERANCE }),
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
