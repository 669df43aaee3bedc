// The WebAssembly memory of one multilevel solve. All threads work in it, and take ranges from it by one shared counter.
// Only row streams and scratch are given back, a region at a time.
import { TsplineError } from '../../base/error.ts';
import type { SparseMatrix } from '../../base/sparse.ts';
import type { NumberArrayType } from '../../runtime/threads/shared.ts';
import { HEAP_START, WASM_REACH } from '../../runtime/wasm.ts';
import { checkMemory } from '../checks.ts';
import * as code from '../generated/multilevel.ts';
import { type Kernels, kernelsOn, SolverMemory } from '../solver-memory.ts';

/** An arena as it is sent to another thread. */
export interface ArenaData {
  readonly memory: WebAssembly.Memory;
  readonly unknowns: number;
  readonly maxMemory: number;
}

/** The counters count cache lines. The second leaves out the threads' scratch, so it is the same on any number. */
const LINE = 64;
const [TAKEN, COUNTED] = [0, 1];
/** Where the next line and the end of two regions are counted: one that was given back, and one for streams. */
const [RECYCLED, STREAMS] = [2, 4];
/** Measured: one thread's scratch, and what lies outside the arena. */
const OTHER_BYTES_PER_UNKNOWN = 80;

export class Arena {
  readonly data: ArenaData;
  readonly kernels: Kernels;
  readonly buffer: ArrayBufferLike;
  private readonly counters: Int32Array;
  private borrowed: SolverMemory | undefined;

  constructor(data: ArenaData) {
    this.data = data;
    this.buffer = data.memory.buffer;
    this.kernels = kernelsOn(data.memory, code);
    this.counters = this.integers(HEAP_START, 6);
  }

  /** Runs `work` in a new arena, and again in a larger one if that fills up. Untouched pages cost nothing. */
  static use<Result>(
    { rows, column }: SparseMatrix,
    maxMemory: number,
    work: (arena: Arena) => Result,
  ): Result {
    checkMemory('multilevel', rows, 12 * column.length + OTHER_BYTES_PER_UNKNOWN * rows, maxMemory);
    for (let ample = 2 ** 22 + 64 * column.length + 1000 * rows; ; ample *= 2) {
      const bytes = Math.min(ample, WASM_REACH);
      const borrowed = SolverMemory.borrow();
      const arena = new Arena({ memory: borrowed.reserve(bytes), unknowns: rows, maxMemory });
      arena.borrowed = borrowed;
      arena.counters.set([HEAP_START / LINE + 1, 0, 0, 0, 0, 0]);
      try {
        return work(arena);
      } catch (error) {
        const needed = arena.top;
        const isFull = needed > arena.buffer.byteLength;
        // After other errors, a thread may still be at work in it.
        if (isFull || (error instanceof TsplineError && error.code === 'numerical')) arena.release();
        if (!isFull) throw error;
        // This throws, in the words that suit it.
        if (bytes === WASM_REACH) borrowed.reserve(needed);
      }
    }
  }

  /** Hands the memory on to the next solve. Nothing in it may be used after this. */
  release(): void {
    this.borrowed?.release();
  }

  /** The memory that the solver takes. */
  get size(): number {
    return LINE * Atomics.load(this.counters, COUNTED) + OTHER_BYTES_PER_UNKNOWN * this.data.unknowns;
  }

  /** Where the next range begins, as long as nothing has been given back. */
  get top(): number {
    return LINE * this.counters[TAKEN];
  }

  /** The address of a new range, which may hold anything. */
  reserve(bytes: number): number {
    this.count(bytes);
    return this.reserveScratch(bytes);
  }

  /** Makes the first bytes of a scratch range last. The rest is used again if no range has been taken since. */
  keepOnly(address: number, bytes: number, kept: number): void {
    const [end, newEnd] = [bytes, kept].map((own) => address / LINE + Math.ceil(own / LINE));
    Atomics.compareExchange(this.counters, TAKEN, end, newEnd);
    this.count(kept);
  }

  private count(bytes: number): void {
    Atomics.add(this.counters, COUNTED, Math.ceil(bytes / LINE));
    checkMemory('multilevel', this.data.unknowns, this.size, this.data.maxMemory);
  }

  /** Opens a region for the streams to come. The function that it returns gives the region back. */
  openStreams(bytes: number): () => void {
    const lines = Math.ceil(bytes / LINE);
    const first = this.reserve(LINE * lines) / LINE;
    this.counters.set([first, first + lines], STREAMS);
    return () => {
      this.recycle(LINE * first, LINE * lines);
      this.counters[COUNTED] -= lines;
    };
  }

  /** Offers a range that is no longer needed, between jobs. Only the largest such range is used again. */
  recycle(address: number, bytes: number): void {
    const [next, end] = this.counters.subarray(RECYCLED);
    const lines = Math.floor(bytes / LINE);
    if (lines > end - next) this.counters.set([address / LINE, address / LINE + lines], RECYCLED);
  }

  /** What the region has no room for is scratch, since the threads decide which streams those are. */
  reserveStream(bytes: number): number {
    return this.takeFrom(STREAMS, bytes) || this.reserveScratch(bytes);
  }

  /** An address in a region, or 0 if too little is left of it. */
  private takeFrom(region: number, bytes: number): number {
    for (const lines = Math.ceil(bytes / LINE); ; ) {
      const next = Atomics.load(this.counters, region);
      if (next + lines > this.counters[region + 1]) return 0;
      if (Atomics.compareExchange(this.counters, region, next, next + lines) === next) return LINE * next;
    }
  }

  reserveScratch(bytes: number): number {
    const recycled = this.takeFrom(RECYCLED, bytes);
    if (recycled) return recycled;
    const address = LINE * Atomics.add(this.counters, TAKEN, Math.ceil(bytes / LINE));
    if (address + bytes > this.buffer.byteLength) throw new RangeError('The arena is full.');
    return address;
  }

  zeros(bytes: number): number {
    const address = this.reserve(bytes);
    this.kernels.fill(address, 0, bytes);
    return address;
  }

  /** A lasting copy of a range. */
  keep(address: number, bytes: number): number {
    const copy = this.reserve(bytes);
    this.kernels.copy(copy, address, bytes);
    return copy;
  }

  /** The address of an array, which is copied unless it lies in the arena. */
  hold(array: Uint8Array | Int32Array | Float64Array): number {
    if (array.buffer === this.buffer) return array.byteOffset;
    const address = this.reserve(array.byteLength);
    const type = array.constructor as NumberArrayType<typeof array>;
    new type(this.buffer, address, array.length).set(array);
    return address;
  }

  /** A new array in the arena; its `byteOffset` is its address. */
  newIntegers(length: number): Int32Array {
    return this.integers(this.reserve(4 * length), length);
  }

  newDoubles(length: number): Float64Array {
    return this.doubles(this.reserve(8 * length), length);
  }

  newVector(length = this.data.unknowns): Float64Array {
    return this.doubles(this.zeros(8 * length), length);
  }

  integers(address: number, length: number): Int32Array {
    return new Int32Array(this.buffer, address, length);
  }

  doubles(address: number, length: number): Float64Array {
    return new Float64Array(this.buffer, address, length);
  }
}
