import { Mesh } from 'tspline/mesh';

const GRID = { grid: [8, 8], domain: [0, 0, 1, 1], degree: 3 } as const;
const CIRCLE = { centre: [0.5, 0.5], radius: 0.3 } as const;

/** The Circle workload: a cubic 8x8 mesh of the unit square, marked on a circle and refined in each round. */
export function circleMesh(rounds: number): Mesh {
  const mesh = new Mesh(GRID);
  mesh.refineToLevel({ circle: CIRCLE }, rounds);
  return mesh;
}

/** The same rounds as separate calls, so that each search for the marks starts from the initial grid. */
export function circleMeshByCalls(rounds: number): Mesh {
  const mesh = new Mesh(GRID);
  for (let round = 0; round < rounds; round++) mesh.refine(mesh.select({ circle: CIRCLE }));
  return mesh;
}
