// The problems and meshes on which the linear solvers are measured.
import { assembleSystem, type Problem, solveAdaptively } from 'tspline/solve';
import { builtinPatch, Space } from 'tspline/spline';
import type { SparseMatrix } from '../../src/spline/sparse.ts';

/** A system, with all that `solveSystem` asks for. */
export interface System {
  readonly space: Space;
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

/** The Sine mesh with `grid · 2^halvings` elements a side. */
export function sineSpace(grid: number, halvings: number, degree = 3): Space {
  const mesh = builtinPatch('rectangle').createMesh({ grid: [grid, grid], degree });
  for (let level = 0; level < 2 * halvings; level++) mesh.refine(mesh.allElements());
  return new Space(mesh);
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

/** The first space of an adaptive run to reach each of some increasing sizes or levels. */
export function adaptedSpaces(
  problem: Problem,
  measure: 'functions' | 'level',
  goals: readonly number[],
): Space[] {
  const spaces: Space[] = [];
  const stop = { [measure]: goals[goals.length - 1] };
  for (const { space } of solveAdaptively({ ...problem, stop }, { measure: false, maxMemory: Infinity })) {
    const reached = measure === 'level' ? space.mesh.maxLevel : space.size;
    while (reached >= goals[spaces.length]) spaces.push(space);
  }
  if (spaces.length < goals.length) throw new Error(`The run stopped before ${JSON.stringify(stop)}.`);
  return spaces;
}

/** Assembles on one thread. */
export function systemOf(problem: Problem, space: Space): System {
  const { matrix, rhs, fixed } = assembleSystem(problem, space, { threads: 1 });
  return { space, matrix, rhs, fixed, block: rhs.length / space.size };
}
