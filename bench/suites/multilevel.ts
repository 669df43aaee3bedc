import type { Problem } from 'tspline/solve';
import type { Space } from 'tspline/spline';
import { multiply } from '../../src/linalg/pattern.ts';
import { solveSystem } from '../../src/linalg/solver.ts';
import { loadCholmod } from '../support/cholmod.ts';
import { time } from '../support/measure.ts';
import { figure, format, heading, quick, target } from '../support/report.ts';
import {
  adaptedSpaces,
  L_SHAPE,
  LAYER,
  PLATE_TENSION,
  plateSpace,
  SINE,
  type System,
  sineSpace,
  systemOf,
} from '../support/systems.ts';

const TOLERANCE = 1e-8;
const cholmod = loadCholmod();

/** Sets up and solves from zero, checks the residual, and prints the iterations and the time. */
function solve(name: string, { matrix, rhs, ...options }: System): { iterations: number; seconds: number } {
  const { result, seconds } = time(() =>
    solveSystem(matrix, rhs, { ...options, method: 'multilevel', tolerance: TOLERANCE }),
  );
  const residual = norm(multiply(matrix, result.solution).map((value, k) => value - rhs[k])) / norm(rhs);
  if (!(residual <= TOLERANCE)) throw new Error(`${name}: the relative residual is ${residual}.`);
  const { size, mesh } = options.space;
  figure(
    `${name}, ${format(size)} functions, level ${mesh.maxLevel}`,
    result.iterations,
    `iterations, ${format(seconds)} s`,
  );
  return { iterations: result.iterations, seconds };
}

function norm(vector: Float64Array): number {
  return Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));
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

compare('Sine', SINE, quick ? [sineSpace(3, 3), sineSpace(4, 5)] : [sineSpace(3, 5), sineSpace(4, 8)]);
compare('Layer', LAYER, adaptedSpaces(LAYER, 'functions', quick ? [1e3, 1e4] : [1e4, 1e6]));

heading('L-shape: depth');
const [shallow, deep] = adaptedSpaces(L_SHAPE, 'level', quick ? [10, 30] : [20, 60]).map((space) =>
  solve('cubic', systemOf(L_SHAPE, space)),
);
target('growth of the iterations', deep.iterations / shallow.iterations, { atMost: 1.5 });

heading('Other degrees, and elasticity');
const sizes = quick ? [1e3] : [1e4, 1e5];
for (const degree of [2, 4, 5]) {
  for (const space of quick
    ? [sineSpace(4, 3, degree)]
    : [sineSpace(3, 5, degree), sineSpace(5, 6, degree)]) {
    solve(`Sine, degree ${degree}`, systemOf(SINE, space));
  }
  for (const space of adaptedSpaces({ ...LAYER, degree }, 'functions', sizes)) {
    solve(`Layer, degree ${degree}`, systemOf(LAYER, space));
  }
}
for (const size of sizes) solve('Elastic plate', systemOf(PLATE_TENSION, plateSpace(size)));
