import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ONE_THREAD, peerPath, scratchFolder } from './peers.ts';
import { skip } from './report.ts';

/** A step of deal.II's adaptive run, with the CPU time of the steps up to its end, and that of the process before them. */
export interface DealiiStep {
  readonly unknowns: number;
  readonly error: number;
  readonly seconds: number;
  readonly startSeconds: number;
}

/** Runs to an error with a marking share, by UMFPACK or by algebraic multigrid. */
export type Dealii = (problem: string, error: number, theta: number, direct: boolean) => DealiiStep[];

const PROJECT = `cmake_minimum_required(VERSION 3.13)
find_package(deal.II 9 REQUIRED)
deal_ii_initialize_cached_variables()
project(adaptive)
add_executable(adaptive \${DRIVER})
deal_ii_setup_target(adaptive RELEASE)
`;

/** Where deal.II is absent, this prints a note and returns undefined. */
export function loadDealii(): Dealii | undefined {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'CMakeLists.txt'), PROJECT);
  const steps = [
    ['.', `-DDRIVER=${peerPath('dealii-adaptive.cc')}`, '-DCMAKE_BUILD_TYPE=Release'],
    ['--build', '.'],
  ];
  if (steps.some((words) => spawnSync('cmake', words, { cwd }).status !== 0)) {
    skip('deal.II is absent (on Debian: apt install libdeal.ii-dev cmake g++).');
    return undefined;
  }
  return (problem, goal, theta, direct) => {
    const words = [problem, String(goal), String(theta), ...(direct ? ['direct'] : [])];
    const output = execFileSync(join(cwd, 'adaptive'), words, {
      encoding: 'utf8',
      env: { ...process.env, ...ONE_THREAD },
    });
    return output
      .trim()
      .split('\n')
      .map((line) => {
        const [unknowns, error, seconds, startSeconds] = line.split(' ').map(Number);
        return { unknowns, error, seconds, startSeconds };
      });
  };
}
