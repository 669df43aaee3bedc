import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { generationsOf, processes } from '../../bench/support/processes.ts';
// The build, since every rank would have to compile the sources.
import { petscSolver } from '../../dist/petsc/index.js';
import { solveAdaptively } from '../../dist/solve/index.js';
import { workspace } from '../cli/support.ts';
import { asTerms, freeInlet, nearResonance } from '../solve/nearly-singular.ts';
import { ELASTICITY, L_SHAPE, LAME, LAYER, quadrilateral, slope } from '../solve/support.ts';
import { root } from '../support/install.ts';

// All ranks are on this machine, which may have fewer cores, and CI runs as root.
Object.assign(process.env, {
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
});
const run = (problem, options = {}) => [...solveAdaptively(problem, { threads: 1, ...options })];
const launcher = (ranks) => `mpiexec --oversubscribe -n ${ranks}`;
const on = (ranks, options = {}) => ({ solver: petscSolver({ launcher: launcher(ranks), ...options }) });

/** Runs a problem both ways, and returns PETSc's steps. */
function expectSame(problem, options, steps = 2) {
  const [ours, theirs] = [{ solver: 'direct' }, options].map((own) =>
    run({ stop: { steps }, ...problem }, own),
  );
  expect(theirs.map(({ functions, solver, stop }) => [functions, solver, stop])).toEqual(
    ours.map(({ functions, stop }) => [functions, 'petsc', stop]),
  );
  for (const [k, { energy, solution }] of ours.entries()) {
    expect(Math.abs(theirs[k].energy / energy - 1)).toBeLessThan(1e-8);
    const [a, b] = [solution, theirs[k].solution].map(({ fields }) =>
      fields.flatMap((field) => [...field.coefficients]),
    );
    const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    expect(largest(a.map((value, n) => value - b[n]))).toBeLessThan(1e-7 * largest(a));
  }
  return theirs;
}

const SQUARE = { rectangle: [0, 0, 1, 1] };
const PROBLEMS = {
  // It has more functions than the assembly sums at a time.
  'a plane problem': { ...LAYER, grid: [20, 20], exact: 'atan(25 * (x - y * y))' },
  'several patches with a slanted sliding side': {
    geometry: [SQUARE, quadrilateral([1, 0], [2, 0], [1, 1], [2.5, 1])],
    grid: [4, 4],
    equation: { ...ELASTICITY, load: [0, '-patch'] },
    boundary: [
      { on: '1.u0', displacement: [0.01, 0] },
      { on: '2.u1', sliding: true },
    ],
    points: [{ at: [1, 1], force: [0.1, 0] }],
  },
  'a solid': {
    ...LAME,
    grid: [2, 3, 2],
    degree: 2,
    equation: { ...LAME.equation, load: ['y', 'z', 'x * x'] },
  },
};

describe.each([1, 2, 3])('PETSc on %i ranks', (ranks) => {
  it.each(Object.keys(PROBLEMS))('gives the built-in solution of %s', (name) => {
    expectSame(PROBLEMS[name], on(ranks));
  });
});

