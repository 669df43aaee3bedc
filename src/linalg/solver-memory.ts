// The WebAssembly memory of a linear solver. New pages cost about as much as a solve, so the solvers borrow a memory and
// hand it on to the next solve, of either kind.
import { threadsAreAvailable } from '../runtime/threads/pool.ts';
import { attachKernel, createMemory, growMemory } from '../runtime/wasm.ts';

/** The exports of a kernel. An address that one returns is signed, so it needs `>>> 0`. */
export type Kernels = Record<string, (...parameters: number[]) => number>;

/** A file of `generated/`. */
export type KernelCode = Record<'wasm' | 'sharedWasm', string>;

/** A memory that cannot grow is made this much too large, as far as that stays small. Untouched pages cost nothing. */
const HEADROOM = 4;
const SMALL_BYTES = 2 ** 25;

/** The last one is lent first, so that a run's main solves all get the same. */
const spares: WeakRef<WebAssembly.Memory>[] = [];
const instances = new WeakMap<WebAssembly.Memory, Map<string, Kernels>>();

export function kernelsOn(memory: WebAssembly.Memory, code: KernelCode): Kernels {
  const text = isShared(memory) ? code.sharedWasm : code.wasm;
  const known = instances.get(memory) ?? new Map<string, Kernels>();
  const kernels = known.get(text) ?? attachKernel<Kernels>(text, memory);
  instances.set(memory, known.set(text, kernels));
  return kernels;
}

function isShared({ buffer }: WebAssembly.Memory): boolean {
  return buffer[Symbol.toStringTag] !== 'ArrayBuffer';
}

export class SolverMemory {
  private memory: WebAssembly.Memory | undefined;
  private shared = false;

  /** It must be released: where there are threads it is shared, and the garbage collector does not count such memory. */
  static borrow(): SolverMemory {
    const borrowed = new SolverMemory();
    borrowed.shared = threadsAreAvailable();
    while (spares.length > 0 && !borrowed.memory) borrowed.memory = spares.pop()?.deref();
    return borrowed;
  }

  /** Lends a memory for the time of some work. */
  static lend<Result>(work: (memory: SolverMemory) => Result): Result {
    const memory = SolverMemory.borrow();
    try {
      return work(memory);
    } finally {
      memory.release();
    }
  }

  /** A memory of at least this many bytes. The first `kept` are as they were, and the others may hold anything. */
  reserve(bytes: number, kept = 0): WebAssembly.Memory {
    const old = this.memory;
    // Growing an unshared memory would slow the whole program down; see `growMemory`.
    if (old && (isShared(old) || bytes <= old.buffer.byteLength)) {
      growMemory(old, bytes);
      return old;
    }
    this.memory = createMemory(Math.max(bytes, Math.min(HEADROOM * bytes, SMALL_BYTES)), this.shared);
    if (old) new Uint8Array(this.memory.buffer).set(new Uint8Array(old.buffer, 0, kept));
    return this.memory;
  }

  /** Nothing in the memory may be used after this. */
  release(): void {
    if (this.memory) spares.push(new WeakRef(this.memory));
    this.memory = undefined;
  }
}
