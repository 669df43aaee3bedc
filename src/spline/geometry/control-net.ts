// Checks the options of a patch, and brings it into one form: clamped knots, and homogeneous coordinates if rational.

import { badInput, isNumbers, show } from '../../base/checks.ts';
import { product, sliceOf, stepOf } from '../../base/tensor-index.ts';
import { largestMagnitude } from '../../base/vectors.ts';
import { MAX_DEGREE } from '../../mesh/options.ts';
import type { Box, Degree } from '../../mesh/types.ts';
import { changeBasis, distinctKnots, findSpan, netSizes, repeatKnots, type TensorSpline } from './tensor.ts';

/** A tensor-product B-spline or NURBS surface. The arrays are copied. */
export interface PatchOptions {
  /** From 1 to 15, for both directions or for each. */
  readonly degree: number | Degree;
  /** The knot vectors in u and v. They need not be clamped. */
  readonly knots: readonly [u: ArrayLike<number>, v: ArrayLike<number>];
  /** The Cartesian control points, u fastest, with `dimension` numbers each. */
  readonly points: ArrayLike<number>;
  /** 2 in the plane and 3 in space. A patch with z = 0 throughout becomes planar. */
  readonly dimension: 2 | 3;
  /** One positive weight for each control point. Without them, or if all are equal, the patch is polynomial. */
  readonly weights?: ArrayLike<number>;
  /** The part of the knot ranges to keep. The default is all of them. */
  readonly domain?: Box;
  /** A label for pictures and files. */
  readonly name?: string;
  /** The unit of length, such as `mm`. It is a label: coordinates are never converted. */
  readonly unit?: string;
}

/** The options of a surface or of a volume. */
export interface NetOptions extends Omit<PatchOptions, 'degree' | 'knots' | 'domain'> {
  readonly degree: number | readonly number[];
  readonly knots: readonly ArrayLike<number>[];
  readonly domain?: readonly number[];
}

/** The control net of a patch, both as it is given out and in homogeneous coordinates. */
export interface ControlNet {
  readonly spline: TensorSpline;
  readonly points: Float64Array;
  readonly weights: Float64Array | undefined;
  readonly dimension: 2 | 3;
}

/** Squares of areas stay finite below this, also in homogeneous coordinates. */
const MAX_MAGNITUDE = 1e50;
/** What a rotation into the plane leaves of z, as a share of the largest coordinate. */
const FLAT = 4 * Number.EPSILON;
/** Pieces that meet this closely, as a share of the largest coefficient, are joined. */
const JOINED = 1e-12;

/** Checks the options, and gives the net on clamped knots. */
export function resolveNet(options: NetOptions, directions: number): ControlNet {
  checkDirections(options?.knots, directions);
  const degree = checkDegree(options?.degree, directions);
  const knots = degree.map((p, direction) => checkKnots(options, p, direction));
  checkNet(options, netSizes({ degree, knots }));
  const all = { points: Float64Array.from(options.points), dimension: options.dimension };
  const { points, dimension } = directions === 3 ? all : dropFlatHeight(all.points, all.dimension);
  const given = options.weights && Float64Array.from(options.weights);
  const weights = given?.some((weight) => weight !== given[0]) ? given : undefined;
  const coefficients = weights ? toHomogeneous(points, weights) : points;
  const spline = { degree, knots, coefficients, stride: dimension + (weights ? 1 : 0) };
  const clamped = degree.map((_, direction) => clampKnots(spline, direction, options.domain));
  if (
    clamped.every(
      (list, k) => list.length === knots[k].length && list.every((knot, at) => knot === knots[k][at]),
    )
  )
    return { spline, points, weights, dimension };
  const changed = changeBasis(spline, degree, clamped);
  if (weights) return { spline: changed, dimension, ...toCartesian(changed.coefficients, dimension) };
  return { spline: changed, dimension, points: changed.coefficients, weights };
}

