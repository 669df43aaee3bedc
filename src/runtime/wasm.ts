import { fromBase64 } from '../base/bytes.ts';
import { TsplineError } from '../base/error.ts';

const PAGE = 65536;

/** The most bytes that one WebAssembly memory can hold. */
export const WASM_REACH = 2 ** 32 - PAGE;

/** The first byte that callers may use. Below it lie a kernel's own constants. */
export const HEAP_START = PAGE;

/** A kernel's functions, and the memory that they work in. Dropping it frees the memory. */
export interface Kernel<Exports> {
  readonly exports: Exports;
  readonly memory: WebAssembly.Memory;
}

const modules = new Map<string, WebAssembly.Module>();

function compile(base64: string): WebAssembly.Module {
  let module = modules.get(base64);
  if (!module) {
    // Node's own decoder needs no warming up.
    module = new WebAssembly.Module(globalThis.Buffer?.from(base64, 'base64') ?? fromBase64(base64));
    modules.set(base64, module);
  }
  return module;
}

/** Starts a kernel from `generated/` on a fresh, zeroed memory of at least `bytes`, counted from address 0. */
export function loadKernel<Exports>(base64: string, bytes: number): Kernel<Exports> {
  const memory = createMemory(bytes);
  return { exports: attachKernel(base64, memory), memory };
}

/** A shared memory can be sent to other threads, and needs a kernel's `sharedWasm`. */
export function createMemory(bytes: number, shared = false): WebAssembly.Memory {
  const limits = { initial: pagesFor(bytes), ...(shared && { shared, maximum: WASM_REACH / PAGE }) };
  return withinReach(bytes, () => new WebAssembly.Memory(limits));
}

/** A kernel's functions on a memory that exists already. `host` has the functions that it calls back. */
export function attachKernel<Exports>(
  base64: string,
  memory: WebAssembly.Memory,
  host: WebAssembly.ModuleImports = {},
): Exports {
  return new WebAssembly.Instance(compile(base64), { env: { memory }, _host: host }).exports as Exports;
}

/**
 * Makes a memory hold at least `bytes`. If an unshared one grows, all views of its buffer become empty, and V8 from then on
 * checks every typed array in the program for that, which slows all tight loops. Prefer loading with room enough.
 */
export function growMemory(memory: WebAssembly.Memory, bytes: number): void {
  const missing = pagesFor(bytes) - memory.buffer.byteLength / PAGE;
  if (missing > 0) withinReach(bytes, () => memory.grow(missing));
}

/** Hands out addresses in a kernel's memory, aligned to cache lines. `bytes` is the size to ask for. */
export class MemoryPlan {
  bytes = HEAP_START;

  /** The address of a new range of this many bytes. */
  reserve(bytes: number): number {
    const address = this.bytes;
    this.bytes += Math.ceil(bytes / 64) * 64;
    return address;
  }
}

/** A number of bytes as messages give it. */
export function formatBytes(bytes: number): string {
  const [unit, name] = bytes >= 1e9 ? [1e9, 'GB'] : bytes >= 1e6 ? [1e6, 'MB'] : [1e3, 'kB'];
  return `${Number((bytes / unit).toPrecision(3))} ${name}`;
}

function pagesFor(bytes: number): number {
  return Math.ceil(Math.max(bytes, HEAP_START) / PAGE);
}

function withinReach<Result>(bytes: number, allocate: () => Result): Result {
  const refusal = (reason: string, cause?: unknown): TsplineError =>
    new TsplineError(
      'limit',
      `This step needs ${formatBytes(bytes)} in one piece, ${reason}. Use fewer functions.`,
      {
        cause,
      },
    );
  if (bytes > WASM_REACH) throw refusal(`and WebAssembly reaches only ${formatBytes(WASM_REACH)}`);
  try {
    return allocate();
  } catch (cause) {
    throw refusal('which the system refused', cause);
  }
}
