import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { readGeometry } from '../../src/formats/index.ts';
import { solveAdaptively } from '../../src/solve/index.ts';
import { Patch } from '../../src/spline/geometry/patch.ts';
import { VolumePatch } from '../../src/spline/geometry/volume-patch.ts';

export const run = (problem, options = {}) => [...solveAdaptively(problem, { threads: 1, ...options })];

/** One solve on a mesh. */
export const solveOn = (problem, mesh, options = {}) =>
  run({ ...problem, stop: { steps: 1 } }, { mesh, ...options })[0];

export const POISSON = { type: 'poisson' };
export const ELASTICITY = { type: 'elasticity', young: 200, poisson: 0.3 };

export const L_SHAPE = {
  geometry: 'l-shape',
  grid: [2, 2],
  equation: { type: 'poisson', source: 0 },
  exact: 'hypot(x, y)^(2/3) * sin(2/3 * (pi/2 + atan2(-x, y)))',
};

export const LAYER = { geometry: 'rectangle', grid: [4, 4], equation: POISSON, exact: 'atan(25 * (x - y))' };

/** The least-squares slope of log(error) over log(functions). */
export function slope(steps, key = 'errorEnergy') {
  const xs = steps.map((step) => Math.log(step.functions));
  const mean = xs.reduce((sum, x) => sum + x, 0) / xs.length;
  const moment = (values) => values.reduce((sum, value, k) => sum + (xs[k] - mean) * value, 0);
  return moment(steps.map((step) => Math.log(step[key]))) / moment(xs);
}

/** A curved polynomial patch with uneven knots, a C0 line in u and a C1 line in v. */
export function curvedPatch({ mirrored = false } = {}) {
  const points = [];
  for (const t of [0, 0.2, 0.7, 1]) {
    for (const s of [0, 0.2, 0.45, 0.7, 1]) {
      const x = 2 * s + 0.3 * t * t + 0.1 * Math.sin(5 * s + 3 * t);
      points.push(mirrored ? -x : x, t + 0.3 * Math.abs(s - 0.45) + 0.05 * Math.cos(7 * s * t));
    }
  }
  const knots = [
    [0, 0, 0, 0.4, 0.4, 1, 1, 1],
    [1, 1, 1, 1.7, 3, 3, 3],
  ];
  return new Patch({ degree: 2, knots, points, dimension: 2 });
}

/** A bilinear patch on four corners, in the order lower left, lower right, upper left, upper right. */
export const quadrilateral = (...points) =>
  new Patch({
    degree: 1,
    knots: [
      [0, 0, 1, 1],
      [0, 0, 1, 1],
    ],
    points: points.flat(),
    dimension: 2,
  });

/** A triangle whose side v1 is one point. */
export const triangle = () => quadrilateral([1, 1], [3, 1], [1.5, 2], [1.5, 2]);

/** A square in which two control points meet at the corner (1, 1), so that the map is singular there. */
export function pinchedSquare() {
  const points = [
    [0, 0],
    [0.5, 0],
    [1, 0],
    [0, 0.5],
    [0.5, 0.5],
    [1, 0.5],
    [0, 1],
    [1, 1],
    [1, 1],
  ];
  const knots = [0, 0, 0, 1, 1, 1];
  return new Patch({ degree: 2, knots: [knots, knots], points: points.flat(), dimension: 2 });
}

export function moved(patch, [dx, dy], scale = 1) {
  const points = patch.points.map((value, k) => scale * value + (k % 2 === 0 ? dx : dy));
  return new Patch({
    degree: patch.degree,
    knots: patch.knots,
    weights: patch.weights,
    points,
    dimension: 2,
  });
}

/** A mesh refined towards a corner, an inner point and a side. */
export function gradedMesh(patch, degree, level = 6) {
  const mesh = patch.createMesh({ grid: [2, 2], degree });
  const [u0, v0, u1, v1] = mesh.domain;
  const at = (s, t) => [u0 + s * (u1 - u0), v0 + t * (v1 - v0)];
  mesh.refineToLevel({ points: [at(0, 0), at(0.39, 0.52), at(1, 0.7)] }, level);
  return mesh;
}

/** A problem in test/fixtures/solve, with its geometry read. */
export function fixture(name) {
  const read = (file) => readFileSync(new URL(`../fixtures/solve/${file}`, import.meta.url));
  const problem = JSON.parse(read(`${name}.json`));
  return problem.geometry.endsWith('.g2')
    ? { ...problem, geometry: readGeometry(read(problem.geometry)) }
    : problem;
}

/** The last step of a run. */
export const solve = (problem, options) => run(problem, options).at(-1);

export const valueAt = ({ solution }, ...point) => [...solution.evaluate([point]).value];

export const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

export const CUBE = { geometry: { box: [0, 0, 0, 1, 1, 1] }, equation: POISSON };

export const CORNER = { ...CUBE, grid: [2, 2, 2], exact: '(x^2 + y^2 + z^2)^(1/4)' };

/** A quarter of a tube with the radii 1 and 2 under an inner pressure of 1, between sliding ends. u is radial. */
export const LAME = {
  geometry: new VolumePatch({
    degree: [1, 2, 1],
    knots: [
      [0, 0, 1, 1],
      [0, 0, 0, 1, 1, 1],
      [0, 0, 1, 1],
    ],
    points: [0, 1].flatMap((z) =>
      [0, 1, 2].flatMap((k) => [1, 2].flatMap((r) => [k < 2 ? r : 0, k > 0 ? r : 0, z])),
    ),
    weights: [0, 1].flatMap(() => [1, 1, Math.SQRT1_2, Math.SQRT1_2, 1, 1]),
  }),
  equation: { type: 'elasticity', young: 1, poisson: 0.3 },
  boundary: [
    { on: 'u0', pressure: 1 },
    { on: ['v0', 'v1', 'w0', 'w1'], sliding: true },
  ],
};

/** Gaussian elimination on a dense copy. */
export function eliminate({ rows, rowStart, column, value, symmetric }, rhs) {
  const dense = Array.from(rhs, (entry) =>
    Float64Array.from({ length: rows + 1 }, (_, k) => (k === rows ? entry : 0)),
  );
  for (let row = 0; row < rows; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      dense[row][column[k]] = value[k];
      if (symmetric) dense[column[k]][row] = value[k];
    }
  }
  for (const [k, pivot] of dense.entries()) {
    for (const other of dense.filter((row) => row !== pivot)) {
      const factor = other[k] / pivot[k];
      for (let at = k; at <= rows; at++) other[at] -= factor * pivot[at];
    }
  }
  return dense.map((row, k) => row[rows] / row[k]);
}
