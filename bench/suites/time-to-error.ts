import { fileURLToPath } from 'node:url';
import { type Problem, solveAdaptively } from 'tspline/solve';
import { loadDealii } from '../support/dealii.ts';
import { median } from '../support/measure.ts';
import { runPeer } from '../support/peers.ts';
import { figure, format, type Goal, heading, quick, target } from '../support/report.ts';
import { L_SHAPE, LAYER } from '../support/systems.ts';

const program = fileURLToPath(new URL('../support/cold-solve.js', import.meta.url));
const dealii = loadDealii();

/** The estimate of cubics is about this many times the error, so a user who wants an error asks for that tolerance. */
const ESTIMATE_OVER_ERROR = 5;

const KEYS = ['functions', 'seconds', 'wallSeconds', 'runSeconds'] as const;
type Cost = Record<(typeof KEYS)[number], number>;

/** The medians of some whole processes, with Node's start and its compiler's threads. */
function costOf(problem: Problem): Cost {
  const runs = Array.from({ length: quick ? 1 : 5 }, () =>
    runPeer<Cost>(process.execPath, [program, JSON.stringify(problem)]),
  );
  return Object.fromEntries(KEYS.map((key) => [key, median(runs.map((run) => run[key]))])) as Cost;
}

/** The number of steps with which a run first reaches an energy error. */
function stepsTo(problem: Problem, error: number): number {
  for (const { index, errorEnergy } of solveAdaptively(problem))
    if ((errorEnergy as number) <= error) return index + 1;
  throw new Error(`The run stopped before it reached ${error}.`);
}

/** deal.II runs at its best settings, and stops at the first step whose true error will do. */
function compare(
  name: string,
  problem: Problem,
  thetas: readonly number[],
  goals: readonly [number, Goal?][],
): void {
  const least = Math.min(...goals.map(([error]) => error));
  const peers =
    dealii && thetas.flatMap((theta) => [false, true].map((direct) => dealii(name, least, theta, direct)));
  for (const [error, goal] of goals) {
    heading(`${name} to an energy error of ${error.toExponential()}, cubic, cold and on one thread`);
    const asked = { ...problem, stop: { estimate: ESTIMATE_OVER_ERROR * error } };
    const steps = stepsTo(asked, error);
    const own = costOf(asked);
    const unasked = costOf({
      ...problem,
      stop: { steps: stepsTo({ ...problem, stop: { functions: 1e6 } }, error) },
    });
    figure(`${format(own.functions)} functions, ${steps} steps: CPU time`, own.seconds, 's');
    figure('wall time', own.wallSeconds, 's');
    figure(`with no tolerance, ${format(unasked.functions)} functions: CPU time`, unasked.seconds, 's');
    const reached = peers?.flatMap((run) => run.find((step) => step.error <= error) ?? []);
    if (!reached) continue;
    const best = reached.reduce((a, b) => (b.seconds < a.seconds ? b : a));
    const whole = best.seconds + median(reached.map(({ startSeconds }) => startSeconds));
    figure(`deal.II, ${format(best.unknowns)} unknowns: CPU time`, whole, 's');
    figure('of which its steps', best.seconds, 's');
    if (goal) target("our speed over deal.II's", whole / own.seconds, goal);
    else figure("our speed over deal.II's", whole / own.seconds);
    figure('the same by our wall time', whole / own.wallSeconds);
    figure('the same without the start of either process', best.seconds / own.runSeconds);
    figure('the same with no tolerance', whole / unasked.seconds);
  }
}

const small: [number][] = [[1e-3]];
compare(
  'l-shape',
  L_SHAPE,
  [0.5, 0.7, 0.9],
  quick ? small : [...small, [1e-5, { atLeast: 1, stretch: 2 }], [1e-6, { atLeast: 3, stretch: 5 }]],
);
compare('layer', LAYER, [0.7, 0.9], quick ? small : [[1e-5, { atLeast: 6, stretch: 10 }]]);
