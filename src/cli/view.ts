import type { AddressInfo } from 'node:net';
import type { Command } from 'commander';
import { addModelOptions } from './open.ts';
import { addTableOptions, describeCommand } from './options.ts';
import { note, print, report } from './terminal.ts';
import { numberWhere } from './values.ts';
import type { FileFlags } from './view-file.ts';
import { DEFAULT_PORT, LOOPBACK, servePage } from './view-server.ts';

interface ViewFlags extends FileFlags {
  port?: number;
  open: boolean;
  json?: boolean;
}

const parsePort = numberWhere(
  (port) => Number.isInteger(port) && port >= 0 && port <= 65535,
  'a port from 1 to 65535, or 0 for any free one',
);

export function define(command: Command): void {
  const description = 'Opens the playground in a browser, to refine, solve and fit. Ctrl-C ends it.';
  describeCommand(command, description, ['', 'solution.json', 'survey.las --port 8080 --no-open'])
    .argument('[FILE]', 'a saved model, a geometry, a problem file or a point file')
    .option('--port <N>', `the port on ${LOOPBACK}; by default ${DEFAULT_PORT}, or any free one`, parsePort)
    .option('--no-open', 'only print the address')
    .option('--json', 'print the address as one JSON object');
  addModelOptions(command);
  addTableOptions(command);
}

/** A machine without a browser is no failure: the address has been printed. */
async function openBrowser(url: string): Promise<void> {
  const explain = (): void => note('No browser started. Open the address in one.');
  try {
    const child = await (await import('open')).default(url);
    child.on('error', explain).on('exit', (status) => status && explain());
  } catch {
    explain();
  }
}

/** Returns once the server listens. That keeps the process alive until a signal ends it. */
export async function run([path]: string[], flags: ViewFlags): Promise<number> {
  const file =
    path === undefined ? undefined : await (await import('./view-file.ts')).openShownFile(path, flags);
  const server = await servePage(file, flags.port);
  const url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  if (flags.json) report({ url }, flags);
  else print(url);
  note('The playground is at this address. Ctrl-C ends it.');
  if (flags.open) await openBrowser(url);
  return 0;
}
