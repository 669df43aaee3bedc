// Lists of kernel calls, which threads run side by side in one arena.
import { runChunks, type Task } from '../../runtime/threads/jobs.ts';
import { Arena, type ArenaData } from './arena.ts';

export type Call = readonly [kernel: string, ...parameters: number[]];

/** Calls that do not depend on each other. A phase starts when the one before has ended. */
export type Phase = readonly Call[];

/** Each chunk is some calls in turn. It has a result only if one of them returns 0. */
export const callsTask: Task<{ arena: ArenaData; chunks: readonly (readonly Call[])[] }, false | undefined> =
  {
    module: import.meta.url,
    name: 'callsTask',
    prepare({ arena, chunks }) {
      const { kernels } = new Arena(arena);
      return (chunk) =>
        chunks[chunk].every(([name, ...parameters]) => kernels[name](...parameters) !== 0) && undefined;
    },
  };

/** Returns whether no call returned 0. `seconds` is a rough time on one thread. */
export function runCalls(arena: Arena, phases: readonly Phase[], threads: number, seconds: number): boolean {
  const chunks: Call[][] = [];
  const counts: number[] = [];
  for (const calls of phases.filter((phase) => phase.length > 0)) {
    // Lone calls in a row stay on one thread, with no waiting between them.
    if (calls.length === 1 && counts.at(-1) === 1) chunks[chunks.length - 1].push(calls[0]);
    else {
      chunks.push(...calls.map((call) => [call]));
      counts.push(calls.length);
    }
  }
  return !runChunks(callsTask, { arena: arena.data, chunks }, { chunks: counts, threads, seconds }).includes(
    false,
  );
}
