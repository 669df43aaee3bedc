// What the sweep asks of space/sweep-kernel.ts, which it seldom has to.

/** Writes an `Insertion` of the current direction to an address. */
export declare function findInsertion(pattern: i32, spans: i32, address: usize): void;

/** Whether a cell of the current level is bisected. */
export declare function isBisected(i: f64, j: f64, k: f64): bool;
