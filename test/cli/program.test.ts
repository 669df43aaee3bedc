import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseBytes } from '../../src/cli/values.ts';
import { workspace } from './support.ts';

const COMMANDS = ['refine', 'overlay', 'check', 'info', 'export', 'eval', 'solve'];

test('--version prints the version of the package', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await workspace().ok('--version')).toBe(`${version}\n`);
});

test('--help lists the commands, and no arguments at all is a usage error', async () => {
  const { ok, run } = workspace();
  const help = await ok('--help');
  for (const command of COMMANDS) expect(help).toMatch(new RegExp(`^  ${command} `, 'm'));
  expect(await run('')).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining('Usage: tspline') });
});

test.each(COMMANDS)(
  'the help of %s has examples, and the manual has each of its options',
  async (command) => {
    const { ok } = workspace();
    const help = await ok(`${command} --help`);
    expect(help).toContain(`Examples:\n  tspline ${command} `);
    expect(await ok(`help ${command}`)).toBe(help);
    const manual = readFileSync('docs/cli.md', 'utf8');
    for (const [, flag] of help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)) expect(manual).toContain(flag);
  },
);

describe('a usage error is one line and exit 2', () => {
  test.each([
    ['refin', /unknown command 'refin'.*Did you mean refine\?/],
    ['refine --gird 4x4', /unknown option '--gird'.*Did you mean --grid\?/],
    ['refine --grid', /--grid.*argument missing.*tspline refine --help/],
    ['overlay l-shape', /missing required argument 'B'/],
    ['info disk disk', /too many arguments/],
    ['eval disk', /--points.*not specified/],
    ['export disk --table knots', /elements, functions, steps/],
    ['export disk --json', /-o/],
    ['solve', /nothing to solve/],
    ['solve --threads 0', /--threads.*1 or more/],
    ['solve --max-memory 500', /--max-memory.*500MB/],
    ['solve --theta 1.5', /--theta.*at most 1/],
  ])('%s', async (line, message) => {
    const text = await workspace().refused(line);
    expect(text).toMatch(message);
    expect(text.trimEnd()).not.toContain('\n');
  });
});

test('options take negative numbers, apart or after "="', async () => {
  const { json } = workspace();
  const moved = await json(
    'refine --grid 4x4 --domain -4,-4,0,0 --at -1.5,-.5 --box=-4,-4,-3e0,-3 --level 5',
  );
  expect(moved).toEqual(await json('refine --grid 4x4 --at 2.5,3.5 --box 0,0,1,1 --level 5'));
});

test('with --json, notes go to standard error and standard output is one object', async () => {
  const { run } = workspace({ 'points.csv': 'x,y\n1,1\nn/a,2\n3,3\n' });
  const { stdout, stderr } = await run('refine --grid 2x2 --points @points.csv --skip-invalid --json');
  expect(JSON.parse(stdout)).toEqual({ elements: 6, maxLevel: 1, marked: 2, generated: 4 });
  expect(stderr).toMatch(/skipped 1 row/);
});

test('control characters in a name do not reach the terminal', async () => {
  expect(await workspace().refused('info', '@\x1b[2Jgone.json')).toContain('\ufffd[2Jgone.json');
});

test('sizes take decimal and binary units', () => {
  expect(['500MB', '2g', '1.5 GiB', '4e9', '64kB'].map(parseBytes)).toEqual([
    5e8,
    2e9,
    1.5 * 2 ** 30,
    4e9,
    64e3,
  ]);
});