function toHomogeneous(points: Float64Array, weights: Float64Array): Float64Array {
  const dimension = points.length / weights.length;
  const coefficients = new Float64Array(points.length + weights.length);
  for (let k = 0, to = 0; k < weights.length; k++) {
    for (let c = 0; c < dimension; c++) coefficients[to++] = points[k * dimension + c] * weights[k];
    coefficients[to++] = weights[k];
  }
  return coefficients;
}

/** Splits (x·w, y·w, …, w) into points and weights. */
export function toCartesian(
  coefficients: Float64Array,
  dimension: number,
): { points: Float64Array; weights: Float64Array } {
  const weights = new Float64Array(coefficients.length / (dimension + 1));
  const points = new Float64Array(weights.length * dimension);
  for (let k = 0, from = 0; k < weights.length; k++, from += dimension + 1) {
    weights[k] = coefficients[from + dimension];
    for (let c = 0; c < dimension; c++) points[k * dimension + c] = coefficients[from + c] / weights[k];
  }
  return { points, weights };
}

function checkDirections(knots: NetOptions['knots'], directions: number): void {
  if (directions === 3 && knots?.length === 2)
    throw badInput('knots', 'Two knot vectors make a surface.', 'Give three, or use a Patch.');
  if (directions === 2 && knots?.length === 3)
    throw badInput('knots', 'Three knot vectors make a volume.', 'Give two, or use a VolumePatch.');
}

function checkDegree(degree: NetOptions['degree'], directions: number): readonly number[] {
  const all = typeof degree === 'number' ? new Array<number>(directions).fill(degree) : degree;
  if (isNumbers(all, directions) && all.every((p) => Number.isInteger(p) && p >= 1 && p <= MAX_DEGREE))
    return Object.freeze([...all]);
  throw badInput(
    'degree',
    `The degree ${show(degree)} is not supported. A patch needs whole numbers from 1 to ${MAX_DEGREE}.`,
  );
}

function checkNumbers(values: ArrayLike<number> | undefined, key: string, what: string): asserts values {
  if (!Array.isArray(values) && !ArrayBuffer.isView(values))
    throw badInput(key, `The ${what} are ${show(values)}. Give a list of numbers.`);
  for (let k = 0; k < values.length; k++) {
    if (typeof values[k] === 'number' && Math.abs(values[k]) <= MAX_MAGNITUDE) continue;
    throw badInput(
      key,
      `Entry ${k + 1} of the ${what} is ${show(values[k])}. Give a flat list of numbers within ±${MAX_MAGNITUDE}.`,
    );
  }
}

function checkKnots(options: NetOptions, degree: number, direction: number): Float64Array {
  const what = `knots in ${'uvw'[direction]}`;
  checkNumbers(options.knots?.[direction], 'knots', what);
  const knots = Float64Array.from(options.knots[direction]);
  if (knots.length < 2 * degree + 2)
    throw badInput(
      'knots',
      `There are ${knots.length} ${what}. Degree ${degree} needs at least ${2 * degree + 2}.`,
    );
  for (let k = 1; k < knots.length; k++) {
    const gap = knots[k] - knots[k - 1];
    if (gap < 0)
      throw badInput('knots', `The ${what} decrease from ${knots[k - 1]} to ${knots[k]}. Put them in order.`);
    if (gap > 0 && gap < 1 / MAX_MAGNITUDE)
      throw badInput(
        'knots',
        `The ${what} ${knots[k - 1]} and ${knots[k]} are too close to compute with. Make them equal.`,
      );
  }
  if (knots[degree] === knots[knots.length - degree - 1])
    throw badInput(
      'knots',
      `The ${what} enclose no span. Knot ${knots.length - degree} must be greater than knot ${degree + 1}.`,
    );
  return knots;
}

