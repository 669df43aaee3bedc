import type { Mesh, Point } from 'tspline/mesh';

/** Refines an initial mesh of any grid, and returns the number of marks. */
type Recipe = (mesh: Mesh) => number;

/** A point given in shares of the domain. */
function within({ domain: [x0, y0, x1, y1] }: Mesh, [x, y]: Point): Point {
  return [x0 + x * (x1 - x0), y0 + y * (y1 - y0)];
}

function along(from: Point, to: Point, level: number): Recipe {
  return (mesh) => mesh.refineToLevel({ segment: [within(mesh, from), within(mesh, to)] }, level).marked;
}

export const RECIPES = {
  empty: () => 0,
  stroke: along([0, 0.1], [0.3625, 0.3875], 5),
  diagonal: along([0, 0.1], [1, 0.8], 9),
  circle(mesh) {
    const [x0, y0, x1, y1] = mesh.domain;
    const circle = { centre: within(mesh, [0.5, 0.5]), radius: 0.33 * Math.min(x1 - x0, y1 - y0) };
    let marked = 0;
    while (mesh.size < 100_000) marked += mesh.refine(mesh.select({ circle })).marked;
    return marked;
  },
  deep: (mesh) => mesh.refineToLevel({ points: [within(mesh, [1 / 3, 4 / 7])] }, 60).marked,
} satisfies Record<string, Recipe>;

export type MeshSample = keyof typeof RECIPES;
