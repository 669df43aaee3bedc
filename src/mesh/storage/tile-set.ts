import { countBits, lowestBit } from './bits.ts';

/** The side of a tile, in cells. A row of a tile is one 32-bit word. */
export const TILE = 32;

/** Tile coordinates have up to 47 bits. The upper ones are hashed too: deep tiles on coarse grid lines differ only there. */
function hashOf(tileI: number, tileJ: number, k: number): number {
  const upper = Math.imul((tileI * 2 ** -32) | 0, 0x10001) ^ Math.imul((tileJ * 2 ** -32) | 0, 0x27d4eb2f);
  const slice = k === 0 ? 0 : Math.imul((k | 0) ^ Math.imul((k * 2 ** -32) | 0, 0x2545f491), 0x165667b1);
  const mixed = Math.imul(tileI | 0, 0x9e3779b1) ^ Math.imul(tileJ | 0, 0x85ebca77) ^ upper ^ slice;
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae3d);
}

/** The length of a hash table that this many tiles fill to between a quarter and a half. */
function slotsFor(tileCount: number): number {
  return 2 << (32 - Math.clz32(Math.max(tileCount, 3)));
}

/**
 * A sparse set of cells of one level, as a hash table of 32x32 bit tiles.
 * Cell (i, j) is bit i mod 32 of row j mod 32 in the tile at (⌊i/32⌋, ⌊j/32⌋). A volume is a stack of slices, one
 * for each k, and each has its own tiles. In the plane k is 0.
 */
export class TileSet {
  /** The number of cells. */
  size = 0;
  /** The number of tiles. They are numbered as they arrive, and may be empty after `subtract`. */
  tileCount = 0;
  /** Row r of tile t is at 32·t + r. The array is replaced as the set grows. */
  rows: Int32Array;
  /** The three coordinates of each tile. */
  coordinates: Float64Array;
  /** Open addressing; a slot holds a tile's number plus one. */
  private slots: Int32Array;
  private lastFound = 0;
  private emptiedTiles = 0;

  /** Makes an empty set with room for this many tiles. */
  constructor(expectedTiles = 0) {
    const capacity = Math.max(expectedTiles, 2);
    this.rows = new Int32Array(capacity * TILE);
    this.coordinates = new Float64Array(3 * capacity);
    this.slots = new Int32Array(slotsFor(expectedTiles));
  }

  tileI(tile: number): number {
    return this.coordinates[3 * tile];
  }

  tileJ(tile: number): number {
    return this.coordinates[3 * tile + 1];
  }

  /** The k of all cells of a tile. */
  slice(tile: number): number {
    return this.coordinates[3 * tile + 2];
  }