describe('PETSc', () => {
  const small = { geometry: SQUARE, grid: [8, 8], equation: { type: 'poisson', source: 'exp(x) * y' } };
  const held = { ...small, boundary: [{ value: 0 }] };

  it('converges adaptively as the built-in solver does', () => {
    const problem = { ...L_SHAPE, stop: { functions: 800 } };
    const [ours, theirs] = [run(problem), run(problem, on(2))];
    const measure = (steps) => steps.at(-1).errorEnergy * steps.at(-1).functions ** 1.5;
    expect(Math.abs(theirs.length - ours.length)).toBeLessThanOrEqual(1);
    expect(measure(theirs) / measure(ours)).toBeCloseTo(1, 1);
    expect(slope(theirs.slice(-6))).toBeLessThan(-1.4);
  });

  it('solves a large step only as far as its estimate calls for', () => {
    const problem = { ...LAYER, grid: [100, 100], stop: { steps: 2 } };
    const [ours, theirs] = [run(problem), run(problem, on(2))];
    const weak = run(problem, { solver: petscSolver({ petscOptions: '-pc_type jacobi -ksp_rtol 0.3' }) });
    expect(weak[1].errorEnergy / ours[1].errorEnergy).toBeCloseTo(1, 3);
    expect(theirs[1].errorEnergy / ours[1].errorEnergy).toBeCloseTo(1, 3);
    expect(theirs[1].iterations).toBeLessThan(theirs[0].iterations / 2);
  });

  it.each([
    ['convection', { ...held, equation: { ...small.equation, diffusion: 0.01, convection: [1, 0.3] } }],
    ['a body that only heat transfer holds', { ...small, boundary: [{ on: 'u0', transfer: 2, ambient: 1 }] }],
    [
      'a floating body',
      { ...small, floating: true, equation: { type: 'poisson', source: 'cos(pi * x) * exp(y)' } },
    ],
    [
      'a solution that lies in the space',
      { ...small, equation: { type: 'poisson' }, exact: 'x^3 - x * y^2' },
    ],
  ])('gives the built-in solution for %s', (_, problem) => {
    expectSame(problem, on(2));
  });

  it.each([
    ['a flow that enters through a free side', freeInlet(0.12)],
    ['a reaction near a resonance', nearResonance(1e-3)],
  ])('raises the estimate as the built-in solver does, for %s', (_, problem) => {
    const [ours, theirs] = [{}, on(2)].map((options) => run({ ...problem, stop: { steps: 2 } }, options));
    for (const [k, { estimate }] of ours.entries()) expect(theirs[k].estimate / estimate).toBeCloseTo(1, 1);
  });

  it.each(['-ksp_rtol 0.1', '-ksp_max_it 2 -ksp_convergence_test skip', '-ksp_type preonly'])(
    'is as accurate with %s',
    (petscOptions) => {
      expectSame(held, { solver: petscSolver({ petscOptions }) });
    },
  );

  it('says when another method has taken over', () => {
    const equation = { ...ELASTICITY, plane: 'strain', poisson: 0.4999999, load: [0, -1] };
    const problem = { ...small, grid: [16, 16], equation, boundary: [{ on: 'u0', displacement: [0, 0] }] };
    const notes = run({ ...problem, stop: { steps: 2 } }, { solver: petscSolver() }).flatMap(
      ({ notes }) => notes,
    );
    expect(notes).toEqual([expect.stringMatching(/multigrid failed .* MUMPS solved the step directly/)]);
  });

  it('lets a rank have no rows', () => {
    // One quadratic element has nine functions.
    expectSame({ ...held, grid: [1, 1], degree: 2 }, on(10), 1);
  });

  it('takes options, shows what PETSc prints, and runs without a launcher', () => {
    const lines = [];
    const petscOptions = '-ksp_type preonly -pc_type cholesky -ksp_view -pc_tpye none';
    expectSame(held, { solver: petscSolver({ petscOptions, log: (line) => lines.push(line) }) }, 1);
    expect(lines.join('\n')).toMatch(/type: cholesky/);
    expect(lines.filter((line) => line.includes('did not use'))).toEqual([
      'PETSc did not use the option -pc_tpye.',
    ]);
  });

  it.each([
    [held, '-ksp_max_it 2', /did not converge: DIVERGED_ITS, after 2 iterations/],
    [held, '-ksp_type preonly -pc_type jacobi', /did not converge: .* left a relative residual/],
    [held, '-pc_type nonsense', /PETSc failed: .*nonsense.*petscOptions/],
    [{ ...held, equation: { type: 'poisson', diffusion: 'x - 0.5' } }, '', /equation\.diffusion/],
    [nearResonance(0), '', /equation\.reaction.*resonance/],
    [freeInlet(0.05), '', /equation\.convection: .*upstream/],
    [asTerms(freeInlet(0.05)), '', /equation\.form: it is singular or nearly so/],
  ])('gives no answer where it cannot give a right one (%#)', (problem, petscOptions, message) => {
    expect(() => run(problem, { solver: petscSolver({ petscOptions }) })).toThrow(message);
  });
});

describe('solve --solver petsc', () => {
  /** Starts a long run on two ranks, and waits for its second step. */
  async function start() {
    const { path } = workspace({ 'p.json': { ...L_SHAPE, theta: 0.3, stop: { functions: 1e6 } } });
    mkdirSync(path('tmp'));
    const flags = ['--solver', 'petsc', '--launcher', launcher(2), '-o', path('out.json')];
    const child = spawn(process.execPath, [`${root}dist/cli/main.js`, 'solve', path('p.json'), ...flags], {
      env: { ...process.env, TMPDIR: path('tmp') },
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const printed = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (printed[name] += data));
    const closed = once(child, 'close');
    await vi.waitFor(() => expect(printed.stdout, printed.stderr).toMatch(/^ +1 /m), 150_000);
    const started = generationsOf(child.pid).slice(1).flat();
    // The launcher and its guard, and two ranks with their assemblers.
    expect(started).toHaveLength(6);
    const left = () => [
      ...processes().filter(({ pid }) => started.some((own) => own.pid === pid)),
      ...readdirSync(path('tmp')),
    ];
    const saved = () => JSON.parse(readFileSync(path('out.json'), 'utf8'));
    return { child, closed, printed, started, left, saved };
  }

  it.each([
    ['rank', /A rank of PETSc died.*signal 9/s, /python/],
    ['assembler', /A rank of PETSc died.*SIGKILL/s, /node/],
  ])('saves the last step when one %s is killed', async (_, message, program) => {
    const { child, closed, printed, started, left, saved } = await start();
    process.kill(
      started.findLast(({ name, parent }) => program.test(name) && parent !== child.pid).pid,
      'SIGKILL',
    );
    expect((await closed)[0]).toBeGreaterThan(0);
    expect(printed.stderr).toMatch(message);
    expect(saved()).toMatchObject({ stop: 'interrupted', failure: expect.stringMatching(message) });
    expect(saved().steps[1].solver).toBe('petsc');
    expect(saved().problem).not.toHaveProperty('solver');
    await vi.waitFor(() => expect(left()).toEqual([]), 5000);
  });

  it('leaves no process and no file after Ctrl-C', async () => {
    const { child, closed, left, saved } = await start();
    child.kill('SIGINT');
    expect((await closed)[0]).toBe(130);
    expect(left()).toEqual([]);
    expect(saved().steps.length).toBeGreaterThan(1);
  });

  it('leaves none when it is killed itself', async () => {
    const { child, left } = await start();
    child.kill('SIGKILL');
    await vi.waitFor(() => expect(left()).toEqual([]), 60_000);
  });
});
