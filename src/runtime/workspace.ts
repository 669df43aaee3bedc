import { type NumberArray, type NumberArrayType, sharedArray } from './threads/shared.ts';

/** A buffer that has been outgrown is replaced by one this much too large. Untouched pages take no memory. */
const HEADROOM = 3;
/** A small one gets more, up to a size, so that a short run seldom has to fault its pages in again. */
const [SMALL_HEADROOM, SMALL_BUFFER] = [32, 2 ** 26];
const LARGEST_BUFFER = 2 ** 32 - 1;

interface NamedBuffer {
  readonly buffer: ArrayBufferLike;
  /** The bytes that may have been written. */
  used: number;
}

/**
 * Named buffers that threads share, and that each step of a run takes over from the one before. Without them,
 * the garbage of several steps would wait for the collector, and every step would fault in new pages.
 */
export class Workspace {
  /** Stands for this workspace in plain data. */
  readonly identity = {};
  readonly #buffers = new Map<string, NamedBuffer>();

  /** An array of zeros. Like the other methods, it ends the life of the last array of that name. */
  zeros<T extends NumberArray>(name: string, type: NumberArrayType<T>, length: number): T {
    const bytes = length * type.BYTES_PER_ELEMENT;
    const entry = this.#reserve(name, bytes);
    // The rest is still zero, and is left for all threads to fault in.
    new Uint8Array(entry.buffer, 0, Math.min(bytes, entry.used)).fill(0);
    entry.used = Math.max(entry.used, bytes);
    return new type(entry.buffer, 0, length);
  }

  copy<T extends NumberArray>(name: string, array: T): T {
    const type = array.constructor as NumberArrayType<T>;
    const copy = new type(this.scratch(name, array.byteLength), 0, array.length);
    copy.set(array);
    return copy;
  }

  /** A buffer whose first bytes are the caller's to overwrite. With `room`, it can later grow that far in place. */
  scratch(name: string, bytes: number, room = bytes): ArrayBufferLike {
    const entry = this.#reserve(name, Math.max(bytes, Math.min(room, LARGEST_BUFFER)));
    entry.used = Math.max(entry.used, bytes);
    return entry.buffer;
  }

  #reserve(name: string, bytes: number): NamedBuffer {
    const known = this.#buffers.get(name);
    if (known && known.buffer.byteLength >= bytes) return known;
    const ample = Math.max(
      Math.min(SMALL_HEADROOM * bytes, SMALL_BUFFER),
      Math.min(HEADROOM * bytes, LARGEST_BUFFER),
    );
    const room = known ? Math.max(bytes, ample) : bytes;
    const entry = { buffer: sharedArray(Uint8Array, room).buffer, used: 0 };
    this.#buffers.set(name, entry);
    return entry;
  }
}
