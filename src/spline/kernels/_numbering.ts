import { List } from './_knots';

/** The numbers of the elements of one level: `LevelNumbering` of mesh/storage/numbering.ts. */
@unmanaged
export class Numbering {
  tileCount: i32;
  /** The tile that was found last. */
  last: i32;
  coordinates: List<f64>;
  rows: List<u32>;
  sortedTiles: List<i32>;
  tileStart: List<i32>;
  rowStart: List<u16>;

  /** Below 0 if a tile comes before the one at these coordinates, and 0 if it is that one. */
  @inline
  compare(tile: i32, tileI: f64, tileJ: f64, k: f64): f64 {
    const at = this.coordinates.from(3 * tile);
    return at[2] !== k ? at[2] - k : at[1] !== tileJ ? at[1] - tileJ : at[0] - tileI;
  }

  /** The number of a cell, or −1 if it is no element. */
  numberOf(i: f64, j: f64, k: f64): i32 {
    if (this.tileCount === 0) return -1;
    const tileI = floor(i / 32);
    const tileJ = floor(j / 32);
    let tile = this.last;
    for (let low = 0, high = this.tileCount; this.compare(tile, tileI, tileJ, k) !== 0; ) {
      if (low === high) return -1;
      const middle = (low + high) >> 1;
      tile = this.sortedTiles[middle];
      if (this.compare(tile, tileI, tileJ, k) < 0) low = middle + 1;
      else high = middle;
    }
    this.last = tile;
    const position = 32 * tile + <i32>(j - 32 * tileJ);
    const upToCell = this.rows[position] << (31 - <i32>(i - 32 * tileI));
    return upToCell >> 31 ? this.tileStart[tile] + this.rowStart[position] + popcnt(upToCell) - 1 : -1;
  }
}
