import type { Axis } from '../../mesh/axis.ts';
import { POWERS_OF_HALF } from '../../mesh/cell.ts';
import { patternsOf } from './axis-patterns.ts';
import type { KnotPatterns } from './knot-patterns.ts';

export type KnotArrays = Pick<LocalKnots, 'pattern' | 'resolution' | 'start'>;

/** The local knot vectors of all functions in one direction, each as a pattern, a resolution and a first knot. */
export class LocalKnots {
  readonly axis: Axis;
  readonly degree: number;
  readonly patterns: KnotPatterns;
  readonly pattern: Int32Array;
  readonly resolution: Uint8Array;
  /** In index coordinates, so exact. */
  readonly start: Float64Array;

  constructor(axis: Axis, degree: number, { pattern, resolution, start }: KnotArrays) {
    this.axis = axis;
    this.degree = degree;
    this.patterns = patternsOf(axis).patterns;
    this.pattern = pattern;
    this.resolution = resolution;
    this.start = start;
  }

  set(f: number, pattern: number, resolution: number, start: number): void {
    this.pattern[f] = pattern;
    this.resolution[f] = resolution;
    this.start[f] = start;
  }

  /** Knot k of function f, in index coordinates. */
  knot(f: number, k: number): number {
    return (
      this.start[f] + this.patterns.list[this.pattern[f]].offsets[k] * POWERS_OF_HALF[this.resolution[f]]
    );
  }

  /** The Greville point of function f, the mean of its interior knots: in parameters, or else in index coordinates. */
  greville(f: number, inParameters: boolean): number {
    const first = inParameters ? this.axis.toParameter(this.knot(f, 1)) : this.knot(f, 1);
    let sum = 0;
    for (let k = 2; k <= this.degree; k++)
      sum += (inParameters ? this.axis.toParameter(this.knot(f, k)) : this.knot(f, k)) - first;
    return first + sum / this.degree;
  }
}
