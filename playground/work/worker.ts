import { expose } from 'comlink';
import { TsplineError } from 'tspline/mesh';

/** A worker loads only the module that it is asked for. */
const MODULES = {
  exports: () => import('./exports.ts'),
  mesh: () => import('../mesh/jobs.ts'),
  solve: () => import('../solve/jobs.ts'),
  fit: () => import('../fit/jobs.ts'),
};

export type Modules = { [Name in keyof typeof MODULES]: Awaited<ReturnType<(typeof MODULES)[Name]>> };

/** Errors come back as values, because a thrown one would lose its key on the way. */
export type Outcome = { value: unknown } | { message: string; key?: string };

/** The page's limits are fixed, so the way past one is the command line, and the control to change is the grid. */
function withoutLimits({ message, key }: TsplineError): Outcome {
  return {
    message: message
      .replace(/or raise max(Elements|Memory)\b/, 'or use the command line')
      .replace('Raise the limit or', 'Use the command line, or'),
    key: key === 'maxMemory' ? 'grid' : key,
  };
}

function explain(error: unknown): Outcome {
  if (error instanceof TsplineError) return withoutLimits(error);
  if (error instanceof RangeError && /allocat|array|string length/i.test(error.message))
    return { message: 'There is not enough memory for this result. Ask for fewer elements or functions.' };
  if (error instanceof DOMException && /^Not(Readable|Found)Error$/.test(error.name))
    return { message: 'The file cannot be read, or has changed since it was chosen. Choose it again.' };
  console.error(error);
  return { message: `Internal error: ${error}. This is a bug; please report it.` };
}

async function run(module: keyof Modules, job: string, ...args: unknown[]): Promise<Outcome> {
  try {
    const jobs = (await MODULES[module]()) as unknown as Record<string, (...args: unknown[]) => unknown>;
    return { value: await jobs[job](...args) };
  } catch (error) {
    return explain(error);
  }
}

let queue: Promise<unknown> = Promise.resolve();

/** Jobs share the state of their module, so each waits for the one before. */
function call(...request: Parameters<typeof run>): Promise<Outcome> {
  const outcome = queue.then(() => run(...request));
  queue = outcome;
  return outcome;
}

export type Call = typeof call;

expose(call);
