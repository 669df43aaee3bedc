// Marking by error indicators: the bulk criterion of Dörfler, and the maximum strategy. The bulk criterion needs no
// sorting, because its threshold is found by radix selection on the bytes of the indicators.

import { badInput, show } from '../../base/checks.ts';

/** Checks the arguments of a marking strategy, and returns the largest indicator. */
function checkedMaximum(indicators: ArrayLike<number>, theta: number): number {
  if (typeof theta !== 'number' || !(theta > 0 && theta <= 1))
    throw badInput(
      'theta',
      `The marking parameter ${show(theta)} is not valid. Use a number above 0 and up to 1.`,
    );
  if (!Array.isArray(indicators) && !ArrayBuffer.isView(indicators))
    throw badInput(
      'indicators',
      `The indicators ${show(indicators)} are not valid. Give one number per element.`,
    );
  let maximum = 0;
  for (let k = 0; k < indicators.length; k++) {
    const value = indicators[k];
    if (!Number.isFinite(value) || value < 0)
      throw badInput('indicators', `Indicator ${k} is ${show(value)}. Give finite numbers of 0 or more.`);
    if (value > maximum) maximum = value;
  }
  return maximum;
}

/** The numbers of the indicators above a threshold, and of the first `ties` that equal it. */
export function numbersAbove(indicators: ArrayLike<number>, threshold: number, ties: number): Int32Array {
  const numbers = new Int32Array(indicators.length);
  let count = 0;
  let tiesLeft = ties;
  for (let k = 0; k < indicators.length; k++)
    if (indicators[k] > threshold || (indicators[k] === threshold && tiesLeft-- > 0)) numbers[count++] = k;
  return numbers.slice(0, count);
}

/**
 * Dörfler marking: the numbers, in order, of the fewest elements whose squared indicators add up to at least
 * `theta` times the total. Of equal indicators the first are taken. The time is linear.
 */
export function markDoerfler(squaredIndicators: ArrayLike<number>, theta: number): Int32Array {
  const maximum = checkedMaximum(squaredIndicators, theta);
  if (maximum === 0 || theta === 1) return numbersAbove(squaredIndicators, 0, 0);
  // A power of two keeps the sums from overflowing, and does not round.
  const scale = maximum > 1e200 ? 2 ** -64 : 1;
  let candidates = Float64Array.from(squaredIndicators);
  let missing = theta * candidates.reduce((sum, value) => sum + value * scale, 0);
  // Non-negative doubles sort like their bits. Byte by byte, keep the bucket in which the sum reaches its target.
  const sums = new Float64Array(256);
  const bits = new DataView(new ArrayBuffer(8));
  for (let byte = 0; byte < 8 && candidates.length > 1; byte++) {
    const bucketOf = (value: number): number => {
      bits.setFloat64(0, Math.abs(value));
      return bits.getUint8(byte);
    };
    sums.fill(0);
    for (let k = 0; k < candidates.length; k++) sums[bucketOf(candidates[k])] += candidates[k] * scale;
    const lowest = sums.findIndex((sum) => sum > 0);
    let bucket = sums.findLastIndex((sum) => sum > 0);
    for (; bucket > lowest && sums[bucket] < missing; bucket--) missing -= sums[bucket];
    let count = 0;
    for (let k = 0; k < candidates.length; k++)
      if (bucketOf(candidates[k]) === bucket) candidates[count++] = candidates[k];
    candidates = candidates.subarray(0, count);
  }
  const threshold = candidates[0];
  return numbersAbove(squaredIndicators, threshold, Math.max(Math.ceil(missing / (threshold * scale)), 1));
}

/** Maximum marking: the numbers, in order, of the elements whose indicator is at least `theta` times the largest. */
export function markMaximum(indicators: ArrayLike<number>, theta: number): Int32Array {
  const threshold = theta * checkedMaximum(indicators, theta);
  return numbersAbove(indicators, threshold, threshold > 0 ? Infinity : 0);
}
