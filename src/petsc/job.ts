// One launch of driver.py, which serves all steps of a run. It is reached through the launcher's standard input and
// output alone, so there are no files to share or to remove.

import { MessageChannel, type MessagePort, receiveMessageOnPort, type Worker } from 'node:worker_threads';
import { TsplineError } from '../base/error.ts';
import { option, say } from '../base/message.ts';
import { startThread } from '../runtime/threads/worker.ts';
import { GRACE_TIME, RELAY_MODULE, type RelayData, type RelayEvent } from './relay.ts';

/** Milliseconds for a thread to start. The launcher itself may wait in a queue for any time. */
const START_TIME = 120_000;
const SHOWN_CHARACTERS = 900;

export interface Launch extends Pick<RelayData, 'command' | 'env'> {
  /** Takes each line that PETSc prints. */
  log(line: string): void;
}

export interface Reply<Head> {
  readonly head: Head;
  readonly vector: Float64Array;
}

export class Job {
  readonly #launch: Launch;
  readonly #thread: Worker;
  readonly #port: MessagePort;
  readonly #bell = new Int32Array(new SharedArrayBuffer(4));
  readonly #atExit = (): void => this.close();
  #state: 'idle' | 'busy' | 'ended' = 'busy';
  #hasAnswered = false;

  constructor(launch: Launch) {
    const { port1, port2 } = new MessageChannel();
    const workerData: RelayData = { command: launch.command, env: launch.env, port: port2, bell: this.#bell };
    this.#launch = launch;
    this.#port = port1;
    this.#thread = startThread({ workerData, transferList: [port2] }, RELAY_MODULE);
    this.#thread.unref();
    process.on('exit', this.#atExit);
  }

  /** Waits until PETSc has started on every rank. */
  waitUntilReady(): void {
    if (!this.#next(performance.now() + START_TIME))
      throw new TsplineError('input', 'The thread that runs the launcher did not start.', {
        remedy: 'Keep tspline/petsc out of bundles: it runs from its own files.',
      });
    this.#reply();
  }

  /** Sends every rank an order with some bytes, and waits for their joint answer. */
  ask<Head>(order: object, body: Uint8Array = new Uint8Array(0)): Reply<Head> {
    if (this.#state === 'ended')
      throw new TsplineError('input', 'The PETSc solver was closed during the run.');
    this.#send(order, body);
    return this.#reply();
  }

  /** Returns when the launcher has ended. Ranks that are at work are stopped. */
  close(): void {
    if (this.#state === 'idle') {
      this.#send({ do: 'quit' }, new Uint8Array(0));
      this.#waitForEnd(GRACE_TIME);
    }
    if (this.#state !== 'ended') {
      this.#port.postMessage(null);
      this.#waitForEnd(2 * GRACE_TIME);
    }
    this.#state = 'ended';
    process.off('exit', this.#atExit);
    void this.#thread.terminate();
  }

  #send(order: object, body: Uint8Array): void {
    const head = Buffer.from(`${JSON.stringify(order)}\n`);
    this.#state = 'busy';
    for (const bytes of [Buffer.from(`${head.length + body.length}\n`), head, body])
      this.#port.postMessage(bytes);
  }

  #reply<Head>(): Reply<Head> {
    const event = this.#next(Infinity) as RelayEvent;
    if (event.kind === 'failure') throw TsplineError.fromData(event.error);
    if (event.kind === 'ended') throw this.#endedEarly(event);
    const head = event.kind === 'reply' && event.head.endsWith('}') ? JSON.parse(event.head) : undefined;
    if (event.kind !== 'reply' || head?.bytes !== event.body.length)
      throw new TsplineError('input', "PETSc's answer was changed on its way through the launcher.", {
        key: 'launcher',
        remedy: say`Leave out what makes ${option('launcher')} label or merge the output of the ranks.`,
      });
    if (head.ready && this.#hasAnswered)
      throw new TsplineError('input', 'The launcher started several ranks that do not know of each other.', {
        key: 'launcher',
        remedy: say`Give ${option('launcher')} one that belongs to the MPI that PETSc was built with.`,
      });
    this.#state = 'idle';
    this.#hasAnswered = true;
    return { head, vector: new Float64Array(new Uint8Array(event.body).buffer) };
  }

  #endedEarly({ how, errors }: RelayEvent & { kind: 'ended' }): TsplineError {
    const text = errors.replace(/-{5,}/g, '').replace(/\s+/g, ' ').trim();
    const half = SHOWN_CHARACTERS / 2;
    const shown = text.length > SHOWN_CHARACTERS ? `${text.slice(0, half)} … ${text.slice(-half)}` : text;
    const cause = `${this.#launch.command[0]} ${how}${shown && `, and said: "${shown}"`}.`;
    if (this.#hasAnswered)
      return new TsplineError('numerical', `A rank of PETSc died: ${cause}`, {
        remedy: 'If it ran out of memory, use more machines or fewer functions.',
      });
    return new TsplineError('input', `PETSc did not start: ${cause}`, {
      key: 'launcher',
      remedy: say`Check ${option('python')}, and that any ${option('launcher')} belongs to the MPI that PETSc was built with.`,
    });
  }

  #waitForEnd(milliseconds: number): void {
    const deadline = performance.now() + milliseconds;
    while (this.#state !== 'ended' && this.#next(deadline));
  }

  /** The next event other than output, unless the deadline comes first. */
  #next(deadline: number): RelayEvent | undefined {
    for (;;) {
      const rung = Atomics.load(this.#bell, 0);
      const event: RelayEvent | undefined = receiveMessageOnPort(this.#port)?.message;
      if (event?.kind === 'ended') this.#state = 'ended';
      if (event?.kind === 'output') this.#launch.log(event.line);
      else if (event) return event;
      else if (Atomics.wait(this.#bell, 0, rung, deadline - performance.now()) === 'timed-out')
        return undefined;
    }
  }
}
