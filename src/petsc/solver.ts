// The main process's side of a solve through PETSc. It holds vectors, and never a row of the matrix.

import { serialize } from 'node:v8';
import type { Discretisation } from '../assembly/discretisation.ts';
import { badInput, show } from '../base/checks.ts';
import { TsplineError } from '../base/error.ts';
import { option, pass, say, type Text } from '../base/message.ts';
import { checkRules, type Rule } from '../base/rules.ts';
import { checkVector } from '../linalg/checks.ts';
import type { DistributedMatrix, DistributedRun, DistributedSolver } from '../solve/distributed.ts';
import type { AnyProblem } from '../solve/problem/problem.ts';
import { commandOf } from './command.ts';
import { Job, type Launch } from './job.ts';
import { type Message, sendMesh, sendProblem } from './messages.ts';
import { orderFunctions, ownEntries, wholeVector } from './shares.ts';

/** How PETSc is started. A text is split into words, with quotes to keep one together, and never given to a shell. */
export interface PetscOptions {
  /** What starts the ranks, such as `mpiexec -n 4`. Without one, PETSc runs on one rank. */
  readonly launcher?: string | readonly string[];
  /** PETSc's own options, such as `-pc_type hypre -ksp_monitor`. They override ours. */
  readonly petscOptions?: string | readonly string[];
  /** The Python that has petsc4py. By default `python3` and then `/usr/bin/python3` are tried. */
  readonly python?: string;
  /** Takes each line that PETSc prints. By default they go to standard error. */
  readonly log?: (line: string) => void;
}

/** What driver.py says of a solve. */
interface SolveReport {
  readonly iterations: number;
  readonly roundingError: number;
  /** PETSc's reason, if it did not converge. */
  readonly failure?: string;
  /** The methods that took over, each with the reason why the one before it failed. */
  readonly fallbacks: readonly [method: keyof typeof FALLBACKS, reason: string][];
}

const FALLBACKS = {
  jacobi: [
    'Jacobi smoothing took the place of SOR, which takes more iterations',
    '"-mg_levels_pc_type jacobi"',
  ],
  mumps: ['MUMPS solved the step directly, which takes far more memory', '"-pc_type lu"'],
} as const;

/** A run gives each note once, and knows it by its identity. */
const fallbackNotices = new Map<string, Text>();

function noticeOn([method, reason]: SolveReport['fallbacks'][number]): Text {
  const [outcome, words] = FALLBACKS[method];
  const notice =
    fallbackNotices.get(method + reason) ??
    say`PETSc's multigrid failed (${reason}), so ${outcome}. To skip the attempt, ${pass('petscOptions', words)}.`;
  fallbackNotices.set(method + reason, notice);
  return notice;
}

const isText = (value: unknown): boolean => typeof value === 'string' && !value.includes('\0');
const WORDS: Rule = [(value) => [value].flat().every(isText), 'a text or a list of words'];
const RULES: Record<keyof PetscOptions, Rule> = {
  launcher: WORDS,
  petscOptions: WORDS,
  python: [isText, 'the name or path of a program'],
  log: [(value) => typeof value === 'function', 'a function'],
};

/**
 * A `solver` for `solveAdaptively` that leaves the matrix to PETSc's ranks, each of which assembles its own rows.
 * A missing launcher, Python or PETSc is refused at once. Each run starts the ranks with its first step.
 */
export function petscSolver(options: PetscOptions = {}): DistributedSolver {
  if (typeof options !== 'object' || options === null)
    throw badInput(
      'options',
      `The options cannot be ${show(options)}.`,
      'Give an object, or leave them out.',
    );
  for (const key of Object.keys(options).filter((key) => !Object.hasOwn(RULES, key)))
    throw badInput(
      key,
      `The PETSc solver has no option ${show(key)}.`,
      `Use ${Object.keys(RULES).join(', ')}.`,
    );
  checkRules(options, RULES);
  const { launcher, python, petscOptions = [], log = (line: string) => console.error(line) } = options;
  const launch = { ...commandOf(launcher, python, petscOptions), log };
  const jobs = new Set<Job>();
  return {
    name: 'petsc',
    open: (problem) => runOf(sendProblem(problem), launch, jobs),
    close() {
      for (const job of jobs) job.close();
      jobs.clear();
    },
  };
}

function runOf(problem: AnyProblem, launch: Launch, jobs: Set<Job>): DistributedRun {
  let job: Job | undefined;
  return {
    assemble(discretisation) {
      if (!job) {
        job = new Job(launch);
        jobs.add(job);
        job.waitUntilReady();
        tell(job, { kind: 'problem', problem });
      }
      return matrixOf(job, discretisation);
    },
    close() {
      job?.close();
      if (job) jobs.delete(job);
    },
  };
}

/** Gives the assemblers' answers, rank after rank. */
function tell(job: Job, message: Message): Float64Array {
  const order = { do: message.kind === 'hold' ? 'load' : 'ask', isNewMesh: message.kind === 'assemble' };
  return job.ask(order, serialize(message)).vector;
}

function matrixOf(job: Job, discretisation: Discretisation): DistributedMatrix {
  const { space } = discretisation;
  const all = { ...orderFunctions(discretisation), first: 0, end: space.size };
  const meshes = space.spaces.map(({ mesh }) => sendMesh(mesh));
  const solve = (order: object, given: Float64Array): SolveReport & { solution: Float64Array } => {
    const { head, vector } = job.ask<SolveReport>(order, new Uint8Array(ownEntries(all, given).buffer));
    if (head.failure)
      throw new TsplineError(
        'numerical',
        `PETSc did not converge: ${head.failure}, after ${head.iterations} iterations.`,
        {
          remedy: say`Check ${option('petscOptions')}. For a direct solve, ${pass('petscOptions', '"-pc_type lu"')}.`,
        },
      );
    checkVector('solution', vector, given.length);
    return { ...head, solution: wholeVector(all, vector) };
  };
  return {
    diagonal: wholeVector(all, tell(job, { kind: 'assemble', meshes })),
    multiply: (vector) => wholeVector(all, tell(job, { kind: 'multiply', vector })),
    multiplyByNorm: (vector) => wholeVector(all, tell(job, { kind: 'multiplyByNorm', vector })),
    hold: (rhs, constraints, rollers) => void tell(job, { kind: 'hold', rhs, ...constraints, rollers }),
    solve(start, accuracy) {
      const { solution, iterations, roundingError, fallbacks } = solve({ do: 'solve', ...accuracy }, start);
      return { solution, iterations, roundingError, notices: fallbacks.map(noticeOn) };
    },
    invert: (load, transposed) => solve({ do: 'invert', transposed }, load).solution,
  };
}
