import { Mesh } from 'tspline/mesh';

/** The Circle workload: a cubic 8x8 mesh of the unit square, marked on a circle and refined in each round. */
export function circleMesh(rounds: number): Mesh {
  const mesh = new Mesh({ grid: [8, 8], domain: [0, 0, 1, 1], degree: 3 });
  for (let round = 0; round < rounds; round++) mesh.refine(mesh.elementsOnCircle([0.5, 0.5], 0.3));
  return mesh;
}
