import { runInNewContext } from 'node:vm';
import { errorCode } from './system-error.ts';

/** The exit status of a run that Ctrl-C ended: 128 + SIGINT. */
export const INTERRUPTED = 130;

/**
 * Runs synchronous work until it ends or Ctrl-C is pressed, and says whether it was cut short.
 *
 * A signal listener would wait for the event loop, and so for the whole of a long step. Node's script
 * watchdog stops the work wherever it is, WebAssembly included. No `finally` block runs in that case,
 * so afterwards use only what the work had finished and handed out.
 */
export function runUntilInterrupt(work: () => void): { interrupted: boolean } {
  try {
    runInNewContext('work()', { work }, { breakOnSigint: true, displayErrors: false });
    return { interrupted: false };
  } catch (error) {
    if (errorCode(error) === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') return { interrupted: true };
    throw error;
  }
}
