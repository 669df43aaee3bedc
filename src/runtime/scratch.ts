// WebAssembly memory for a kernel that works on copies of its input, and whose results are copied out.
import type { NumberArray, NumberArrayType } from './threads/shared.ts';
import { attachKernel, createMemory, MemoryPlan } from './wasm.ts';

/** One memory of this size serves all jobs that fit, since new pages cost more than most of them. */
const KEPT_BYTES = 2 ** 25;
let kept: WebAssembly.Memory | undefined;

/** Hands out arrays in a kernel's memory. They are valid until the next `Scratch.layOut`. */
export class Scratch {
  readonly #memory: WebAssembly.Memory;
  readonly #buffer: ArrayBuffer;
  readonly #plan = new MemoryPlan();

  private constructor(memory: WebAssembly.Memory) {
    this.#memory = memory;
    this.#buffer = memory.buffer;
  }

  /** Calls `place` with a memory that is large enough. A first call may serve only to measure, and gets empty arrays. */
  static layOut<Layout>(place: (scratch: Scratch) => Layout): Layout {
    kept ??= createMemory(KEPT_BYTES);
    const scratch = new Scratch(kept);
    const layout = place(scratch);
    const { bytes } = scratch.#plan;
    return bytes <= KEPT_BYTES ? layout : place(new Scratch(createMemory(bytes)));
  }

  /** An array that holds whatever was there before. */
  array<T extends NumberArray>(type: NumberArrayType<T>, length: number): T {
    const address = this.#plan.reserve(length * type.BYTES_PER_ELEMENT);
    const fits = this.#plan.bytes <= this.#buffer.byteLength;
    return fits ? new type(this.#buffer, address, length) : new type(this.#buffer, 0, 0);
  }

  copy<T extends NumberArray>(type: NumberArrayType<T>, values: ArrayLike<number>): T {
    const array = this.array(type, values.length);
    if (array.length > 0) array.set(values);
    return array;
  }

  /** The fields of an object of the kernel, in order. An array stands for its address. */
  record(...fields: readonly (number | NumberArray)[]): Uint32Array {
    return this.copy(
      Uint32Array,
      fields.map((field) => (typeof field === 'number' ? field : field.byteOffset)),
    );
  }

  /** A kernel from `generated/`, with the functions that its file `_host.ts` declares. */
  kernel<Exports>(base64: string, host?: WebAssembly.ModuleImports): Exports {
    return attachKernel(base64, this.#memory, host);
  }
}
