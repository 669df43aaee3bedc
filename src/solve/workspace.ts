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
  readonly #buffers = new Map<string, { readonly buffer: ArrayBufferLike; used: number }>();

  /** A buffer that starts with this many zero bytes. It ends the life of the last one of that name. */
  buffer(name: string, bytes: number): ArrayBufferLike {
    return this.#take(name, bytes, true);
  }

  zeros<T extends NumberArray>(name: string, type: NumberArrayType<T>, length: number): T {
    return new type(this.buffer(name, length * type.BYTES_PER_ELEMENT), 0, length);
  }

  copy<T extends NumberArray>(name: string, array: T): T {
    const type = array.constructor as NumberArrayType<T>;
    const copy = new type(this.#take(name, array.byteLength, false), 0, array.length);
    copy.set(array);
    return copy;
  }

  #take(name: string, bytes: number, clear: boolean): ArrayBufferLike {
    const known = this.#buffers.get(name);
    if (known && known.buffer.byteLength >= bytes) {
      // The rest is still zero, and is left for all threads to fault in.
      if (clear) new Uint8Array(known.buffer, 0, Math.min(bytes, known.used)).fill(0);
      known.used = Math.max(known.used, bytes);
      return known.buffer;
    }
    const room = known ? Math.max(bytes, Math.min(HEADROOM * bytes, 2 ** 32 - 1)) : bytes;
    const { buffer } = sharedArray(Uint8Array, room);
    this.#buffers.set(name, { buffer, used: bytes });
    return buffer;
  }
}
