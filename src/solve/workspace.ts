import { sharedArray } from '../linalg/threads.ts';

type NumberArray = Float64Array | Int32Array | Uint8Array;

interface NumberArrayType<T extends NumberArray> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A buffer that has been outgrown is replaced by one this much too large. Untouched pages take no memory. */
const HEADROOM = 3;

/**
 * Named buffers that threads share, and that each step of a run takes over from the one before. Without them,
 * the garbage of several steps would wait for the collector, and every step would fault in new pages.
 */
export class Workspace {
  /** Stands for this workspace in plain data. */
  readonly identity = {};
  readonly #buffers = new Map<string, ArrayBufferLike>();

  /** A buffer that starts with this many zero bytes. It ends the life of the last one of that name. */
  buffer(name: string, bytes: number): ArrayBufferLike {
    const known = this.#buffers.get(name);
    if (known && known.byteLength >= bytes) return new Uint8Array(known, 0, bytes).fill(0).buffer;
    const { buffer } = sharedArray(
      Uint8Array,
      known ? Math.max(bytes, Math.min(HEADROOM * bytes, 2 ** 32 - 1)) : bytes,
    );
    this.#buffers.set(name, buffer);
    return buffer;
  }

  zeros<T extends NumberArray>(name: string, type: NumberArrayType<T>, length: number): T {
    return new type(this.buffer(name, length * type.BYTES_PER_ELEMENT), 0, length);
  }

  copy<T extends NumberArray>(name: string, array: T): T {
    const copy = this.zeros(name, array.constructor as NumberArrayType<T>, array.length);
    copy.set(array);
    return copy;
  }
}
