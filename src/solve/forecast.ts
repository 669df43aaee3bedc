// What further bisections will do to an error that follows its asymptotic law.
//
// A round of bisections, one in each of d directions, leaves 2^(−2p) of a squared indicator of degree p, shared among
// 2^d parts. Most of that gain comes with the round's last bisection: until then, the directions that are not yet
// halved keep their shares of the residual.

import { sum } from './estimate/estimate.ts';

/** The indicators are counted in this many bins for each factor of 2, over this many such factors. */
const [BINS_PER_OCTAVE, OCTAVES] = [8, 64];
const BINS = BINS_PER_OCTAVE * OCTAVES;

export class ErrorLaw {
  readonly dimension: number;
  /** For each level modulo d: a bisection leaves each half 2^(−octaves) of the indicator. */
  readonly #octaves: Float64Array;

  constructor(dimension: number, degree: number) {
    this.dimension = dimension;
    this.#octaves = new Float64Array(dimension);
    for (let turn = 0, left = dimension; left > 1; turn++, left--)
      this.#octaves[turn] = 1 + 2 / dimension + Math.log2(left / (left - 1));
    this.#octaves[dimension - 1] = Math.max(1, dimension + 2 * degree - sum(this.#octaves));
  }

  /** How many bisections take an indicator down by some factors of 2. */
  bisections(level: number, octaves: number): number {
    let count = 0;
    for (let left = octaves; left > 0; count++) left -= this.#octaves[(level + count) % this.dimension];
    return count;
  }

  /** The share of an indicator that some bisections leave in all parts together. */
  remainder(level: number, bisections: number): number {
    let octaves = 0;
    for (let k = 0; k < bisections; k++) octaves += this.#octaves[(level + k) % this.dimension] - 1;
    return 2 ** -octaves;
  }
}

/** A mesh in which no indicator exceeds the threshold, without its closure. */
export interface Prospect {
  readonly threshold: number;
  readonly elements: number;
  readonly estimate: number;
}

export class Forecast {
  /** For each bin, from the largest indicators down, and each level modulo d. */
  readonly #counts: Float64Array;
  readonly #sums: Float64Array;
  readonly #total: number;
  readonly #law: ErrorLaw;

  /** `levels` has those of each patch's elements. */
  constructor(indicators: Float64Array, levels: readonly Uint8Array[], law: ErrorLaw) {
    this.#counts = new Float64Array(BINS * law.dimension);
    this.#sums = new Float64Array(BINS * law.dimension);
    this.#total = sum(indicators);
    this.#law = law;
    for (let patch = 0, first = 0; patch < levels.length; first += levels[patch++].length)
      countInBins(indicators.subarray(first), levels[patch], this.#total, this.#counts, this.#sums);
  }

  /** The share of the squared estimate that the worst elements hold, if they are this share of all. */
  shareOfWorst(share: number): number {
    const most = share * sum(this.#counts);
    let error = 0;
    for (let k = 0, count = 0; count < most; count += this.#counts[k++])
      error += this.#sums[k] * Math.min(1, (most - count) / this.#counts[k]);
    return error / this.#total;
  }

  /** The smallest mesh that will do, or else the largest that is foreseen. */
  least(willDo: (prospect: Prospect) => boolean): Prospect {
    let [low, high] = [0, BINS - 1];
    while (low < high) {
      const bin = (low + high) >> 1;
      if (willDo(this.#at(bin))) high = bin;
      else low = bin + 1;
    }
    return this.#at(low);
  }

  #at(bin: number): Prospect {
    const law = this.#law;
    let elements = 0;
    let squared = 0;
    for (let k = 0; k < this.#counts.length; k++) {
      if (this.#counts[k] === 0) continue;
      const level = k % law.dimension;
      const bisections = law.bisections(level, (bin - (k - level) / law.dimension) / BINS_PER_OCTAVE);
      elements += this.#counts[k] * 2 ** bisections;
      squared += this.#sums[k] * law.remainder(level, bisections);
    }
    return { threshold: this.#total * 2 ** (-bin / BINS_PER_OCTAVE), elements, estimate: Math.sqrt(squared) };
  }
}

function countInBins(
  indicators: Float64Array,
  levels: Uint8Array,
  total: number,
  counts: Float64Array,
  sums: Float64Array,
): void {
  const dimension = counts.length / BINS;
  for (let e = 0; e < levels.length; e++) {
    const bin = Math.floor(Math.min(BINS_PER_OCTAVE * Math.log2(total / indicators[e]), BINS - 1));
    const k = bin * dimension + (levels[e] % dimension);
    counts[k]++;
    sums[k] += indicators[e];
  }
}
