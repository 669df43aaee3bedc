// The memory of kernels/sweep.ts. It holds the functions, and one block of cells at a time.
import type { BaseMesh } from '../../mesh/base-mesh.ts';
import { TILE } from '../../mesh/storage/tile-set.ts';
import type { Scratch } from '../../runtime/scratch.ts';
import { wasm } from '../generated/sweep.ts';
import { patternsOf } from '../univariate/axis-patterns.ts';
import type { KnotArrays } from '../univariate/local-knots.ts';
import type { BezierCells } from './bezier-cells.ts';
import { placeKnots } from './kernel-knots.ts';

const CACHE_BITS = 10;

interface Exports {
  beginLevel(sweep: number, direction: number, inU: number, inV: number, inW: number): void;
  mark(cells: number): void;
  insert(): void;
  divide(cells: number, finished: number, firstChild: number): number;
  numberByFirstUse(functions: number, length: number, numbers: number, used: number): number;
  renumber(knots: number, size: number, numbers: number, ...to: number[]): void;
}

export class SweepKernel {
  readonly exports: Exports;
  /** For each direction: the knots, and the table of their patterns. */
  readonly knots: readonly ReturnType<typeof placeKnots>[];
  readonly patterns: readonly Float64Array[];
  /** The number of functions, how many of them the level marks, and how many it adds. */
  readonly counts: Uint32Array;
  readonly touched: Int32Array;
  /** The `insertion` and then the `next` of the level's record. */
  readonly record: Int32Array;
  readonly cells: BezierCells;
  readonly halves: BezierCells;
  readonly tree: Int32Array;
  readonly #mesh: BaseMesh;
  readonly #sweep: Uint32Array;
  readonly #numbering: Uint32Array;
  readonly #tables;
  /** How much of each table of patterns has been copied. */
  readonly #copied = [0, 0, 0];
  readonly #spans: Uint16Array;
  readonly #added: Int32Array;
  readonly #next: Int32Array;
  #level = 0;

  /** There is room for `size` functions at first, and for `spare` more. */
  constructor(scratch: Scratch, mesh: BaseMesh, perCell: number, block: number, size: number, spare: number) {
    const room = size + spare;
    const { axes, degree } = mesh;
    this.#mesh = mesh;
    this.patterns = axes.map((axis) => {
      const { table, list } = patternsOf(axis).patterns;
      return scratch.array(
        Float64Array,
        (table.length / list.length) * (2 * list.length + Math.ceil(spare / 64)),
      );
    });
    this.knots = this.patterns.map((table, d) => placeKnots(scratch, degree[d], table, room));
    this.#spans = scratch.array(Uint16Array, room).fill(0, 0, size);
    this.#added = scratch.array(Int32Array, room).fill(0, 0, size);
    this.#next = scratch.array(Int32Array, room).fill(0, 0, size);
    this.touched = scratch.array(Int32Array, room);
    this.record = scratch.array(Int32Array, 2 * room);
    const cache = scratch.array(Int32Array, 8 << CACHE_BITS).fill(0);
    const lists = [this.#spans, this.#added, this.#next, this.touched, this.record];
    this.counts = scratch.record(size, 0, 0, ...lists, cache, CACHE_BITS);
    const tiles = Math.max(...mesh.forest.elements().map((cells) => cells?.tileCount ?? 0));
    this.#tables = {
      coordinates: scratch.array(Float64Array, 3 * tiles),
      rows: scratch.array(Int32Array, TILE * tiles),
      sortedTiles: scratch.array(Int32Array, tiles),
      tileStart: scratch.array(Int32Array, tiles),
      rowStart: scratch.array(Uint16Array, TILE * tiles),
    };
    this.#numbering = scratch.record(0, 0, ...Object.values(this.#tables));
    this.cells = placeCells(scratch, block, perCell);
    this.halves = placeCells(scratch, 2 * block, perCell);
    this.tree = scratch.array(Int32Array, block);
    // The plane has a third direction of degree 0.
    const repeated = [0, 1, 2].map((d) => {
      const counts = axes[d]?.multiplicity ?? [1, 1];
      return scratch.copy(
        Uint8Array,
        counts.map((count, line) => Number(count > 1 && line > 0 && line < counts.length - 1)),
      );
    });
    this.#sweep = scratch.record(
      perCell,
      scratch.record(...[0, 1, 2].map((d) => this.knots[d]?.record ?? scratch.record(0))),
      scratch.record(...repeated),
      this.counts,
      this.#numbering,
      ...[this.cells, this.halves].map(({ i, j, k, element, functions }) =>
        scratch.record(i, j, k, element, functions),
      ),
      this.tree,
    );
    const words = new Int32Array(cache.buffer);
    this.exports = scratch.kernel(wasm, {
      isBisected: (i: number, j: number, k: number) => Number(mesh.isBisected(this.#level, i, j, k)),
      findInsertion: (pattern: number, spans: number, address: number) => {
        const { patterns } = patternsOf(axes[mesh.halving.direction(this.#level)]);
        const number = patterns.insertion(pattern, spans);
        const { kept, keptFiner, added, addedFiner } = patterns.insertions[number];
        words.set([number, kept, keptFiner, added, addedFiner], address >>> 2);
      },
    });
  }

  /** Returns false if the patterns have outgrown their room. */
  beginLevel(level: number): boolean {
    const { axes, forest, halving } = this.#mesh;
    for (let d = 0; d < axes.length; d++) {
      const { table } = patternsOf(axes[d]).patterns;
      if (table.length > this.patterns[d].length) return false;
      this.patterns[d].set(table.subarray(this.#copied[d]), this.#copied[d]);
      this.#copied[d] = table.length;
    }
    const { cells, sortedTiles, tileStart, rowStart } = forest.numbering().levels[level];
    const tables = this.#tables;
    tables.coordinates.set(cells.coordinates.subarray(0, 3 * cells.tileCount));
    tables.rows.set(cells.rows.subarray(0, TILE * cells.tileCount));
    tables.sortedTiles.set(sortedTiles);
    tables.tileStart.set(tileStart);
    tables.rowStart.set(rowStart);
    this.#numbering.set([cells.tileCount, 0]);
    this.#level = level;
    const [inU, inV, inW] = [0, 1, 2].map((d) => halving.count(level, d));
    this.exports.beginLevel(this.#sweep.byteOffset, halving.direction(level), inU, inV, inW);
    return true;
  }

  /** The knots of one direction with function f in place `numbers[f]`. They pass through the lists that the levels needed. */
  renumbered(direction: number, numbers: Int32Array): KnotArrays {
    const { buffer } = numbers;
    const size = numbers.length;
    const pattern = this.#added.subarray(0, size);
    const resolution = new Uint8Array(buffer, this.#spans.byteOffset, size);
    const start = new Float64Array(buffer, this.record.byteOffset, size);
    const to = [pattern, resolution, start].map(({ byteOffset }) => byteOffset);
    this.exports.renumber(this.knots[direction].record.byteOffset, size, numbers.byteOffset, ...to);
    return { pattern: pattern.slice(), resolution: resolution.slice(), start: start.slice() };
  }
}

function placeCells(scratch: Scratch, count: number, perCell: number): BezierCells {
  const [i, j, k] = [0, 1, 2].map(() => scratch.array(Float64Array, count).fill(0));
  return {
    perCell,
    i,
    j,
    k,
    element: scratch.array(Int32Array, count),
    functions: scratch.array(Int32Array, count * perCell),
  };
}
