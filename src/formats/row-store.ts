const BLOCK_ROWS = 1 << 14;

/** Rows of doubles whose number is not known ahead. It grows by blocks, so nothing is copied until `gather`. */
export class RowStore {
  size = 0;
  /** Fill this, then call `add`. */
  readonly row: Float64Array;
  private readonly blocks: Float64Array[] = [];

  constructor(width: number) {
    this.row = new Float64Array(width);
  }

  add(): void {
    const { row, blocks } = this;
    const offset = (this.size++ % BLOCK_ROWS) * row.length;
    if (offset === 0) blocks.push(new Float64Array(BLOCK_ROWS * row.length));
    const block = blocks[blocks.length - 1];
    for (let k = 0; k < row.length; k++) block[offset + k] = row[k];
  }

  /** The chosen columns of all rows, interleaved. */
  gather(columns: readonly number[]): Float64Array {
    const values = new Float64Array(this.size * columns.length);
    const width = this.row.length;
    let at = 0;
    for (const block of this.blocks)
      for (let offset = 0; offset < block.length && at < values.length; offset += width)
        for (let k = 0; k < columns.length; k++) values[at++] = block[offset + columns[k]];
    return values;
  }
}
