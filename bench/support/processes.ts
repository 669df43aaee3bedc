// The processes of this machine, from Linux's /proc.
import { readdirSync, readFileSync } from 'node:fs';

export interface Running {
  readonly pid: number;
  readonly parent: number;
  readonly name: string;
  /** The most memory that it has held, in bytes. */
  readonly peak: number;
}

/** All but those that have ended and wait to be reaped. */
export function processes(): Running[] {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      let status: string;
      try {
        status = readFileSync(`/proc/${pid}/status`, 'utf8');
      } catch {
        // It has just ended.
        return [];
      }
      const read = (key: string): string => new RegExp(`^${key}:\\s*(\\S+)`, 'm').exec(status)?.[1] ?? '';
      if (read('State') === 'Z') return [];
      const peak = 1024 * Number(read('VmHWM'));
      return { pid: Number(pid), parent: Number(read('PPid')), name: read('Name'), peak };
    });
}

/** A process, its children, theirs and so on. */
export function generationsOf(root: number | undefined): Running[][] {
  const all = processes();
  const generations: Running[][] = [];
  for (let next = all.filter(({ pid }) => pid === root); next.length > 0; ) {
    generations.push(next);
    next = next.flatMap(({ pid }) => all.filter(({ parent }) => parent === pid));
  }
  return generations;
}