  /** The number of the tile at these tile coordinates, or -1. */
  find(tileI: number, tileJ: number, k: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let slot = hashOf(tileI, tileJ, k) >>> Math.clz32(mask); ; slot = (slot + 1) & mask) {
      const tile = slots[slot] - 1;
      if (tile < 0 || this.isAt(tile, tileI, tileJ, k)) return tile;
    }
  }

  /** The number of the tile that covers a cell, or -1. Neighbouring queries in a row skip the hash table. */
  findCell(i: number, j: number, k: number): number {
    const tileI = Math.floor(i / TILE);
    const tileJ = Math.floor(j / TILE);
    const last = this.lastFound;
    if (this.isAt(last, tileI, tileJ, k) && last < this.tileCount) return last;
    const tile = this.find(tileI, tileJ, k);
    if (tile >= 0) this.lastFound = tile;
    return tile;
  }

  /** The number of the tile at these tile coordinates, which is added if it is missing. */
  open(tileI: number, tileJ: number, k: number): number {
    const found = this.find(tileI, tileJ, k);
    if (found >= 0) return found;
    if (this.tileCount === this.capacity) this.resize(4 * this.tileCount);
    const tile = this.tileCount++;
    this.coordinates[3 * tile] = tileI;
    this.coordinates[3 * tile + 1] = tileJ;
    this.coordinates[3 * tile + 2] = k;
    if (2 * this.tileCount > this.slots.length) this.rehash();
    else this.enter(tile);
    return tile;
  }

  has(i: number, j: number, k = 0): boolean {
    const tile = this.findCell(i, j, k);
    return tile >= 0 && ((this.rows[tile * TILE + (j & 31)] >>> (i & 31)) & 1) === 1;
  }

  add(i: number, j: number, k = 0): void {
    let tile = this.findCell(i, j, k);
    if (tile < 0) tile = this.open(Math.floor(i / TILE), Math.floor(j / TILE), k);
    const position = tile * TILE + (j & 31);
    this.size += (~this.rows[position] >>> (i & 31)) & 1;
    this.rows[position] |= 1 << (i & 31);
  }

  /** Adds the rows from `firstRow` up to `endRow` to a tile; row r is at `source[offset + r]`. */
  addRows(tile: number, source: Int32Array, offset: number, firstRow: number, endRow: number): void {
    const { rows } = this;
    let added = 0;
    for (let row = firstRow; row < endRow; row++) {
      const own = rows[tile * TILE + row];
      const cells = source[offset + row];
      added += countBits(cells & ~own);
      rows[tile * TILE + row] = own | cells;
    }
    this.size += added;
  }

  /** Adds the 32 rows that start at `offset` to one tile. An empty tile is not stored. */
  addTile(tileI: number, tileJ: number, k: number, source: Int32Array, offset = 0): void {
    let firstRow = 0;
    while (firstRow < TILE && source[offset + firstRow] === 0) firstRow++;
    if (firstRow === TILE) return;
    let endRow = TILE;
    while (source[offset + endRow - 1] === 0) endRow--;
    this.addRows(this.open(tileI, tileJ, k), source, offset, firstRow, endRow);
  }

  /** Adds all cells of another set. A mesh grows this way, so it reserves only a quarter more room than it needs. */
  unite(other: TileSet): void {
    let tileCount = this.tileCount;
    for (let tile = 0; tile < other.tileCount; tile++)
      if (this.find(other.tileI(tile), other.tileJ(tile), other.slice(tile)) < 0) tileCount++;
    if (tileCount > this.capacity) this.resize(tileCount + (tileCount >> 2));
    for (let tile = 0; tile < other.tileCount; tile++)
      this.addTile(other.tileI(tile), other.tileJ(tile), other.slice(tile), other.rows, tile * TILE);
  }

  subtract(other: TileSet): void {
    for (let source = 0; source < other.tileCount; source++) {
      const tile = this.find(other.tileI(source), other.tileJ(source), other.slice(source));
      if (tile < 0) continue;
      let left = 0;
      for (let row = 0; row < TILE; row++) {
        const removed = this.rows[tile * TILE + row] & other.rows[source * TILE + row];
        this.size -= countBits(removed);
        this.rows[tile * TILE + row] ^= removed;
        left |= this.rows[tile * TILE + row];
      }
      if (left === 0) this.emptiedTiles++;
    }
    if (2 * this.emptiedTiles > this.tileCount) this.dropEmptyTiles();
  }

  includes(other: TileSet): boolean {
    for (let source = 0; source < other.tileCount; source++) {
      const tile = this.find(other.tileI(source), other.tileJ(source), other.slice(source));
      for (let row = 0; row < TILE; row++) {
        const own = tile < 0 ? 0 : this.rows[tile * TILE + row];
        if ((other.rows[source * TILE + row] & ~own) !== 0) return false;
      }
    }
    return true;
  }

  clone(): TileSet {
    const copy = new TileSet();
    // A level of a mesh starts as a clone, and the closures of the next rounds add a few tiles to it.
    const capacity = this.tileCount + (this.tileCount >> 2);
    if (capacity > copy.capacity) copy.resize(capacity);
    copy.size = this.size;
    copy.tileCount = this.tileCount;
    copy.rows.set(this.rows.subarray(0, this.tileCount * TILE));
    copy.coordinates.set(this.coordinates.subarray(0, 3 * this.tileCount));
    copy.slots = this.slots.slice();
    return copy;
  }

  /** The tiles by slice, from bottom to top and left to right, an order that does not depend on the set's history. */
  sortedTiles(): number[] {
    const tiles: number[] = [];
    for (let tile = 0; tile < this.tileCount; tile++) tiles.push(tile);
    return tiles.sort(
      (a, b) =>
        this.slice(a) - this.slice(b) || this.tileJ(a) - this.tileJ(b) || this.tileI(a) - this.tileI(b),
    );
  }

  /** Visits the cells of one tile, row by row. */
  forEachIn(tile: number, visit: (i: number, j: number, k: number) => void): void {
    const firstI = this.tileI(tile) * TILE;
    const k = this.slice(tile);
    const firstJ = this.tileJ(tile) * TILE;
    for (let row = 0; row < TILE; row++)
      for (let cells = this.rows[tile * TILE + row]; cells !== 0; cells &= cells - 1)
        visit(firstI + lowestBit(cells), firstJ + row, k);
  }

  /** Writes the cells of one tile, row by row, into arrays from position `first` on, and returns where they end. */
  writeTile(tile: number, i: Float64Array, j: Float64Array, first: number): number {
    const { rows } = this;
    const firstI = this.tileI(tile) * TILE;
    const firstJ = this.tileJ(tile) * TILE;
    let next = first;
    for (let row = 0; row < TILE; row++) {
      for (let cells = rows[tile * TILE + row]; cells !== 0; cells &= cells - 1) {
        i[next] = firstI + lowestBit(cells);
        j[next++] = firstJ + row;
      }
    }
    return next;
  }

  /** Visits all cells, in the order of `sortedTiles`. */
  forEach(visit: (i: number, j: number, k: number) => void): void {
    for (const tile of this.sortedTiles()) this.forEachIn(tile, visit);
  }

  private isAt(tile: number, tileI: number, tileJ: number, k: number): boolean {
    const { coordinates } = this;
    return (
      coordinates[3 * tile] === tileI &&
      coordinates[3 * tile + 1] === tileJ &&
      coordinates[3 * tile + 2] === k
    );
  }

  private get capacity(): number {
    return this.coordinates.length / 3;
  }

  private resize(capacity: number): void {
    const { rows, coordinates } = this;
    this.rows = new Int32Array(capacity * TILE);
    this.rows.set(rows);
    this.coordinates = new Float64Array(3 * capacity);
    this.coordinates.set(coordinates);
  }

  private rehash(): void {
    this.slots = new Int32Array(slotsFor(this.tileCount));
    for (let tile = 0; tile < this.tileCount; tile++) this.enter(tile);
  }

  private enter(tile: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    let slot = hashOf(this.tileI(tile), this.tileJ(tile), this.slice(tile)) >>> Math.clz32(mask);
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    slots[slot] = tile + 1;
  }

  private dropEmptyTiles(): void {
    const compact = new TileSet();
    compact.unite(this);
    Object.assign(this, compact);
  }
}

/** Cells of several levels; a level with no cells may be missing. */
export type Layers = (TileSet | undefined)[];

/** The set of one level, which is added if it is missing. */
export function openLayer(layers: Layers, level: number): TileSet {
  while (layers.length <= level) layers.push(undefined);
  layers[level] ??= new TileSet();
  return layers[level];
}

/** Adds all cells of `other` to `layers`, which shares no storage with it afterwards. */
export function uniteLayers(layers: Layers, other: Layers): void {
  other.forEach((cells, level) => {
    if (!cells?.size) return;
    const own = openLayer(layers, level);
    if (own.size === 0) layers[level] = cells.clone();
    else own.unite(cells);
  });
}

export function countCells(layers: Layers): number {
  return layers.reduce((sum, cells) => sum + (cells?.size ?? 0), 0);
}

/** The finest level that has a cell, or -1. */
export function finestLevel(layers: Layers): number {
  return layers.findLastIndex((cells) => cells?.size);
}
