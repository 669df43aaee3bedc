// The thread that owns the launcher. A run is synchronous, but Node serves a child's pipes and sees its end only from
// an event loop, so this thread does both and wakes the caller for each event.

import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { type MessagePort, workerData } from 'node:worker_threads';
import type { ErrorData } from '../base/error.ts';

/** Starts each line of a reply, to tell it from what PETSc and the launcher print. driver.py has the same two marks. */
const REPLY_MARK = '@tspline-reply ';
/** Starts the line on standard error in which a rank says why it gives up, as the data of a `TsplineError`. */
export const FAILURE_MARK = '@tspline-failure ';

export const RELAY_MODULE: string = import.meta.url;

export interface RelayData {
  readonly command: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  /** It takes bytes for the launcher's input, and `null` to end the launcher. */
  readonly port: MessagePort;
  /** Counts the events. */
  readonly bell: Int32Array;
}

export type RelayEvent =
  | { readonly kind: 'started' }
  | { readonly kind: 'reply'; readonly head: string; readonly body: Uint8Array }
  | { readonly kind: 'output'; readonly line: string }
  | { readonly kind: 'failure'; readonly error: ErrorData }
  | { readonly kind: 'ended'; readonly how: string; readonly errors: string };

/** Milliseconds for the launcher to end its ranks and remove its files, before it is killed. */
export const GRACE_TIME = 10_000;
/** Milliseconds for the last output to arrive, if something that the launcher left behind keeps its pipes open. */
const DRAIN_TIME = 500;
const KEPT_LINES = 200;
/** A program that ends a process group when its own input ends. Ranks that are deep in a solve cannot notice that we have gone. */
const GUARD = "process.stdin.on('end', () => process.kill(-process.argv[1], 'SIGTERM')).resume()";

export function main(): void {
  const { command, env, port, bell }: RelayData = workerData;
  const post = (event: RelayEvent): void => {
    port.postMessage(event);
    Atomics.add(bell, 0, 1);
    Atomics.notify(bell, 0);
  };
  // It gets a process group of its own, and one signal from us. Ctrl-C would be a second one, on which Open MPI leaves
  // its ranks and files behind.
  const child = spawn(command[0], command.slice(1), { env, detached: true });
  const signal = (name: NodeJS.Signals): void => {
    try {
      if (child.pid) process.kill(-child.pid, name);
    } catch {
      // They have all ended.
    }
  };
  const guard = child.pid
    ? spawn(process.execPath, ['--eval', GUARD, String(child.pid)], {
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
      })
    : undefined;
  const guardEnded = new Promise((resolve) => guard?.on('exit', resolve).on('error', resolve) ?? resolve(0));
  const errors: string[] = [];
  const end = (how: string): void =>
    void guardEnded.then(() => post({ kind: 'ended', how, errors: errors.join('\n') }));
  post({ kind: 'started' });
  child.on('error', ({ message }) => end(`could not be started (${message})`));
  child.on('exit', (status, name) => {
    const how = name ? `was ended by ${name}` : `ended with status ${status}`;
    guard?.kill('SIGKILL');
    signal('SIGTERM');
    child.on('close', () => end(how));
    // On a busy machine the timer may be due before the pipes have been read once more.
    setTimeout(() => setImmediate(end, how), DRAIN_TIME);
  });
  // A broken pipe shows as the launcher's end.
  child.stdin.on('error', () => {});
  port.on('message', (bytes: Uint8Array | null) => {
    if (bytes) child.stdin.write(bytes);
    else {
      signal('SIGTERM');
      setTimeout(() => signal('SIGKILL'), GRACE_TIME);
    }
  });

  let body: Buffer[] = [];
  createInterface(child.stdout).on('line', (line) => {
    const text = after(REPLY_MARK, line);
    if (text === undefined) {
      if (line) post({ kind: 'output', line });
    } else if (!text.startsWith('{')) body.push(Buffer.from(text, 'base64'));
    else {
      post({ kind: 'reply', head: text, body: Buffer.concat(body) });
      body = [];
    }
  });
  createInterface(child.stderr).on('line', (line) => {
    const error = parseFailure(after(FAILURE_MARK, line));
    if (error) post({ kind: 'failure', error });
    else if (errors.push(line) > KEPT_LINES) errors.splice(KEPT_LINES / 2, 1);
  });
}

/** A launcher may put a label in front of each line. */
function after(mark: string, line: string): string | undefined {
  const at = line.indexOf(mark);
  return at < 0 ? undefined : line.slice(at + mark.length);
}

/** Ranks that fail together may mix their lines. */
function parseFailure(text: string | undefined): ErrorData | undefined {
  try {
    return text === undefined ? undefined : JSON.parse(text);
  } catch {
    return undefined;
  }
}
