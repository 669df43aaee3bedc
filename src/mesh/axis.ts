/**
 * The initial grid lines of one direction. Line k has index coordinate k, a parameter value and a knot
 * multiplicity; between lines, index coordinates map to parameters linearly.
 */
export class Axis {
  /** The parameter value of each line, increasing. */
  readonly lines: readonly number[];
  /** How often each line counts as a knot: degree + 1 at both ends, from 1 to the degree inside. */
  readonly multiplicity: readonly number[];
  /** @internal The parameter length of each span. Neighbours that differ only by rounding are made equal. */
  readonly lengths: Float64Array;

  /** @internal The caller has checked the arguments. */
  constructor(lines: readonly number[], multiplicity: readonly number[]) {
    this.lines = Object.freeze([...lines]);
    this.multiplicity = Object.freeze([...multiplicity]);
    this.lengths = new Float64Array(lines.length - 1);
    for (let k = 0; k < this.lengths.length; k++) {
      const length = lines[k + 1] - lines[k];
      const rounding = 4 * Number.EPSILON * Math.max(Math.abs(lines[k]), Math.abs(lines[k + 1]));
      const alike = k > 0 && Math.abs(length - this.lengths[k - 1]) <= Math.min(rounding, 1e-13 * length);
      this.lengths[k] = alike ? this.lengths[k - 1] : length;
    }
  }

  /** The parameter at an index coordinate. */
  toParameter(index: number): number {
    const { lines } = this;
    const k = Math.floor(index);
    if (k >= lines.length - 1) return lines[lines.length - 1];
    return lines[k] + (index - k) * (lines[k + 1] - lines[k]);
  }

  /** The index coordinate of a parameter. Outside the domain, the nearest span is continued. */
  toIndex(parameter: number): number {
    const { lines } = this;
    let low = 0;
    let high = lines.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (lines[middle] <= parameter) low = middle;
      else high = middle;
    }
    return low + (parameter - lines[low]) / (lines[high] - lines[low]);
  }
}
