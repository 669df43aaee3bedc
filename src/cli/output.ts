import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  realpathSync,
  rmSync,
  statSync,
} from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { TsplineError } from '../base/error.ts';
import { claimOutput } from './claims.ts';
import { Progress } from './progress.ts';
import { fileError } from './system-error.ts';

/** A file to write, and the format that its ending picks. */
export interface Output<Format extends string = string> {
  readonly path: string;
  readonly format: Format;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Small chunks are gathered up to this many bytes a write. */
const BATCH_BYTES = 1 << 18;

/** The file that a path leads to, so that writing goes through a symbolic link instead of replacing it. */
export function target(path: string): string {
  return existsSync(path) ? realpathSync(path) : resolve(path);
}

/** It is opened only if it does not exist, so its name need not be secret, and node:crypto is slow to load. */
function temporaryBeside(file: string): string {
  return join(dirname(file), `.tspline-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

function checkWritable(path: string): void {
  const refuse = (cause: string): TsplineError =>
    new TsplineError('input', `Cannot write ${path}: ${cause}.`);
  try {
    if (!existsSync(dirname(path)))
      throw refuse(`the folder ${dirname(path)} does not exist. Create it or use another path`);
    const existing = statSync(path, { throwIfNoEntry: false });
    if (/[\\/]$/.test(path) || existing?.isDirectory()) throw refuse('it is a folder. Name a file');
    if (existing && !existing.isFile()) throw refuse('it is not a regular file. Use another path');
    if (existing) accessSync(path, constants.W_OK);
    // Only an attempt shows whether a folder takes new files.
    const probe = temporaryBeside(target(path));
    closeSync(openSync(probe, 'wx'));
    rmSync(probe);
  } catch (error) {
    throw fileError(error, 'write', path);
  }
}

/**
 * Checks the ending and the place of every output, before the work starts. No output may replace a file
 * that the command reads. Models come first in the result, so that they are saved even if a picture fails.
 */
export function checkOutputs<Format extends string>(
  paths: readonly string[] = [],
  formats: readonly Format[],
): Output<Format>[] {
  const outputs = [...new Set(paths)].map((path) => {
    const ending = extname(path).toLowerCase();
    const format = formats.find((candidate) => `.${candidate}` === ending);
    if (format === undefined) {
      const cause = ending ? `the ending ${ending} is not a format for this result` : 'it has no ending';
      throw new TsplineError('input', `Cannot write ${path}: ${cause}. Use .${formats.join(', .')}.`);
    }
    checkWritable(path);
    claimOutput(path);
    return { path, format };
  });
  return outputs.sort((a, b) => Number(b.format === 'json') - Number(a.format === 'json'));
}

function* inBatches(chunks: Iterable<string | Uint8Array>): Generator<Uint8Array, void> {
  let batch: Uint8Array[] = [];
  let size = 0;
  for (const chunk of chunks) {
    batch.push(Buffer.from(chunk));
    size += chunk.length;
    if (size < BATCH_BYTES) continue;
    yield Buffer.concat(batch);
    batch = [];
    size = 0;
  }
  yield Buffer.concat(batch);
}

/** Runs `cleanUp` if a signal ends the process before the returned function is called. */
function onSignal(cleanUp: () => void): () => void {
  const release = (): void => {
    for (const signal of SIGNALS) process.off(signal, listener);
  };
  const listener = (signal: NodeJS.Signals): void => {
    cleanUp();
    release();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, listener);
  return release;
}

/** Writes a file whole or not at all: into a temporary file beside it, which is renamed when complete. */
export async function writeWhole(
  path: string,
  content: string | Uint8Array | Iterable<string | Uint8Array>,
): Promise<void> {
  const batches = inBatches(
    typeof content === 'string' || content instanceof Uint8Array ? [content] : content,
  );
  // A writer may compute for long before its first chunk. Until a listener is set, Ctrl-C acts at once.
  let batch = batches.next();
  const file = target(path);
  const temporary = temporaryBeside(file);
  const progress = new Progress('writing');
  const cleanUp = (): void => {
    progress.clear();
    rmSync(temporary, { force: true });
  };
  const release = onSignal(cleanUp);
  try {
    const handle = await open(temporary, 'wx', statSync(file, { throwIfNoEntry: false })?.mode);
    try {
      for (let written = 0; !batch.done; batch = batches.next()) {
        await handle.writeFile(batch.value);
        written += batch.value.length;
        progress.count(`${basename(path)}, ${Math.round(written / 1e6)} MB`);
      }
    } finally {
      await handle.close();
    }
    await rename(temporary, file);
  } catch (error) {
    throw fileError(error, 'write', path);
  } finally {
    cleanUp();
    release();
  }
}
