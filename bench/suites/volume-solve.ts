import { assembleSystem, solveAdaptively, type VolumeProblem } from 'tspline/solve';
import { VolumePatch, VolumeSpace } from 'tspline/spline';
import { firstSolve } from '../support/first-solve.ts';
import { loadGamg } from '../support/gamg.ts';
import { peakBytes, time } from '../support/measure.ts';
import { figure, format, heading, quick, target } from '../support/report.ts';

const TOLERANCE = 1e-10;
const geometry = VolumePatch.box([0, 0, 0, 1, 1, 1]);
const SINE: VolumeProblem = {
  geometry,
  equation: { type: 'poisson' },
  exact: 'sin(pi*x) * sin(pi*y) * sin(pi*z)',
};
const EDGE: VolumeProblem = { ...SINE, grid: [2, 2, 2], exact: 'hypot(x, y)^(2/3) * sin(2/3 * atan2(y, x))' };

/** It comes first, so that the peak of the process is its own. */
function wholeRun(): void {
  heading('Edge, cubic: the whole adaptive run, with the default threads');
  const functions = quick ? 5e3 : 5e5;
  const { result, wallSeconds } = time(() => {
    let last = 0;
    for (const step of solveAdaptively(
      { ...EDGE, stop: { functions } },
      { measure: false, maxMemory: Infinity },
    ))
      last = step.functions;
    return last;
  });
  if (result < functions) throw new Error(`The run stopped early, at ${result} functions.`);
  figure(`to ${format(result)} functions`, wallSeconds, 's');
  target('peak memory of the process, a function', peakBytes() / result, { atMost: 8000, unit: 'bytes' });
}

function uniformSpace(functions: number): VolumeSpace {
  const n = Math.ceil(Math.cbrt(functions)) - 3;
  return new VolumeSpace(geometry.createMesh({ grid: [n, n, n] }));
}

/** The first round of the Sphere workload that has so many elements. */
function gradedSpace(elements: number): VolumeSpace {
  const mesh = geometry.createMesh({ grid: [4, 4, 4] });
  while (mesh.size < elements) mesh.refine(mesh.elementsOnSphere([0.5, 0.5, 0.5], 0.3));
  return new VolumeSpace(mesh);
}

function besideGamg(name: string, spaceOf: (size: number) => VolumeSpace): void {
  heading(
    `${name}, cubic, one thread: assembly, and set-up and solve to a relative residual of ${TOLERANCE}`,
  );
  const [few, many] = (quick ? [1e3, 4e3] : [1e4, 1e5]).map((size) => {
    const space = spaceOf(size);
    const assembly = time(() => assembleSystem(SINE, space, { threads: 1 }));
    const { matrix, rhs, fixed } = assembly.result;
    const { seconds, iterations } = firstSolve(space, { matrix, rhs, fixed }, TOLERANCE);
    figure(`${format(space.size)} functions: assembly`, assembly.seconds, 's');
    figure('  multilevel solve, first call', seconds, `s, ${iterations} iterations`);
    return { matrix, rhs, seconds, assembly: assembly.seconds, iterations };
  });
  target('growth of the iterations', many.iterations / few.iterations, { atMost: 1.5 });
  const peer = gamg?.(many, { tolerance: TOLERANCE });
  if (!peer) return;
  figure('GAMG', peer.seconds, `s, ${peer.iterations} iterations`);
  target('our solve over GAMG', many.seconds / peer.seconds, { atMost: 0.5 });
  target('our assembly over GAMG', many.assembly / peer.seconds, { atMost: 1 });
}

const gamg = loadGamg();
wholeRun();
besideGamg('Uniform', uniformSpace);
besideGamg('Sphere', gradedSpace);
