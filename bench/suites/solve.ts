import {
  assembleSystem,
  type GeneralProblem,
  type LinearSolver,
  type Problem,
  type SolveStep,
  solveAdaptively,
} from 'tspline/solve';
import { assemblyTask } from '../../src/assembly/assembly-task.ts';
import { patternTask } from '../../src/assembly/pattern-task.ts';
import { startThreads } from '../../src/runtime/threads/jobs.ts';
import { integralTask } from '../../src/solve/estimate/integrals.ts';
import { median, peakBytes, time } from '../support/measure.ts';
import { figure, format, heading, quick, skip, target } from '../support/report.ts';
import { LAYER, SINE, sineSpace } from '../support/systems.ts';

/** A step, with what the run has cost up to its end. */
interface Row extends Pick<SolveStep, 'timings'> {
  readonly functions: number;
  readonly error: number;
  readonly seconds: number;
  readonly wallSeconds: number;
}

/** Runs to a number of functions. It keeps no step but the last, so the memory is that of the run alone. */
function runTo(problem: Problem, functions: number): { rows: Row[]; last: SolveStep } {
  const rows: Row[] = [];
  const steps = solveAdaptively({ ...problem, stop: { functions } });
  for (;;) {
    const { result, seconds, wallSeconds } = time(() => steps.next().value);
    if (!result) throw new Error(`The run stopped early, at ${rows.at(-1)?.functions} functions.`);
    const row = {
      functions: result.space.size,
      error: result.errorEnergy as number,
      timings: result.timings,
      seconds: seconds + (rows.at(-1)?.seconds ?? 0),
      wallSeconds: wallSeconds + (rows.at(-1)?.wallSeconds ?? 0),
    };
    rows.push(row);
    if (row.functions >= functions) return { rows, last: result };
  }
}

function secondsIn(rows: readonly Row[], phase: keyof Row['timings']): number {
  return rows.reduce((sum, { timings }) => sum + timings[phase], 0);
}

/** The least-squares slope of log(error) over log(functions). */
function slope(rows: readonly Row[]): number {
  const mean = rows.reduce((sum, { functions }) => sum + Math.log(functions), 0) / rows.length;
  const moment = (key: 'error' | 'functions'): number =>
    rows.reduce((sum, row) => sum + (Math.log(row.functions) - mean) * Math.log(row[key]), 0);
  return moment('error') / moment('functions');
}

function wholeRun(): SolveStep {
  heading('Layer, cubic: the whole adaptive run, with the default threads and memory limit');
  const sizes = quick ? [3e3, 3e4] : [1e5, 1e6];
  const { rows, last } = runTo(LAYER, sizes[1]);
  const [small, large] = sizes.map((size) => rows.find(({ functions }) => functions >= size) as Row);
  const cost = ({ seconds, functions }: Row): number => seconds / functions;
  for (const row of [small, large]) {
    figure(`to ${format(row.functions)} functions, error ${format(row.error)}`, row.wallSeconds, 's');
    figure('  CPU time a function', 1e6 * cost(row), 'µs');
  }
  target('growth of the CPU time a function', cost(large) / cost(small), { atMost: 1.3 });
  target('peak memory of the process, a function', peakBytes() / large.functions, {
    atMost: 2000,
    unit: 'bytes',
  });
  target('slope of the error, between those sizes', slope(rows.slice(rows.indexOf(small))), { atMost: -1.4 });

  heading('Layer, cubic: where the wall time goes');
  const phases = {
    refine: 'marking, mesh and space',
    assemble: 'pattern, assembly and boundary values',
    solve: 'transfer and linear solver',
    estimate: 'estimator',
    measure: 'errors against the exact solution',
  } as const;
  for (const [phase, name] of Object.entries(phases))
    figure(name, (100 * secondsIn(rows, phase as keyof typeof phases)) / large.wallSeconds, '%');
  return last;
}

/** The estimator's time does not depend on the solution, so none is computed. */
const keepStart: LinearSolver = (_matrix, _rhs, start) => start;

/** Repeats a step, and compares its phases. Assembly includes the pattern and the copies that threads need. */
function twoThreads({ space }: SolveStep): void {
  heading(`Layer, ${format(space.size)} functions: wall time on one and two threads`);
  if (Math.min(startThreads(patternTask), startThreads(assemblyTask), startThreads(integralTask)) < 2) {
    skip('there is one core, or no shared memory');
    return;
  }
  const step = (threads: number): Row['timings'] => {
    globalThis.gc?.();
    const options = { mesh: space.mesh, threads, measure: false, solver: keepStart };
    const [{ timings }] = solveAdaptively({ ...LAYER, stop: { steps: 1 } }, options);
    return timings;
  };
  // The speed of a shared core changes from minute to minute, so the runs take turns.
  const turns = Array.from({ length: quick ? 1 : 7 }, () => [step(1), step(2)]);
  for (const [phase, name] of [
    ['assemble', 'assembly'],
    ['estimate', 'estimation'],
  ] as const) {
    const [one, two] = [0, 1].map((k) => turns.map((turn) => turn[k][phase]));
    figure(`${name} on one thread, median`, median(one), 's');
    target(`speed-up of ${name} with two`, median(one) / median(two), { atLeast: 1.5 });
    figure('the same, from the fastest runs', Math.min(...one) / Math.min(...two));
  }
}

/** The same matrix from the built-in equation and from a list of terms. */
function ownEquation(): void {
  const space = sineSpace(quick ? 100 : 316);
  heading(`Sine, ${format(space.size)} functions: assembly of Poisson's equation`);
  const form = (['dx', 'dy'] as const).map((slope) => ({ test: slope, trial: slope }));
  const problems: GeneralProblem[] = [SINE, { ...SINE, equation: { type: 'custom', form } }];
  const turns = Array.from({ length: 5 }, () =>
    problems.map((problem) => time(() => assembleSystem(problem, space, { threads: 1 })).seconds),
  );
  const [builtIn, own] = [0, 1].map((k) => median(turns.map((turn) => turn[k])));
  figure('built in, median', builtIn, 's');
  target('as a list of terms, over that', own / builtIn, { atMost: 1.5 });
}

twoThreads(wholeRun());
ownEquation();
