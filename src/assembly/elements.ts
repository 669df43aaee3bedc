// The Bézier elements of a domain as a few flat tables, whatever the number of patches. Patches of the same degree and
// kind of map share a table, so a pass over a thousand small patches costs what it does over one large one.

import { mapPatch, type PatchMap } from '../domain/patch-map.ts';
import type { AnyDomainSpace } from '../domain/space.ts';
import type { BaseSpace } from '../spline/space/base-space.ts';
import type { DirectionPieces } from '../spline/space/extraction.ts';

/** One table. It is plain data, so that it can be sent to a thread. */
export interface Elements {
  readonly degree: readonly number[];
  /** The cell of each element: its level, and its index in each direction. */
  readonly level: Uint8Array;
  readonly indices: readonly Float64Array[];
  /** The functions on each element, by their numbers in the domain. */
  readonly connectivity: Int32Array;
  /** Bézier extraction: each element's operator, and the operators' polynomials in each direction. */
  readonly operator: Int32Array;
  readonly pieces: readonly DirectionPieces[];
  /** The patches in the table, with their numbers in the domain. */
  readonly maps: readonly (PatchMap & { readonly patch: number })[];
  /** The place in `maps` of each element's patch, if there are several. */
  readonly mapOf?: Int32Array;
  /** Tables with the same object here take turns in one kernel, since starting one costs as much as a small step. */
  readonly owner: object;
}

export function tablesOf(space: AnyDomainSpace, owner: object): Elements[] {
  const kinds = new Map<string, Elements[]>();
  space.spaces.forEach((own, patch) => {
    const { degree, bezier, basis, mesh } = own;
    const map = Object.assign({ patch }, mapPatch(space.domain.patches[patch], mesh));
    const factors = space.gluing?.[patch].factors;
    const kind = `${degree} ${map.degree} ${map.rational}`;
    if (!kinds.has(kind)) kinds.set(kind, []);
    const { operator, pieces } = factors ? scaled(own, factors) : { ...own.extraction, pieces: own.pieces };
    // Tables are written out field by field, since the engine compiles its loops anew for each shape that a spread gives.
    kinds.get(kind)?.push({
      degree,
      level: bezier.level,
      indices: basis.indices,
      connectivity: space.connectivityOf(patch),
      operator,
      pieces,
      maps: [map],
      mapOf: undefined,
      owner,
    });
  });
  return [...kinds.values()].map((tables) => (tables.length === 1 ? tables[0] : joined(tables)));
}

/** Gives each element with a scaled function an operator of its own, so that nothing else need know of the factors. */
function scaled(
  { extraction, pieces, connectivity, functionsPerElement: slots }: BaseSpace,
  factors: Float64Array,
): Pick<Elements, 'operator' | 'pieces'> {
  const numbers = pieces.map(({ piece }) => [...piece]);
  const coefficients = [...pieces[0].coefficients];
  const width = pieces[0].degree + 1;
  const operator = extraction.operator.map((own, element) => {
    const functions = connectivity.subarray(element * slots, (element + 1) * slots);
    if (functions.every((f) => factors[f] === 1)) return own;
    functions.forEach((f, slot) => {
      for (const [direction, list] of numbers.entries())
        list.push(direction === 0 ? coefficients.length / width : list[own * slots + slot]);
      for (let k = 0; k < width; k++)
        coefficients.push(factors[f] * coefficients[numbers[0][own * slots + slot] * width + k]);
    });
    return numbers[0].length / slots - 1;
  });
  return {
    operator,
    pieces: pieces.map((own, direction) => ({
      degree: own.degree,
      piece: Int32Array.from(numbers[direction]),
      coefficients: direction === 0 ? Float64Array.from(coefficients) : own.coefficients,
    })),
  };
}

function joined(tables: readonly Elements[]): Elements {
  const [{ degree, connectivity, level }] = tables;
  const slots = connectivity.length / level.length;
  /** One array of each table after the other. Where it numbers the rows of another, `rows` counts those. */
  const join = <T extends Float64Array | Int32Array | Uint8Array>(
    type: new (length: number) => T,
    arrayOf: (table: Elements, place: number) => ArrayLike<number>,
    rows?: (table: Elements) => number,
  ): T => {
    const arrays = tables.map(arrayOf);
    const all = new type(arrays.reduce((sum, { length }) => sum + length, 0));
    for (let k = 0, at = 0, shift = 0; k < arrays.length; at += arrays[k++].length) {
      all.set(arrays[k], at);
      for (let n = at; shift > 0 && n < at + arrays[k].length; n++) all[n] += shift;
      shift += rows?.(tables[k]) ?? 0;
    }
    return all;
  };
  return {
    ...tables[0],
    level: join(Uint8Array, (table) => table.level),
    indices: degree.map((_, d) => join(Float64Array, ({ indices }) => indices[d])),
    connectivity: join(Int32Array, (table) => table.connectivity),
    operator: join(
      Int32Array,
      ({ operator }) => operator,
      ({ pieces }) => pieces[0].piece.length / slots,
    ),
    pieces: degree.map((p, d) => ({
      degree: p,
      piece: join(
        Int32Array,
        ({ pieces }) => pieces[d].piece,
        ({ pieces }) => pieces[d].coefficients.length / (p + 1),
      ),
      coefficients: join(Float64Array, ({ pieces }) => pieces[d].coefficients),
    })),
    maps: tables.flatMap(({ maps }) => maps),
    mapOf: join(Int32Array, (table, place) => new Int32Array(table.level.length).fill(place)),
  };
}
