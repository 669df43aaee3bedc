// How a jump in the boundary values is told from a steep change and from rounding.

import type { AnyDomain } from '../../domain/domain.ts';
import { AXES, type GraphData } from '../../formula/graph.ts';
import { type Quantity, type SamplePoints, sampler } from '../../formula/sampler.ts';
import { pointsInside } from './side-points.ts';

export type Point = readonly number[];

/** A difference between two points counts as a jump if it is about the same at these two shares of a side. */
export const STEPS = [1e-7, 1e-11];
/** Smaller jumps, as a share of the largest value, are the rounding of a formula or of a file. */
const LEAST_JUMP = 1e-5;
/** So are those below this share of the formula's values inside the patch, as with x² + y² − 1 on a circle. */
const NOISE = 1e-10;

/** A boundary value at the distances `STEPS` from a point. */
export interface Limit {
  readonly at: Point;
  readonly values: readonly number[];
}

export type Values = (points: SamplePoints) => number[];

/** A value that is not finite passes here. It is refused where it is integrated, with its point. */
export function valuesOf(graph: GraphData, value: Quantity): Values {
  const sample = sampler(graph, [{ ...value, range: undefined, requires: [] }]);
  return (points) => [...sample(points)[0].subarray(0, points.count)];
}

export function limitOf({ columns }: SamplePoints, values: readonly number[]): Limit {
  return { at: AXES.flatMap((axis) => columns[axis]?.[0] ?? []), values };
}

/** The least jump that counts, for a formula that takes these values on a side of a patch. */
export function leastJump(
  domain: AnyDomain,
  patch: number,
  valuesAt: Values,
  values: readonly number[],
): number {
  const largest = (all: readonly number[]): number =>
    Math.max(0, ...all.map(Math.abs).filter(Number.isFinite));
  return Math.max(LEAST_JUMP * largest(values), NOISE * largest(valuesAt(pointsInside(domain, patch))));
}

export function isJump(first: Pick<Limit, 'values'>, second: Pick<Limit, 'values'>, least: number): boolean {
  const [wide, narrow] = first.values.map((value, k) => Math.abs(value - second.values[k]));
  return narrow > least && narrow > 0.9 * wide;
}

/** The ends of this many equal intervals, which keep just inside a side. */
export function sampleShares(intervals: number): number[] {
  return Array.from({ length: intervals + 1 }, (_, k) => STEPS[0] + (k / intervals) * (1 - 2 * STEPS[0]));
}

/** The intervals between samples in which a value may jump. A smooth one changes alike from one to the next. */
export function unusualIntervals(values: readonly number[], least: number): number[] {
  const steps = values.slice(1).map((next, k) => next - values[k]);
  return steps.flatMap((step, k) => {
    const unusual = Math.min(Math.abs(step - (steps[k - 1] ?? 0)), Math.abs(step - (steps[k + 1] ?? 0)));
    return unusual > 0.2 * Math.abs(step) && unusual > least ? k : [];
  });
}

/** Where the value changes most in each of some intervals, by bisection. `valuesAt` takes a share for each interval. */
export function steepestShares(
  intervals: readonly (readonly number[])[],
  valuesAt: (shares: readonly number[]) => number[],
): number[] {
  if (intervals.length === 0) return [];
  const [low, high] = [0, 1].map((end) => intervals.map((interval) => interval[end]));
  const [below, above] = [valuesAt(low), valuesAt(high)];
  while (low.some((share, k) => high[k] - share > STEPS[1] / 4)) {
    const middle = low.map((share, k) => (share + high[k]) / 2);
    valuesAt(middle).forEach((value, k) => {
      const isLower = Math.abs(value - below[k]) > Math.abs(above[k] - value);
      (isLower ? high : low)[k] = middle[k];
      (isLower ? above : below)[k] = value;
    });
  }
  return low;
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(...a.map((value, k) => value - b[k]));
}

/** The pairs of things that are at one place. */
export function touching<Thing extends { readonly at: Point }>(
  things: readonly Thing[],
  near: number,
): Thing[][] {
  const sorted = things.toSorted((a, b) => a.at[0] - b.at[0]);
  const pairs: Thing[][] = [];
  sorted.forEach((thing, k) => {
    for (let n = k + 1; sorted[n]?.at[0] - thing.at[0] <= near; n++)
      if (distance(thing.at, sorted[n].at) <= near) pairs.push([thing, sorted[n]]);
  });
  return pairs;
}
