/** Numbers replaced by their places among the distinct ones. */
export interface Ranks {
  readonly rank: Int32Array;
  /** Increasing. */
  readonly distinct: Float64Array;
}

/** Ranks finite numbers, `stride` apart, until `rank` is full. Mesh coordinates repeat a lot, so only the distinct ones are sorted. */
export function ranksOf(values: Float64Array, rank: Int32Array, stride = 1): Ranks {
  let table = new Float64Array(2 ** 5);
  while (!enter(values, stride, table.fill(Infinity), rank)) table = new Float64Array(8 * table.length);
  const distinct = table.filter((value) => value !== Infinity).sort();
  const slots = new Int32Array(distinct.length);
  const rankOfSlot = new Int32Array(table.length);
  enter(distinct, 1, table, slots);
  slots.forEach((slot, k) => {
    rankOfSlot[slot] = k;
  });
  lookUp(rank, rankOfSlot);
  return { rank, distinct };
}

function lookUp(keys: Int32Array, table: Int32Array): void {
  for (let k = 0; k < keys.length; k++) keys[k] = table[keys[k]];
}

/** Finds each value's slot in a hash table whose free slots hold Infinity. Returns false once that is half full. */
function enter(values: Float64Array, stride: number, table: Float64Array, slots: Int32Array): boolean {
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const shift = Math.clz32(table.length) + 1;
  for (let k = 0, room = table.length / 2; k < slots.length; k++) {
    const at = stride * k;
    const value = values[at];
    // The sign is shifted out, so that 0 and −0 meet.
    let slot = Math.imul((words[2 * at + 1] << 1) ^ words[2 * at], 0x9e3779b1) >>> shift;
    while (table[slot] !== value && table[slot] !== Infinity) slot = (slot + 1) & (table.length - 1);
    if (table[slot] !== value && --room === 0) return false;
    table[slot] = value;
    slots[k] = slot;
  }
  return true;
}
