import type { Command } from 'commander';
import { describeModel } from '../formats/model-values.ts';
import { addModelOptions, FILE_HELP, type ModelFlags, openModel } from './open.ts';
import { addOutputOptions, describeCommand, type OutputFlags } from './options.ts';
import { report } from './terminal.ts';

export function define(command: Command): void {
  const description = 'Prints the degree, the counts of elements and functions, and the area.';
  describeCommand(command, description, ['mesh.json', 'teapot.g2 --patch 3 --json']).argument(
    '<FILE>',
    FILE_HELP,
  );
  addModelOptions(command);
  addOutputOptions(command);
}

export async function run([file]: string[], flags: ModelFlags & OutputFlags): Promise<number> {
  report(await describeModel(await openModel(file, flags)), flags);
  return 0;
}
