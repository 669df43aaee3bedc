// The memory of a solve through PETSc: cubic elasticity in a cube, on one rank and on four. It reads Linux's /proc.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '../support/peers.ts';
import { generationsOf } from '../support/processes.ts';
import { figure, format, heading, quick, skip, target } from '../support/report.ts';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const DRIVER = fileURLToPath(new URL('../../dist/petsc/driver.py', import.meta.url));
const CELLS = quick ? 8 : 34;
const PROBLEM = {
  geometry: { box: [0, 0, 0, 1, 1, 1] },
  grid: [CELLS, CELLS, CELLS],
  degree: 3,
  equation: { type: 'elasticity', young: 1, poisson: 0.3, load: [0, 0, -1] },
  boundary: [{ on: 'u0', displacement: [0, 0, 0] }],
  stop: { steps: 1 },
};
const ONE_MACHINE = {
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
};
const POLL_MILLISECONDS = 100;

/** Notes the largest peak in each generation from a process down. */
function notePeaks(pid: number | undefined, peaks: number[]): void {
  for (const [depth, generation] of generationsOf(pid).entries())
    peaks[depth] = Math.max(peaks[depth] ?? 0, ...generation.map(({ peak }) => peak));
}

async function solveOn(ranks: number, file: string): Promise<{ peak: number; energy: number }> {
  const flags = ['--solver', 'petsc', '--launcher', `mpiexec --oversubscribe -n ${ranks}`, '--json'];
  const child = spawn(process.execPath, [MAIN, 'solve', file, ...flags], {
    env: { ...ONE_MACHINE, ...process.env },
  });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) child[name].on('data', (data) => (printed[name] += data));
  const peaks: number[] = [];
  const timer = setInterval(() => notePeaks(child.pid, peaks), POLL_MILLISECONDS);
  const [status] = await once(child, 'close');
  clearInterval(timer);
  if (status !== 0) throw new Error(printed.stderr);
  const [{ functions, energy, iterations, seconds }] = JSON.parse(printed.stdout).steps;
  heading(
    `Cubic elasticity in a cube, ${format(functions)} functions, ${ranks === 1 ? 'one rank' : `${ranks} ranks`}`,
  );
  figure('the step, in wall time', seconds, `s, ${iterations} iterations`);
  const [main, , rank, assembler] = peaks;
  if (!assembler) throw new Error('The ranks were not seen in /proc.');
  figure('peak memory of the main process', main / 1e6, 'MB');
  figure('of the largest rank of PETSc', rank / 1e6, 'MB');
  figure('of the largest assembler', assembler / 1e6, 'MB');
  return { peak: Math.max(...peaks), energy };
}

const runs = (program: string, argument: string): boolean => spawnSync(program, [argument]).status === 0;

if (!existsSync('/proc/self/status')) skip('this system has no /proc to read the memory from.');
else if (!runs('/usr/bin/python3', DRIVER) || !runs('mpiexec', '--version'))
  skip('PETSc is absent (on Debian: apt install python3-petsc4py openmpi-bin).');
else {
  const file = join(scratchFolder(), 'cube.json');
  writeFileSync(file, JSON.stringify(PROBLEM));
  const [one, four] = [await solveOn(1, file), await solveOn(4, file)];
  if (!(Math.abs(four.energy / one.energy - 1) < 1e-8))
    throw new Error('The energy depends on the number of ranks.');
  target('largest process over the largest with one rank', four.peak / one.peak, { atMost: 0.4 });
}
