// Element numbers, from counts of set bits: the number of an element is the count of elements before it, which is stored
// for each tile and each row.

import { countBits, lowestBit } from './bits.ts';
import { type Layers, TILE, TileSet } from './tile-set.ts';

/** The numbers of the elements of one level. The kernel that builds a space reads these tables too. */
class LevelNumbering {
  readonly first: number;
  readonly cells: TileSet;
  readonly sortedTiles: number[];
  /** The number of the first element of each tile. */
  readonly tileStart: Int32Array;
  /** How many elements of its tile come before each row. */
  readonly rowStart: Uint16Array;

  constructor(cells: TileSet, first: number) {
    this.first = first;
    this.cells = cells;
    this.sortedTiles = cells.sortedTiles();
    this.tileStart = new Int32Array(cells.tileCount);
    this.rowStart = new Uint16Array(cells.tileCount * TILE);
    let next = first;
    for (const tile of this.sortedTiles) {
      this.tileStart[tile] = next;
      let count = 0;
      for (let position = tile * TILE; position < (tile + 1) * TILE; position++) {
        this.rowStart[position] = count;
        count += countBits(cells.rows[position]);
      }
      next += count;
    }
  }

  numberOf(i: number, j: number, k: number): number {
    const tile = this.cells.findCell(i, j, k);
    if (tile < 0) return -1;
    const position = tile * TILE + (j & 31);
    const upToCell = this.cells.rows[position] << (31 - (i & 31));
    if (upToCell >= 0) return -1;
    return this.tileStart[tile] + this.rowStart[position] + countBits(upToCell) - 1;
  }

  cellOf(level: number, element: number, dimension: number): number[] {
    const { sortedTiles, tileStart, rowStart, cells } = this;
    let low = 0;
    for (let high = sortedTiles.length; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if (tileStart[sortedTiles[middle]] <= element) low = middle;
      else high = middle;
    }
    const tile = sortedTiles[low];
    const rank = element - tileStart[tile];
    let position = tile * TILE;
    for (let step = TILE / 2; step > 0; step >>= 1) if (rowStart[position + step] <= rank) position += step;
    let word = cells.rows[position];
    for (let skipped = rowStart[position]; skipped < rank; skipped++) word &= word - 1;
    const i = cells.tileI(tile) * TILE + lowestBit(word);
    const j = cells.tileJ(tile) * TILE + (position & 31);
    return dimension === 3 ? [level, i, j, cells.slice(tile)] : [level, i, j];
  }
}

/** Numbers elements by level, then by slice, tile, row and column, so that equal meshes are numbered alike. */
export class Numbering {
  /** The number of elements. */
  readonly size: number = 0;
  readonly levels: LevelNumbering[] = [];

  constructor(elements: Layers) {
    for (const cells of elements) {
      this.levels.push(new LevelNumbering(cells ?? new TileSet(), this.size));
      this.size += cells?.size ?? 0;
    }
  }

  /** The number of a cell, or -1 if it is no element. */
  numberOf(level: number, i: number, j: number, k: number): number {
    return level >= 0 && level < this.levels.length ? this.levels[level].numberOf(i, j, k) : -1;
  }

  /** The cell of a number that is in range. */
  cellOf(element: number, dimension: number): number[] {
    let level = this.levels.length - 1;
    while (this.levels[level].first > element) level--;
    return this.levels[level].cellOf(level, element, dimension);
  }
}
