import { product } from '../../base/tensor-index.ts';
import type { DirectionPair } from '../../domain/sides.ts';

/** The jumps of the flux at the points of a joint's pieces. The normals are opposite, so a jump is the sum of both fluxes. */
export class FluxJumps {
  /** For each side, the place of each of its points among those of the first. */
  readonly #places: readonly Int32Array[];
  readonly #jumps: readonly Float64Array[];
  /** The lesser of the two sides' weights, which are 0 where a map is singular. */
  readonly #weights: Float64Array;

  /** `points` are those of the second side in each direction. */
  constructor(
    pieces: number,
    components: number,
    points: readonly number[],
    pairs: readonly DirectionPair[],
  ) {
    const partners = Int32Array.from(partnersOf(points, pairs));
    this.#places = [partners.map((_, k) => k), partners];
    this.#jumps = Array.from({ length: components }, () => new Float64Array(partners.length * pieces));
    this.#weights = new Float64Array(partners.length * pieces).fill(Infinity);
  }

  /** Takes so many points of one side, from the start of a piece on. */
  add(
    side: number,
    piece: number,
    count: number,
    weights: Float64Array,
    fluxes: readonly Float64Array[],
  ): void {
    const places = this.#places[side];
    const jumps = this.#jumps;
    for (let point = 0; point < count; point++) {
      const own = point % places.length;
      const at = piece * places.length + point - own + places[own];
      this.#weights[at] = Math.min(this.#weights[at], weights[point]);
      for (let c = 0; c < jumps.length; c++) jumps[c][at] += fluxes[c][point];
    }
  }

  /** That of the squared jump over a piece. */
  integral(piece: number): number {
    const { length } = this.#places[0];
    let integral = 0;
    for (const jump of this.#jumps) {
      for (let at = piece * length; at < (piece + 1) * length; at++)
        integral += this.#weights[at] * jump[at] * jump[at];
    }
    return integral;
  }
}

/** For each point of a rule on the second side of a joint, its place on the first. */
function partnersOf(points: readonly number[], pairs: readonly DirectionPair[]): number[] {
  const counts = pairs.map(({ other }) => points[other]);
  const steps = pairs.map(({ other }) => product(counts.filter((_, k) => pairs[k].other < other)));
  return Array.from({ length: product(counts) }, (_, point) =>
    pairs.reduceRight((place, { reversed }, k) => {
      const along = Math.floor(point / steps[k]) % counts[k];
      return place * counts[k] + (reversed ? counts[k] - 1 - along : along);
    }, 0),
  );
}
