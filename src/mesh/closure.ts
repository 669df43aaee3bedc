import { highestBit, joinBits, lowBits, lowestBit } from './bits.ts';
import { patchRadius } from './cell.ts';
import type { Forest } from './forest.ts';
import { type Layers, TILE, TileSet } from './tile-set.ts';

/*
 * A cell may be bisected once every cell of its own level in its patch exists, that is, once their parents
 * have been bisected. So a set of cells needs the parents of its dilation by the patch radius:
 *
 *     . . . . . . . .        . . . . . . . .
 *     . . . . . . . .        . x x x x x . .        # # # .
 *     . . . x . . . .   ->   . x x x x x . .   ->   # # # .      (an odd level, cubic)
 *     . . . . . . . .        . x x x x x . .        # # # .
 *
 * A dilated tile spills into its eight neighbours. It is gathered in three strips (left, middle, right),
 * each with a margin of rows below and above.
 */
const MARGIN = 8;
const STRIP = TILE + 2 * MARGIN;

/** Finds the cells that must be bisected before given cells of the next level may be. */
class Prerequisites {
  private readonly forest: Forest;
  private readonly strips = new Int32Array(3 * STRIP);
  private level = 0;
  /** 1 where two rows share their parents, 0 where two columns do. */
  private rowShift = 0;
  private radiusX = 0;
  private radiusY = 0;
  private known: TileSet | undefined;
  private found = new TileSet();

  constructor(forest: Forest) {
    this.forest = forest;
  }

  /** Adds to `found` the cells of `level - 1` that `cells` need, but for those that are `known`. */
  collect(level: number, cells: TileSet, known: TileSet | undefined, found: TileSet): void {
    [this.radiusX, this.radiusY] = patchRadius(this.forest.degree, level);
    this.level = level;
    this.rowShift = 1 - (level % 2);
    this.known = known;
    this.found = found;
    for (let tile = 0; tile < cells.tileCount; tile++) this.dilateTile(cells, tile);
  }

  private dilateTile(cells: TileSet, tile: number): void {
    const { radiusX, radiusY, rowShift, strips } = this;
    const { rows } = cells;
    let columns = 0;
    let firstRow = TILE;
    let lastRow = 0;
    for (let row = 0; row < TILE; row++) {
      const word = rows[tile * TILE + row];
      if (word === 0) continue;
      const from = MARGIN + ((row - radiusY) >> rowShift);
      const to = MARGIN + ((row + radiusY) >> rowShift);
      let wide = word;
      for (let step = 0; step < radiusX; step++) wide |= (wide << 1) | (wide >>> 1);
      for (let k = from; k <= to; k++) strips[STRIP + k] |= wide;
      if (word << (TILE - radiusX) !== 0) {
        const spill = -1 << (TILE - radiusX + lowestBit(word));
        for (let k = from; k <= to; k++) strips[k] |= spill;
      }
      if (word >>> (TILE - radiusX) !== 0) {
        const spill = ~(-1 << (highestBit(word) + radiusX - 31));
        for (let k = from; k <= to; k++) strips[2 * STRIP + k] |= spill;
      }
      if (columns === 0) firstRow = from;
      lastRow = to;
      columns |= word;
    }
    if (columns === 0) return;
    const tileI = cells.tileI(tile);
    const tileJ = cells.tileJ(tile);
    if (columns << (TILE - radiusX) !== 0) this.flushStrip(0, tileI - 1, tileJ, firstRow, lastRow);
    this.flushStrip(STRIP, tileI, tileJ, firstRow, lastRow);
    if (columns >>> (TILE - radiusX) !== 0) this.flushStrip(2 * STRIP, tileI + 1, tileJ, firstRow, lastRow);
  }

  /** Moves the rows of a strip to the tiles of the parents' level, and clears them. */
  private flushStrip(strip: number, tileI: number, tileJ: number, first: number, last: number): void {
    const { strips, known, found, forest } = this;
    const joinsColumns = this.rowShift === 0;
    const parentI = joinsColumns ? Math.floor(tileI / 2) : tileI;
    const middleJ = joinsColumns ? tileJ : Math.floor(tileJ / 2);
    const shift = 16 * (tileI & 1);
    const rowOffset = (joinsColumns ? 0 : 16 * (tileJ & 1)) - MARGIN;
    const inDomain = tileI < 0 ? 0 : lowBits(forest.columns(this.level - 1) - parentI * TILE);
    const domainRows = forest.rows(this.level - 1);
    for (let k = first; k <= last; ) {
      const parentJ = middleJ + ((k + rowOffset) >> 5);
      const end = Math.min(last, ((k + rowOffset) | 31) - rowOffset);
      const rowCount = parentJ < 0 ? 0 : Math.min(TILE, domainRows - parentJ * TILE) | 0;
      const knownTile = known ? known.find(parentI, parentJ) : -1;
      let target = -1;
      for (; k <= end; k++) {
        const word = strips[strip + k];
        strips[strip + k] = 0;
        const row = (k + rowOffset) & 31;
        let parents = (joinsColumns ? joinBits(word) << shift : word) & inDomain;
        if (known && knownTile >= 0) parents &= ~known.rows[knownTile * TILE + row];
        if (parents === 0 || row >= rowCount) continue;
        if (target < 0) target = found.open(parentI, parentJ) * TILE;
        found.addRow(target + row, parents);
      }
    }
  }
}

/** The closure of marked elements: one sweep from fine to coarse. It shares sets with `marked`. */
export function closureOf(forest: Forest, marked: Layers): Layers {
  const closure = marked.slice();
  const prerequisites = new Prerequisites(forest);
  for (let level = closure.length - 1; level > 0; level--) {
    const cells = closure[level];
    if (!cells?.size) continue;
    const coarser = marked[level - 1]?.clone() ?? new TileSet();
    prerequisites.collect(level, cells, forest.bisected[level - 1], coarser);
    closure[level - 1] = coarser;
  }
  return closure;
}

/** The cells of `level - 1` that must be bisected before `cells` may be, but for those that are `known`. */
export function prerequisitesOf(forest: Forest, level: number, cells: TileSet, known?: TileSet): TileSet {
  const found = new TileSet();
  new Prerequisites(forest).collect(level, cells, known, found);
  return found;
}

/** Whether every bisection is admissible. All but meshes read from files are so by construction. */
export function isAdmissible(forest: Forest): boolean {
  const { bisected } = forest;
  return bisected.every(
    (cells, level) =>
      level === 0 || !cells || prerequisitesOf(forest, level, cells, bisected[level - 1]).size === 0,
  );
}
