// Local knot vectors apart from their position and scale. Bisection only halves spans, so a mesh of any size has few such
// patterns, and knot insertion is computed once for each pattern and each choice of spans.

import { withRoom } from '../../base/growth.ts';
import { refinementWeight } from './blossom.ts';

/**
 * A local knot vector, apart from its position and scale. A function of resolution r has spans of 2^−r in
 * index coordinates, except for those that are empty or halved.
 */
export interface KnotPattern {
  /** For each of the degree + 1 spans, the parameter length of the initial span that holds it; 0 if empty. */
  readonly lengths: readonly number[];
  /** Bit s is set if span s is halved. If all were, the function would have the next resolution instead. */
  readonly halved: number;
  /** The knots in index coordinates at resolution 0, from the first. */
  readonly offsets: readonly number[];
  /** The knots in parameters at resolution 0, from the first. */
  readonly knots: readonly number[];
  /** Bit s is set if the anchor is span s itself, the line where span s starts, or the line where it ends. */
  readonly anchorIsSpan: number;
  readonly anchorAtStart: number;
  readonly anchorAtEnd: number;
}

/** What becomes of a B-spline when some of its spans get a knot in the middle. */
export interface Insertion {
  /** The pattern of the finer B-spline that starts at the same knot, and 1 if its resolution is higher. */
  readonly kept: number;
  readonly keptFiner: number;
  /** Likewise for the one that starts in the middle of the first span; −1 if that span stays whole. */
  readonly added: number;
  readonly addedFiner: number;
  /** The B-spline as a sum of the finer ones, from left to right. */
  readonly weights: readonly number[];
}

interface Span {
  readonly length: number;
  readonly halved: boolean;
}

/** The distinct patterns of one direction. */
export class KnotPatterns {
  readonly degree: number;
  readonly list: KnotPattern[] = [];
  readonly insertions: Insertion[] = [];
  /** The patterns for the kernels, which kernels/_knots.ts describes. It is replaced as it grows. */
  table: Float64Array = new Float64Array(0);
  #room: Float64Array = this.table;
  readonly #byKey = new Map<string, number>();
  /** By pattern and halved spans. Sparse arrays are several times faster than maps at low degrees. */
  readonly #insertionsOf: (number | undefined)[][] = [];

  constructor(degree: number) {
    this.degree = degree;
  }

  /** The number of the pattern with these span lengths. */
  intern(lengths: readonly number[], halved: number): number {
    const key = keyOf(lengths, halved);
    let pattern = this.#byKey.get(key);
    if (pattern === undefined) {
      pattern = this.list.push(createPattern(lengths, halved)) - 1;
      this.#addRow(this.list[pattern]);
      this.#insertionsOf.push([]);
      this.#byKey.set(key, pattern);
    }
    return pattern;
  }

  #addRow({ halved, anchorIsSpan, anchorAtStart, anchorAtEnd, offsets, knots }: KnotPattern): void {
    const row = [halved, anchorIsSpan, anchorAtStart, anchorAtEnd].concat(offsets, knots);
    const { length } = this.table;
    this.#room = withRoom(this.#room, length + row.length);
    this.#room.set(row, length);
    this.table = this.#room.subarray(0, length + row.length);
  }

  /** The number of the pattern that equals one from another space, or −1. */
  indexOf({ lengths, halved }: KnotPattern): number {
    return this.#byKey.get(keyOf(lengths, halved)) ?? -1;
  }

  /** The number of the insertion that halves each span whose bit is set, in a pattern with no halved span. */
  insertion(pattern: number, spans: number): number {
    let insertion = this.#insertionsOf[pattern][spans];
    if (insertion === undefined) {
      insertion = this.insertions.push(this.#insert(this.list[pattern], spans)) - 1;
      this.#insertionsOf[pattern][spans] = insertion;
    }
    return insertion;
  }

  #insert(pattern: KnotPattern, spans: number): Insertion {
    const { degree } = this;
    const finer: Span[] = [];
    const knots = [0];
    pattern.lengths.forEach((length, s) => {
      const span = { length, halved: ((spans >> s) & 1) === 1 };
      finer.push(span);
      if (span.halved) {
        finer.push(span);
        knots.push(pattern.knots[s] + length / 2);
      }
      knots.push(pattern.knots[s + 1]);
    });
    const work = new Float64Array(degree + 2);
    const weights = knots
      .slice(0, -degree - 1)
      .map((_, k) => refinementWeight(degree, pattern.knots, knots.slice(k), work));
    const [kept, keptFiner] = this.#internSpans(finer.slice(0, degree + 1));
    const [added, addedFiner] = spans & 1 ? this.#internSpans(finer.slice(1, degree + 2)) : [-1, 0];
    return { kept, keptFiner, added, addedFiner, weights };
  }

  #internSpans(spans: readonly Span[]): [pattern: number, finer: number] {
    const lengths = spans.map((span) => span.length);
    if (spans.every((span) => span.halved || span.length === 0)) return [this.intern(lengths, 0), 1];
    const halved = spans.reduce((bits, span, s) => (span.halved ? bits | (1 << s) : bits), 0);
    return [this.intern(lengths, halved), 0];
  }
}

function keyOf(lengths: readonly number[], halved: number): string {
  return `${halved} ${lengths}`;
}

function createPattern(lengths: readonly number[], halved: number): KnotPattern {
  const scale = (s: number): number => ((halved >> s) & 1 ? 0.5 : 1);
  const offsets = runningSum(lengths.map((length, s) => (length > 0 ? scale(s) : 0)));
  const knots = runningSum(lengths.map((length, s) => length * scale(s)));
  // The middle knot for an odd degree, the middle span for an even one; an empty span is a line.
  const low = offsets[Math.floor(lengths.length / 2)];
  const high = offsets[Math.ceil(lengths.length / 2)];
  const spansFrom = (test: (start: number, end: number) => boolean): number =>
    lengths.reduce((bits, _, s) => (test(offsets[s], offsets[s + 1]) ? bits | (1 << s) : bits), 0);
  return {
    lengths,
    halved,
    offsets,
    knots,
    anchorIsSpan: spansFrom((start, end) => start === low && end === high),
    anchorAtStart: spansFrom((start) => start === low && low === high),
    anchorAtEnd: spansFrom((_, end) => end === low && low === high),
  };
}

function runningSum(terms: readonly number[]): number[] {
  const sums = [0];
  for (const term of terms) sums.push(sums[sums.length - 1] + term);
  return sums;
}
