// The problems and meshes on which the linear solvers are measured.

import { markDoerfler } from 'tspline/mesh';
import { assembleSystem, type Problem, type SolveStep, solveAdaptively } from 'tspline/solve';
import { builtinPatch, Space } from 'tspline/spline';
import type { SparseMatrix } from '../../src/base/sparse.ts';
import { type Hierarchy, hierarchyOf } from '../../src/domain/hierarchy.ts';
import { multiply } from '../../src/linalg/pattern.ts';

/** A system, with all that `solveSystem` asks for. */
export interface System {
  readonly space: Space;
  readonly hierarchy: Hierarchy;
  readonly matrix: SparseMatrix;
  readonly rhs: Float64Array;
  readonly fixed: Uint8Array | undefined;
  readonly block: number;
}

export const SINE: Problem = {
  geometry: 'rectangle',
  equation: { type: 'poisson' },
  exact: 'sin(pi*x) * sin(pi*y)',
};

export const LAYER: Problem = { ...SINE, grid: [4, 4], exact: 'atan(25 * (x - y))' };

export const L_SHAPE: Problem = {
  geometry: 'l-shape',
  grid: [2, 2],
  equation: { type: 'poisson', source: 0 },
  exact: 'hypot(x, y)^(2/3) * cos(2/3 * atan2(x + y, y - x))',
};

export const PLATE_DIFFUSION: Problem = { ...SINE, geometry: 'plate-with-hole' };

export const PLATE_TENSION: Problem = {
  geometry: 'plate-with-hole',
  equation: { type: 'elasticity', young: 1e5, poisson: 0.3, plane: 'stress', load: [0, 0] },
  boundary: {
    u0: { displacement: [null, 0] },
    u1: { displacement: [0, null] },
    v0: { traction: [-10, 0] },
    v1: { traction: [0, 0] },
  },
};

/** The Sine mesh of n x n elements. */
export function sineSpace(n: number, degree = 3): Space {
  return new Space(builtinPatch('rectangle').createMesh({ grid: [n, n], degree }));
}

/** A cubic mesh over the plate, graded towards a circle of the parameter domain, with at least so many elements. */
export function plateSpace(elements: number): Space {
  const mesh = builtinPatch('plate-with-hole').createMesh({ grid: [8, 8], degree: 3 });
  const [u0, v0, u1, v1] = mesh.domain;
  const circle = {
    centre: [(u0 + u1) / 2, (v0 + v1) / 2],
    radius: 0.3 * Math.min(u1 - u0, v1 - v0),
  } as const;
  while (mesh.size < elements) mesh.refine(mesh.select({ circle }));
  return new Space(mesh);
}

/** The first space of an adaptive run to reach each of some increasing levels. */
export function spacesOfLevel(problem: Problem, levels: readonly number[]): Space[] {
  return pickSpaces(problem, levels, ({ space }, level) =>
    space.mesh.maxLevel >= level ? space : undefined,
  );
}

/** Spaces of an adaptive run that just reach some increasing sizes: the last refinement marks only what it must. */
export function spacesOfSize(problem: Problem, sizes: readonly number[]): Space[] {
  return pickSpaces(problem, sizes, ({ space, indicators }, size) => {
    for (let percent = 5; percent <= 95 && 2 * space.size > size; percent += 5) {
      const mesh = space.mesh.clone();
      mesh.refine(markDoerfler(indicators, percent / 100));
      if (mesh.size >= size) return new Space(mesh);
    }
    return undefined;
  });
}

function pickSpaces(
  problem: Problem,
  goals: readonly number[],
  pick: (step: SolveStep, goal: number) => Space | undefined,
): Space[] {
  const spaces: Space[] = [];
  const endless = { ...problem, theta: 0.9, stop: { functions: 1e7 } };
  for (const step of solveAdaptively(endless, { measure: false, maxMemory: Infinity })) {
    const space = pick(step, goals[spaces.length]);
    if (space && spaces.push(space) === goals.length) return spaces;
  }
  throw new Error(`The run stopped before it reached ${goals[spaces.length]}.`);
}

/** Assembles on one thread. */
export function systemOf(problem: Problem, space: Space): System {
  const { matrix, rhs, fixed } = assembleSystem(problem, space, { threads: 1 });
  return {
    space,
    hierarchy: hierarchyOf({ spaces: [space] }),
    matrix,
    rhs,
    fixed,
    block: rhs.length / space.size,
  };
}

/** Throws unless a solution leaves at most this relative residual. */
export function checkSolves(
  { matrix, rhs }: Pick<System, 'matrix' | 'rhs'>,
  solution: Float64Array,
  tolerance: number,
): void {
  const norm = (vector: Float64Array): number =>
    Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));
  const residual = norm(multiply(matrix, solution).map((value, k) => value - rhs[k])) / norm(rhs);
  if (!(residual <= tolerance)) throw new Error(`A solver left a relative residual of ${residual}.`);
}
