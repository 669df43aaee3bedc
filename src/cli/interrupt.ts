// Ends a run of synchronous steps on Ctrl-C or SIGTERM, so that the last finished step can be saved.
//
// A signal listener waits for the event loop, and so for the end of a step. That is all that Node offers for SIGTERM.
// For Ctrl-C, its script watchdog stops the work wherever it is, WebAssembly included. No `finally` block runs in that
// case, so afterwards use only what the work had finished and handed out.
import { setImmediate, setTimeout } from 'node:timers/promises';
import { createContext, runInContext } from 'node:vm';
import { pause } from './streams.ts';
import { errorCode } from './system-error.ts';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export type StopSignal = (typeof SIGNALS)[number];

/** Wrappers such as npx pass on a signal that we get too. A second one within this many milliseconds is such an echo. */
const ECHO_TIME = 150;
/** Short steps run for this many milliseconds between two turns of the event loop. */
const TURN_TIME = 100;

/** The switches of Node's watchdog, as its REPL uses them. */
type Watchdog = Record<
  'startSigintWatchdog' | 'stopSigintWatchdog' | 'watchdogHasPendingSigint',
  () => boolean
>;

/**
 * Keeps the watchdog on between scripts. A listener cannot take its place there without a gap, in which Ctrl-C ends
 * the process at once. Node has no public way to do this, so where it is gone the result is undefined.
 */
function holdWatchdog(): Watchdog | undefined {
  try {
    const watchdog = (process as unknown as { binding(name: string): Watchdog }).binding('contextify');
    return watchdog.startSigintWatchdog() ? watchdog : undefined;
  } catch {
    return undefined;
  }
}

/** Calls `takeStep` until it returns false, or until a signal comes, which is then returned. */
export async function runUntilSignal(takeStep: () => boolean): Promise<StopSignal | undefined> {
  const context = createContext();
  const isCutShort = (work: () => void): boolean => {
    try {
      runInContext('work()', Object.assign(context, { work }), { breakOnSigint: true, displayErrors: false });
      return false;
    } catch (error) {
      if (errorCode(error) === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') return true;
      throw error;
    }
  };
  let received: StopSignal | undefined;
  let goesOn = true;
  const watchdog = holdWatchdog();
  const listened = watchdog ? (['SIGTERM'] as const) : SIGNALS;
  const takeSteps = (milliseconds: number): void => {
    const end = performance.now() + milliseconds;
    const work = (): void => {
      do goesOn = takeStep();
      while (goesOn && performance.now() < end);
    };
    // The outer watchdog takes the echo, which would otherwise end the process before anything is saved.
    const withEcho = (): void => {
      if (!watchdog?.watchdogHasPendingSigint() && !isCutShort(work)) return;
      received = 'SIGINT';
      pause(ECHO_TIME);
    };
    if (isCutShort(withEcho)) received = 'SIGINT';
  };
  const listener = (signal: StopSignal): void => {
    received ??= signal;
  };

  try {
    // Until the first step is finished there is nothing to save, so SIGTERM may end the process at once.
    takeSteps(0);
    for (const signal of listened) process.on(signal, listener);
    while (goesOn && !received) {
      takeSteps(TURN_TIME);
      // Only the second turn is sure to follow a poll for signals.
      await setImmediate();
      await setImmediate();
    }
    if (received === 'SIGTERM') await setTimeout(ECHO_TIME);
    return received;
  } finally {
    for (const signal of listened) process.off(signal, listener);
    watchdog?.stopSigintWatchdog();
  }
}
