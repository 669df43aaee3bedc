// Arrays and local knot vectors as the kernels of a space see them. space/kernel-knots.ts lays them out.

import { List } from '../../runtime/kernels/_list';

export { List };

/** A row of `KnotPatterns.table`. The offsets and then the knots follow it. */
@unmanaged
export class Pattern {
  halved: f64;
  anchorIsSpan: f64;
  anchorAtStart: f64;
  anchorAtEnd: f64;

  @inline
  get offsets(): List<f64> {
    return changetype<List<f64>>(changetype<usize>(this) + offsetof<Pattern>());
  }
}

/** As `LocalKnots`. */
@unmanaged
export class Knots {
  degree: i32;
  patterns: List<f64>;
  pattern: List<i32>;
  resolution: List<u8>;
  start: List<f64>;

  @inline
  row(pattern: i32): Pattern {
    return changetype<Pattern>(this.patterns.from(pattern * (2 * this.degree + 8)));
  }

  /** Knot k of function f, in index coordinates. */
  @inline
  knot(f: i32, k: i32): f64 {
    return this.start[f] + this.row(this.pattern[f]).offsets[k] * powerOfHalf(this.resolution[f]);
  }

  @inline
  end(f: i32): f64 {
    return this.knot(f, this.degree + 1);
  }

  @inline
  set(f: i32, pattern: i32, resolution: i32, start: f64): void {
    this.pattern[f] = pattern;
    this.resolution[f] = <u8>resolution;
    this.start[f] = start;
  }
}

export function powerOfHalf(exponent: i32): f64 {
  return reinterpret<f64>((<i64>(1023 - exponent)) << 52);
}

/** Room for the knots of a B-spline of the highest degree, in bytes. */
export const KNOT_BYTES = 8 * 17;

const work = changetype<List<f64>>(memory.data(KNOT_BYTES));

/** As in univariate/blossom.ts. */
export function blossom(degree: i32, knots: List<f64>, span: i32, at: List<f64>): f64 {
  for (let k = 0; k <= degree + 1; k++) work[k] = k === span ? 1 : 0;
  for (let stage = 1; stage <= degree; stage++) {
    const x = at[stage];
    for (let k = max(0, span - stage); k <= min(span, degree - stage); k++) {
      let sum: f64 = 0;
      if (work[k] !== 0) sum += (work[k] * (x - knots[k])) / (knots[k + stage] - knots[k]);
      if (work[k + 1] !== 0)
        sum += (work[k + 1] * (knots[k + stage + 1] - x)) / (knots[k + stage + 1] - knots[k + 1]);
      work[k] = sum;
    }
  }
  return work[0];
}
