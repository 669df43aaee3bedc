import { blossom } from './blossom.ts';
import { withRoom } from './growth.ts';
import type { LocalKnots } from './local-knots.ts';
import type { Basis } from './sweep.ts';

/**
 * Bézier extraction, with each distinct operator and each distinct polynomial stored once. With n functions
 * an element, the function in a slot of Bézier element e is the product of two polynomials: number
 * `u[operator[e]·n + slot]` of `piecesU`, and number `v[operator[e]·n + slot]` of `piecesV`.
 */
export interface Extraction {
  readonly operator: Int32Array;
  readonly u: Int32Array;
  readonly v: Int32Array;
  /** The p + 1 Bernstein coefficients of each polynomial in u, on the element scaled to [0, 1]. */
  readonly piecesU: Float64Array;
  /** The q + 1 Bernstein coefficients of each polynomial in v. */
  readonly piecesV: Float64Array;
}

/** A span has parts 1 (all of it), 2 and 3 (its halves), and 4 to 7 (quarters); grading allows no smaller. */
const PARTS = 8;

export function buildExtraction({ knots, bezier, connectivity }: Basis): Extraction {
  const [p, q] = [knots[0].degree, knots[1].degree];
  const perElement = (p + 1) * (q + 1);
  const [piecesU, piecesV] = [new Pieces(knots[0]), new Pieces(knots[1])];
  const operators = new Operators(perElement);
  const operator = new Int32Array(bezier.size);
  for (let e = 0, k = 0; e < bezier.size; e++) {
    const level = bezier.level[e];
    // Only the low bits matter, and those survive the conversion to 32 bits.
    const i = bezier.i[e] | 0;
    const j = bezier.j[e] | 0;
    const { u, v } = operators;
    let slot = operators.count * perElement;
    for (let b = 0; b <= q; b++) {
      for (let a = 0; a <= p; a++, slot++) {
        const f = connectivity[k++];
        u[slot] = piecesU.find(f, p - a, (level + 1) >> 1, i);
        v[slot] = piecesV.find(f, q - b, level >> 1, j);
      }
    }
    operator[e] = operators.intern();
  }
  return {
    operator,
    u: operators.u.slice(0, operators.count * perElement),
    v: operators.v.slice(0, operators.count * perElement),
    piecesU: Float64Array.from(piecesU.coefficients),
    piecesV: Float64Array.from(piecesV.coefficients),
  };
}

/** The distinct polynomials of one direction. They depend on ratios of knots alone, so depth costs no digits. */
class Pieces {
  readonly coefficients: number[] = [];
  readonly #knots: LocalKnots;
  readonly #spans: number;
  readonly #halved: Int32Array;
  /** By shape, span and part; −1 until first needed. */
  readonly #table: Int32Array;

  constructor(knots: LocalKnots) {
    this.#knots = knots;
    this.#spans = knots.degree + 1;
    this.#halved = Int32Array.from(knots.shapes.list, (shape) => shape.halved);
    this.#table = new Int32Array(this.#halved.length * this.#spans * PARTS).fill(-1);
  }

  /** The polynomial of function f on the cell with this resolution and index, which lies in the given span. */
  find(f: number, span: number, resolution: number, index: number): number {
    const shape = this.#knots.shape[f];
    const parts = 1 << (resolution - this.#knots.resolution[f] - ((this.#halved[shape] >> span) & 1));
    const entry = (shape * this.#spans + span) * PARTS + parts + (index & (parts - 1));
    if (this.#table[entry] < 0) this.#table[entry] = this.#add(shape, span, parts, index & (parts - 1));
    return this.#table[entry];
  }

  #add(shape: number, span: number, parts: number, part: number): number {
    const { degree, shapes } = this.#knots;
    const knots = shapes.list[shape].knots;
    const between = (t: number): number => (1 - t) * knots[span] + t * knots[span + 1];
    const at = new Float64Array(degree + 1).fill(between(part / parts));
    const work = new Float64Array(degree + 2);
    for (let k = degree; k >= 0; k--) {
      this.coefficients.push(blossom(degree, knots, span, at, work));
      at[k] = between((part + 1) / parts);
    }
    return this.coefficients.length / this.#spans - 1;
  }
}

/** The distinct operators, in an open-addressed hash table. A candidate is written after the last of them. */
class Operators {
  count = 0;
  u: Int32Array;
  v: Int32Array;
  readonly #slots: number;
  #table: Int32Array = new Int32Array(64).fill(-1);

  constructor(slots: number) {
    this.#slots = slots;
    this.u = new Int32Array(slots);
    this.v = new Int32Array(slots);
  }

  /** The number of the candidate, which is kept if it is new. */
  intern(): number {
    const bucket = this.#bucketOf(this.count);
    if (this.#table[bucket] >= 0) return this.#table[bucket];
    this.#table[bucket] = this.count++;
    this.u = withRoom(this.u, (this.count + 1) * this.#slots);
    this.v = withRoom(this.v, (this.count + 1) * this.#slots);
    if (2 * this.count > this.#table.length) {
      this.#table = new Int32Array(4 * this.#table.length).fill(-1);
      for (let operator = 0; operator < this.count; operator++)
        this.#table[this.#bucketOf(operator)] = operator;
    }
    return this.count - 1;
  }

  /** The bucket that holds an equal operator, or the empty one where it belongs. */
  #bucketOf(operator: number): number {
    const { u, v } = this;
    const table = this.#table;
    const first = operator * this.#slots;
    let hash = 0;
    for (let k = first; k < first + this.#slots; k++)
      hash = Math.imul(hash ^ u[k] ^ (v[k] << 13), 0x9e3779b1);
    let bucket = (hash ^ (hash >>> 15)) & (table.length - 1);
    while (table[bucket] >= 0 && !this.#equal(table[bucket] * this.#slots, first)) {
      bucket = (bucket + 1) & (table.length - 1);
    }
    return bucket;
  }

  #equal(first: number, second: number): boolean {
    const { u, v } = this;
    for (let k = 0; k < this.#slots; k++) {
      if (u[first + k] !== u[second + k] || v[first + k] !== v[second + k]) return false;
    }
    return true;
  }
}
