// How far a step refines once the error is spread evenly over the mesh.
//
// Every step costs in proportion to its size, so steps that grow by a factor g cost g/(g − 1) times the last one, and
// pass the goal by (g − 1)/ln g on average. Dörfler's marks give g = 1.6, but the product is least near 2.5. And an even
// error follows its asymptotic law: a bisection leaves 2^(−2p/d) of the squared error of degree p in d directions. So
// the indicators foretell the mesh that meets the run's goal, and the last step goes straight there.

import { sum } from './estimate/estimate.ts';

const GROWTH = 2.5;
/** About the growth that Dörfler's marks give an even mesh, without the closure. */
const DOERFLER = 1.5;
/** The most and the least growth of a step that is aimed at the goal. */
const [LONGEST_AIM, SHORTEST_AIM] = [4, 1.15];
/** It aims this far below a tolerance, since a miss costs a whole step. */
const MARGIN = 0.9;
/** The error counts as even if this share of the elements, the worst ones, hold less than EVEN_ERROR of it. */
const [EVEN_ELEMENTS, EVEN_ERROR] = [0.2, 0.9];
/**
 * The elements from which on steps are long: by dimension, and in a run to a tolerance. Smaller steps cost little, and
 * a run without a tolerance is often a study of convergence, which needs points.
 */
const LARGE: Record<number, number> = { 2: 5000, 3: 20_000 };
const LARGE_FOR_TOLERANCE = 1000;
/** The indicators are counted in this many bins for each factor of 2, over this many such factors. */
const [BINS_PER_OCTAVE, OCTAVES] = [8, 64];

export interface Outlook {
  readonly dimension: number;
  /** A bisection gives each half 2^(−octaves) of the indicator. */
  readonly octaves: number;
  /** The estimate and the number of elements at which the run ends, and the most elements that fit. */
  readonly tolerance: number;
  readonly elements: number;
  readonly room: number;
}

/** How often an element must be bisected to bring its indicator down to a threshold. */
export function bisectionsTo(threshold: number, indicator: number, octaves: number): number {
  return Math.ceil(Math.log2(indicator / threshold) / octaves);
}

/** The indicator that no element of the next mesh should exceed, or undefined where Dörfler's marks are to be taken. */
export function nextThreshold(indicators: Float64Array, outlook: Outlook): number | undefined {
  const { length } = indicators;
  if (length < LARGE_FOR_TOLERANCE) return undefined;
  const forecast = new Forecast(indicators, outlook.octaves);
  if (!forecast.isEven()) return undefined;
  const squaredGoal = (MARGIN * outlook.tolerance) ** 2;
  const forTolerance =
    squaredGoal > 0 ? forecast.elements(forecast.first((_, squared) => squared <= squaredGoal)) : Infinity;
  if (length < LARGE[outlook.dimension] && forTolerance >= outlook.elements) return undefined;
  const needed = Math.min(forTolerance, outlook.elements);
  const isNear = needed <= LONGEST_AIM * length;
  const wanted = isNear
    ? Math.max(needed, SHORTEST_AIM * length)
    : Math.min(GROWTH * length, needed / LONGEST_AIM);
  const size = Math.min(wanted, outlook.room);
  // A step on the way that would add little is left to Dörfler's marks.
  if (size < (isNear && size === wanted ? 0 : DOERFLER * length)) return undefined;
  return forecast.threshold(forecast.first((elements) => elements >= size));
}

/** What refining to a threshold would give, without the closure. Bin k has the k-th largest thresholds. */
class Forecast {
  readonly #counts = new Float64Array(BINS_PER_OCTAVE * OCTAVES);
  readonly #sums = new Float64Array(BINS_PER_OCTAVE * OCTAVES);
  readonly #total: number;
  readonly #octaves: number;

  constructor(indicators: Float64Array, octaves: number) {
    this.#total = sum(indicators);
    this.#octaves = octaves;
    countInBins(indicators, this.#total, this.#counts, this.#sums);
  }

  isEven(): boolean {
    const most = EVEN_ELEMENTS * sum(this.#counts);
    let error = 0;
    for (let bin = 0, count = 0; count < most; count += this.#counts[bin++])
      error += this.#sums[bin] * Math.min(1, (most - count) / this.#counts[bin]);
    return error < EVEN_ERROR * this.#total;
  }

  threshold(bin: number): number {
    return this.#total * 2 ** (-bin / BINS_PER_OCTAVE);
  }

  elements(bin: number): number {
    return this.#weigh(this.#counts, bin, 1);
  }

  /** The first bin whose elements and squared estimate will do, or else the last. */
  first(willDo: (elements: number, squared: number) => boolean): number {
    let [low, high] = [0, this.#counts.length - 1];
    while (low < high) {
      const bin = (low + high) >> 1;
      if (willDo(this.elements(bin), this.#weigh(this.#sums, bin, 1 - this.#octaves))) high = bin;
      else low = bin + 1;
    }
    return low;
  }

  /** The sum over the bins, where each bisection multiplies by 2^power. */
  #weigh(values: Float64Array, threshold: number, power: number): number {
    let total = 0;
    for (let bin = 0; bin < values.length; bin++) {
      const bisections = Math.max(0, Math.ceil((threshold - bin) / BINS_PER_OCTAVE / this.#octaves));
      if (values[bin] > 0) total += values[bin] * 2 ** (power * bisections);
    }
    return total;
  }
}

function countInBins(
  indicators: Float64Array,
  total: number,
  counts: Float64Array,
  sums: Float64Array,
): void {
  for (let k = 0; k < indicators.length; k++) {
    const bin = Math.floor(Math.min(BINS_PER_OCTAVE * Math.log2(total / indicators[k]), counts.length - 1));
    counts[bin]++;
    sums[bin] += indicators[k];
  }
}
