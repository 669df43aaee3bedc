// The functions of one argument, on intervals. Each has its range, and a test of whether the interval is short beside
// its distance from the function's singularities, real or complex. There, a few samples tell all about the function.

import type { Operation } from './kernels.ts';

export type Bound = readonly [low: number, high: number];

export interface IntervalRule {
  range(low: number, high: number): Bound;
  isSmooth(low: number, high: number): boolean;
}

/** A smooth interval is at most this many times as long as its distance from a pole or a branch point. */
export const POLE_DISTANCES = 4;
/** On a smooth interval, a function grows by no more than e to this power, or turns by this angle. */
export const GROWTH = 4;
export const EVERYTHING: Bound = [-Infinity, Infinity];

/** The least and the largest absolute value. */
export function least(low: number, high: number): number {
  return low > 0 ? low : high < 0 ? -high : 0;
}
export function largest(low: number, high: number): number {
  return Math.max(-low, high);
}

type Test = IntervalRule['isSmooth'];

const isShort: Test = (low, high) => high - low <= GROWTH;
const avoidsZero: Test = (low, high) => high - low <= POLE_DISTANCES * least(low, high);
const avoidsOnes: Test = (low, high) => high - low <= POLE_DISTANCES * (1 - largest(low, high));
const avoidsI: Test = (low, high) => high - low <= 0.5 * POLE_DISTANCES * Math.hypot(1, least(low, high));

/** Arguments outside [from, to] are left out: a condition may guard them, and if none does, sampling refuses them. */
function monotone(f: (a: number) => number, isSmooth: Test, from = -Infinity, to = Infinity): IntervalRule {
  const range = (low: number, high: number): Bound => {
    const a = f(Math.min(Math.max(low, from), to));
    const b = f(Math.max(Math.min(high, to), from));
    return a < b ? [a, b] : [b, a];
  };
  return { range, isSmooth };
}

/** Whether the interval holds `first` or a point a whole number of periods from it. */
function meets(low: number, high: number, first: number, period: number): boolean {
  return first + period * Math.ceil((low - first) / period) <= high;
}

function wave(f: (a: number) => number, crest: number): IntervalRule {
  const range = (low: number, high: number): Bound => [
    meets(low, high, crest + Math.PI, 2 * Math.PI) ? -1 : Math.min(f(low), f(high)),
    meets(low, high, crest, 2 * Math.PI) ? 1 : Math.max(f(low), f(high)),
  ];
  return { range, isSmooth: isShort };
}

function steps(f: (a: number) => number): IntervalRule {
  return monotone(f, (low, high) => f(low) === f(high));
}

export const INTERVAL_RULES: Partial<Record<Operation, IntervalRule>> = {
  sign: steps(Math.sign),
  floor: steps(Math.floor),
  ceil: steps(Math.ceil),
  abs: {
    range: (low, high) => [least(low, high), largest(low, high)],
    isSmooth: (low, high) => low >= 0 || high <= 0,
  },
  sqrt: monotone(Math.sqrt, avoidsZero, 0),
  cbrt: monotone(Math.cbrt, avoidsZero),
  exp: monotone(Math.exp, isShort),
  log: monotone(Math.log, avoidsZero, 0),
  log2: monotone(Math.log2, avoidsZero, 0),
  log10: monotone(Math.log10, avoidsZero, 0),
  sin: wave(Math.sin, Math.PI / 2),
  cos: wave(Math.cos, 0),
  tan: {
    range: (low, high) =>
      meets(low, high, Math.PI / 2, Math.PI) ? EVERYTHING : [Math.tan(low), Math.tan(high)],
    isSmooth(low, high) {
      const margin = (high - low) / POLE_DISTANCES;
      return !meets(low - margin, high + margin, Math.PI / 2, Math.PI);
    },
  },
  asin: monotone(Math.asin, avoidsOnes, -1, 1),
  acos: monotone(Math.acos, avoidsOnes, -1, 1),
  atan: monotone(Math.atan, avoidsI),
  sinh: monotone(Math.sinh, isShort),
  cosh: {
    range: (low, high) => [Math.cosh(least(low, high)), Math.cosh(largest(low, high))],
    isSmooth: isShort,
  },
  tanh: monotone(Math.tanh, isShort),
  asinh: monotone(Math.asinh, avoidsI),
  acosh: monotone(Math.acosh, (low, high) => avoidsZero(low - 1, high - 1), 1),
  atanh: monotone(Math.atanh, avoidsOnes, -1, 1),
};

/** Quadrature rules see a polynomial of this degree whole. */
const LOW_DEGREE = 8;

export function powerRule(exponent: number): IntervalRule {
  const f = (a: number): number => a ** exponent;
  const isSmooth: Test = (low, high) =>
    (Number.isInteger(exponent) && exponent >= 0 && exponent <= LOW_DEGREE) ||
    (avoidsZero(low, high) && Math.abs(exponent * Math.log(high / low)) <= GROWTH);
  const { range } = monotone(f, isSmooth, Number.isInteger(exponent) ? -Infinity : 0);
  if (exponent % 2 === 0)
    return { range: (low, high) => range(least(low, high), largest(low, high)), isSmooth };
  if (exponent > 0 || !Number.isInteger(exponent)) return { range, isSmooth };
  // An odd pole: the sign of a zero at an end decides which infinity is meant.
  return { range: (low, high) => (low < 0 && high > 0 ? EVERYTHING : range(low || 0, high || -0)), isSmooth };
}
