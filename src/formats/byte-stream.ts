/** A file's content: text, bytes, or bytes in chunks. A chunk's buffer may be reused for the next one. */
export type ByteSource = string | Uint8Array | Iterable<Uint8Array>;

const CHUNK_BYTES = 1 << 20;

/** Joins byte arrays into a new one. */
export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Reads a source from front to back. What `peek` and `take` return is valid until the next call. */
export class ByteStream {
  private readonly chunks: Iterator<Uint8Array>;
  private buffered: Uint8Array = new Uint8Array(0);

  constructor(source: ByteSource) {
    // The byte-order mark tells readers that this text is decoded already, whatever their options say.
    const bytes = typeof source === 'string' ? new TextEncoder().encode(`\uFEFF${source}`) : source;
    this.chunks = (bytes instanceof Uint8Array ? [bytes] : bytes)[Symbol.iterator]();
  }

  /** The next `length` bytes, or fewer at the end, without consuming them. */
  peek(length: number): Uint8Array {
    const parts: Uint8Array[] = [];
    let last = this.buffered;
    for (let total = last.length; total < length; total += last.length) {
      if (last.length > 0) parts.push(new Uint8Array(last));
      const next = this.chunks.next();
      last = next.done ? new Uint8Array(0) : next.value;
      if (next.done) break;
    }
    this.buffered = parts.length > 0 ? concatenate([...parts, last]) : last;
    return this.buffered.subarray(0, length);
  }

  /** Consumes the next `length` bytes, or fewer at the end. */
  take(length: number): Uint8Array {
    const bytes = this.peek(length);
    this.buffered = this.buffered.subarray(bytes.length);
    return bytes;
  }

  /** Consumes all that is left, in one piece. */
  rest(): Uint8Array {
    return this.take(Number.MAX_SAFE_INTEGER);
  }

  /** Consumes all that is left, in pieces of bounded size. */
  *pieces(): Generator<Uint8Array> {
    while (this.peek(1).length > 0) yield this.take(Math.min(this.buffered.length, CHUNK_BYTES));
  }

  /** Lets the source release its file, also when reading stops early. */
  close(): void {
    this.chunks.return?.();
  }
}
