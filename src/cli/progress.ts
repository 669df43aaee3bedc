import { createRequire } from 'node:module';
import type * as Bars from 'cli-progress';
import { plain } from './terminal.ts';

/** Work that ends sooner than this many milliseconds shows no bar. */
const QUIET_TIME = 300;

/** A progress bar on standard error. It shows only on a terminal, and draws during synchronous work. */
export class Progress {
  readonly #label: string;
  #started = performance.now();
  #bar: Bars.SingleBar | undefined;

  constructor(label: string) {
    this.#label = label;
  }

  /** Shows the share of the work that is done, from 0 to 1, and a few words on where it stands. */
  update(share: number, detail = ''): void {
    this.#draw('[{bar}] {percentage}% {detail}', Math.min(Math.max(share, 0), 1) || 0, detail);
  }

  /** Shows where work of unknown length stands. */
  count(detail: string): void {
    this.#draw('{detail}', 0, detail);
  }

  /** Shows at once what a long step is about to do, since nothing can be drawn while it runs. */
  announce(detail: string): void {
    this.#started = -Infinity;
    this.count(detail);
  }

  /** Removes the bar, as is due before anything else is printed. The next update brings it back. */
  clear(): void {
    this.#bar?.stop();
    this.#bar = undefined;
  }

  #draw(layout: string, done: number, words: string): void {
    if (performance.now() - this.#started < QUIET_TIME || !process.stderr.isTTY) return;
    const detail = plain(words);
    if (this.#bar) {
      this.#bar.update(done, { detail });
      return;
    }
    const { SingleBar }: typeof Bars = createRequire(import.meta.url)('cli-progress');
    this.#bar = new SingleBar({
      format: `${this.#label} ${layout}`,
      barsize: 24,
      fps: 20,
      linewrap: true,
      clearOnComplete: true,
      gracefulExit: false,
    });
    this.#bar.start(1, done, { detail });
  }
}

/** Runs synchronous work with a bar, which is removed however the work ends. */
export function withProgress<T>(label: string, work: (progress: Progress) => T): T {
  const progress = new Progress(label);
  try {
    return work(progress);
  } finally {
    progress.clear();
  }
}
