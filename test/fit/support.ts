import { fitAdaptively } from '../../src/fit/index.ts';
import { seededRandom } from '../support/random.ts';

/** Two bumps and a dip on the unit square, between −0.2 and 1.1. */
export const bumps = (x, y) =>
  Math.exp(-20 * ((x - 0.25) ** 2 + (y - 0.3) ** 2)) +
  0.5 * Math.exp(-40 * ((x - 0.7) ** 2 + (y - 0.4) ** 2)) -
  0.2 * Math.exp(-80 * ((x - 0.45) ** 2 + (y - 0.8) ** 2));

/** A cloud of the points [x, y, z] that `make(random, k)` gives. It is asked again where it gives none. */
export function cloudOf(count, make, seed = 1) {
  const random = seededRandom(seed);
  const points = [];
  while (points.length < count) {
    const point = make(random, points.length);
    if (point) points.push(point);
  }
  return { points: Float64Array.from(points.flat()) };
}

/** Random points of a function on the unit square, with uniform noise up to this size. */
export function scattered(count, height = bumps, noise = 0) {
  return cloudOf(count, (random) => {
    const [x, y] = [random(), random()];
    return [x, y, height(x, y) + noise * (2 * random() - 1)];
  });
}

export function gridded(side, height = bumps) {
  return cloudOf(side * side, (_, k) => {
    const [x, y] = [(k % side) / (side - 1), Math.floor(k / side) / (side - 1)];
    return [x, y, height(x, y)];
  });
}

export const lastStep = (cloud, options) => [...fitAdaptively(cloud, options)].at(-1);

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Parameters on a lattice that covers a step's domain. */
export function lattice({ space }, side = 101) {
  const [x0, y0, x1, y1] = space.mesh.domain;
  const between = (from, to, k) => Math.min(from + ((to - from) * k) / (side - 1), to);
  return Array.from({ length: side * side }, (_, k) => [
    between(x0, x1, k % side),
    between(y0, y1, Math.floor(k / side)),
  ]);
}

/** The largest difference between a fitted height and a function, all over the domain. */
export function distanceFrom(step, height) {
  const places = lattice(step);
  return largest(step.surface.field.evaluate(places).value.map((z, k) => z - height(...places[k])));
}

/** How far the surface passes the points' lowest or highest z, as a share of their range. Every element is probed. */
export function overshoot(step, { points }) {
  const { mesh } = step.space;
  const centres = [...mesh.allElements()].map((cell) => {
    const [x0, y0, x1, y1] = mesh.bounds(cell);
    return [(x0 + x1) / 2, (y0 + y1) / 2];
  });
  const extent = (values) => {
    const heights = values.filter((_, k) => k % 3 === 2).sort();
    return [heights[0], heights.at(-1)];
  };
  const [low, high] = extent(points);
  const [least, most] = extent(step.surface.evaluate([...lattice(step, 201), ...centres]).value);
  return Math.max(low - least, most - high) / (high - low);
}

/** The same points in a random order. */
export function shuffled({ points, parameters, weights }) {
  const random = seededRandom(9);
  const lots = Array.from({ length: points.length / 3 }, random);
  const order = [...lots.keys()].sort((a, b) => lots[a] - lots[b]);
  const pick = (values, stride) =>
    values?.map((_, k) => values[stride * order[Math.floor(k / stride)] + (k % stride)]);
  return { points: pick(points, 3), parameters: pick(parameters, 2), weights: pick(weights, 1) };
}

/** Changes of a cloud that must not change its surface: a name, the change of a coordinate, and its inverse. */
export const MOVES = [
  ['shuffled', (value) => value, (value) => value],
  ['moved by 1e6', (value) => value + 1e6, (value) => value - 1e6],
  ['times 1000', (value) => value * 1000, (value) => value / 1000],
  ['over 1000', (value) => value / 1000, (value) => value * 1000],
];

/** The fits of a cloud and of its moved, shuffled copy, and the largest distance of their control points. */
export function compareMoved(cloud, options, move, back) {
  const tolerance = options.tolerance * (move(1) - move(0));
  const steps = [
    lastStep(cloud, options),
    lastStep(shuffled({ ...cloud, points: cloud.points.map(move) }), { ...options, tolerance }),
  ];
  const [own, moved] = steps.map((step) => step.surface.geometry.coefficients);
  return { steps, distance: largest(own.map((value, k) => value - back(moved[k]))) };
}