function checkNet({ points, weights, dimension }: NetOptions, sizes: readonly number[]): void {
  const count = product(sizes);
  const given = `The dimension is ${dimension === undefined ? 'missing' : show(dimension)}.`;
  if (sizes.length === 3 && dimension !== 3)
    throw badInput('dimension', given, 'A volume needs x, y and z, so use 3.');
  if (dimension !== 2 && dimension !== 3)
    throw badInput('dimension', `${given} Use 2 for a planar patch or 3 for one in space.`);
  const net = `The knots and degrees call for ${sizes.join('x')} control points`;
  checkNumbers(points, 'points', 'coordinates');
  if (points.length !== count * dimension)
    throw badInput('points', `${net}, so give ${count * dimension} coordinates, not ${points.length}.`);
  if (weights === undefined) return;
  checkNumbers(weights, 'weights', 'weights');
  if (weights.length !== count)
    throw badInput('weights', `${net}, so give ${count} weights, not ${weights.length}.`);
  for (let k = 0; k < weights.length; k++) {
    if (weights[k] < 1 / MAX_MAGNITUDE)
      throw badInput(
        'weights',
        `Weight ${k + 1} is ${weights[k]}. Weights must be positive, and at least 1e-50.`,
      );
  }
}

function dropFlatHeight(points: Float64Array, dimension: 2 | 3): Pick<ControlNet, 'points' | 'dimension'> {
  const noise = FLAT * largestMagnitude(points);
  if (dimension === 2 || points.some((z, k) => k % 3 === 2 && Math.abs(z) > noise))
    return { points, dimension };
  return { points: points.filter((_, k) => k % 3 < 2), dimension: 2 };
}

/** Knots that repeat degree + 1 times at the ends of the domain, and at most degree times inside. */
function clampKnots(
  spline: TensorSpline,
  direction: number,
  domain: readonly number[] | undefined,
): Float64Array {
  const knots = spline.knots[direction];
  const degree = spline.degree[direction];
  const [least, greatest] = [knots[degree], knots[knots.length - degree - 1]];
  const [start, end] = domain
    ? [domain[direction], domain[direction + spline.degree.length]]
    : [least, greatest];
  if (
    domain &&
    !(isNumbers(domain, 2 * spline.degree.length) && least <= start && start < end && end <= greatest)
  ) {
    const range = `${'uvw'[direction]} runs from ${least} to ${greatest}`;
    throw badInput('domain', `The domain ${show(domain)} is not a part of the patch, where ${range}.`);
  }
  const { lines, multiplicity } = distinctKnots(knots.filter((knot) => start < knot && knot < end));
  lines.forEach((line, k) => {
    if (multiplicity[k] > degree) checkJoined(spline, direction, line, multiplicity[k]);
  });
  const inside = multiplicity.map((count) => Math.min(count, degree));
  return repeatKnots([start, ...lines, end], [degree + 1, ...inside, degree + 1]);
}

/** A knot that repeats more often than the degree lets the surface tear. Some programs write whole surfaces so. */
function checkJoined(spline: TensorSpline, direction: number, knot: number, multiplicity: number): void {
  const { coefficients, stride } = spline;
  const knots = spline.knots[direction];
  const after = findSpan(knots, spline.degree[direction], knot) - spline.degree[direction];
  const before = after + spline.degree[direction] - multiplicity;
  const sizes = netSizes(spline);
  const step = stepOf(sizes, direction);
  for (const row of sliceOf(sizes, direction, 0)) {
    const [left, right] = [before, after].map((k) =>
      coefficients.subarray((row + k * step) * stride).subarray(0, stride),
    );
    const gap = largestMagnitude(left.map((value, c) => value - right[c]));
    if (gap <= JOINED * largestMagnitude(left)) continue;
    throw badInput(
      'knots',
      `The knot ${knot} in ${'uvw'[direction]} repeats ${multiplicity} times, more than the degree, and the ${sizes.length === 3 ? 'volume' : 'surface'} is torn there. Split it into two patches.`,
    );
  }
}
