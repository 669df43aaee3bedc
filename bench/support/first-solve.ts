// The first multilevel solve of a process, as the peers' are: nothing is compiled yet, and all its memory is new.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { type Mesh, VolumeMesh } from 'tspline/mesh';
import { Space, VolumeSpace } from 'tspline/spline';
import { hierarchyOf } from '../../src/domain/hierarchy.ts';
import { loadMesh, saveMesh } from '../../src/formats/model/model.ts';
import { SavedValue } from '../../src/formats/model/record.ts';
import { solveSystem } from '../../src/linalg/solver.ts';
import { time } from './measure.ts';
import { runPeer, scratchFolder } from './peers.ts';
import { checkSolves, type System } from './systems.ts';

export interface FirstSolve {
  /** CPU time of set-up and solve on one thread, the compiler's threads included. */
  readonly seconds: number;
  readonly iterations: number;
}

const program = fileURLToPath(import.meta.url);

/** Solves from zero to a relative residual in new processes, and gives the fastest. */
export function firstSolve(
  { mesh }: Space | VolumeSpace,
  { matrix, rhs, fixed }: Pick<System, 'matrix' | 'rhs' | 'fixed'>,
  tolerance: number,
  runs = 1,
): FirstSolve {
  const file = join(scratchFolder(), 'system');
  writeFileSync(file, serialize({ mesh: saveMesh(mesh), matrix, rhs, fixed, tolerance }));
  const results = Array.from({ length: runs }, () =>
    runPeer<FirstSolve>(process.execPath, [...process.execArgv, program, file]),
  );
  rmSync(file);
  return results.reduce((a, b) => (b.seconds < a.seconds ? b : a));
}

if (process.argv[1] === program) {
  const { mesh: saved, matrix, rhs, fixed, tolerance } = deserialize(readFileSync(process.argv[2]));
  const mesh = loadMesh(new SavedValue(saved), saved.degree.length, undefined);
  const space = mesh instanceof VolumeMesh ? new VolumeSpace(mesh) : new Space(mesh as Mesh);
  const options = { hierarchy: hierarchyOf({ spaces: [space] }), fixed, tolerance, threads: 1 };
  const { result, seconds } = time(() => solveSystem(matrix, rhs, { ...options, method: 'multilevel' }));
  checkSolves({ matrix, rhs }, result.solution, tolerance);
  console.log(JSON.stringify({ seconds, iterations: result.iterations }));
}
