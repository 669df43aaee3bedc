/** What a piece of work returned, and what it took. */
export interface Timing<T> {
  readonly result: T;
  /** CPU time of the whole process, so the compiler's and the garbage collector's threads count too. */
  readonly seconds: number;
  readonly wallSeconds: number;
}

export function time<T>(work: () => T): Timing<T> {
  const start = performance.now();
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return { result, seconds: (user + system) / 1e6, wallSeconds: (performance.now() - start) / 1e3 };
}

/** The run with the least CPU time, which is the one that other processes disturbed least. */
export function fastest<T>(runs: number, work: () => T): Timing<T> {
  let best = time(work);
  for (let run = 1; run < runs; run++) {
    const timing = time(work);
    if (timing.seconds < best.seconds) best = timing;
  }
  return best;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The bytes that the heap and all typed arrays hold after garbage collection. */
export function liveBytes(): number {
  if (!globalThis.gc) throw new Error('Run the suite through `npm run bench`, which passes --expose-gc.');
  // The second collection waits for the buffers that the first one released.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The most memory that the process has held so far, in bytes. */
export function peakBytes(): number {
  return process.resourceUsage().maxRSS * 1024;
}
