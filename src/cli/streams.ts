import { writeSync } from 'node:fs';
import { errorCode } from './system-error.ts';

/** Blocks for a while. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/**
 * Writes to standard output (1) or standard error (2) at once. Node's own streams would hold output back
 * during synchronous work, and Ctrl-C could leave them half-way through a write.
 * Returns false if the reader has gone, as `head` does.
 */
export function writeStream(descriptor: 1 | 2, data: string | Uint8Array): boolean {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let offset = 0; offset < bytes.length; ) {
    try {
      offset += writeSync(descriptor, bytes, offset);
    } catch (error) {
      if (errorCode(error) === 'EPIPE' || errorCode(error) === 'ECONNRESET') return false;
      if (errorCode(error) !== 'EAGAIN') throw error;
      // The pipe is full: give its reader a millisecond.
      pause(1);
    }
  }
  return true;
}
