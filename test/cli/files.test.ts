import { chmodSync, lstatSync, mkdirSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { writeWhole } from '../../src/cli/output.ts';
import { runProgram } from '../../src/cli/program.ts';
import * as streams from '../../src/cli/streams.ts';
import { workspace } from './support.ts';

describe('a wrong output is reported before the work starts', () => {
  test.each([
    ['@missing/m.json', /Cannot write missing\/m.json: the folder missing does not exist/],
    ['@m.txt', /the ending .txt.*Use .json, .csv/],
    ['@m', /no ending/],
    ['@m.html', /the ending .html/],
    ['@folder.json', /it is a folder/],
    ['@p.csv/m.json', /not a folder/],
    ['@p.csv', /an input of this command/],
  ])('-o %s', async (output, message) => {
    const { path, refused } = workspace({ 'p.csv': 'x,y\n0,0\n1,1\n' });
    mkdirSync(path('folder.json'));
    // The work itself would be refused with another message.
    expect(await refused(`refine --points @p.csv --uniform --level 60 -o @good.json -o ${output}`)).toMatch(
      message,
    );
  });

  test('a report or a table that the model cannot give leaves no other output either', async () => {
    const { refused } = workspace();
    expect(await refused('export disk -o @d.json -o @d.html')).toMatch(
      /only a solution or a fit has a report/,
    );
    expect(await refused('export disk --table steps -o @d.json -o @d.csv')).toMatch(/no steps/);
  });
});

describe('files are written whole or not at all', () => {
  test('a writer that fails half-way leaves the old file and nothing else', async () => {
    const { path, read, list } = workspace({ 'out.csv': 'old' });
    function* failing() {
      for (let k = 0; k < 4; k++) yield 'x'.repeat(1e6);
      throw new Error('failed');
    }
    await expect(writeWhole(path('out.csv'), failing())).rejects.toThrow('failed');
    expect([list(), read('out.csv')]).toEqual([['out.csv'], 'old']);
  });

  test('a replaced file keeps its permissions, and a link stays a link', async () => {
    const { path, read, ok } = workspace({ 'real.csv': 'old' });
    chmodSync(path('real.csv'), 0o600);
    symlinkSync(path('real.csv'), path('link.csv'));
    await ok('refine -o @link.csv');
    expect(read('real.csv')).toBe('level,i,j,x0,x1,y0,y1\n0,0,0,0,1,0,1\n');
    expect(lstatSync(path('link.csv')).isSymbolicLink()).toBe(true);
    expect(statSync(path('real.csv')).mode & 0o777).toBe(0o600);
  });
});

describe('a damaged model gets its own message from every command', () => {
  test.each([
    ['cut off', (text) => text.slice(0, text.length / 2), /bad.json, line \d+: the file is cut off/],
    ['altered', (text) => text.replace('[0,1,2,3,4]', '[0,1,2,3,5]'), /bad.json has been altered/],
    ['newer', (text) => text.replace('"version": 1', '"version": 2'), /bad.json is from a newer version/],
    ['empty', () => '', /bad.json is empty/],
    ['other JSON', () => '[1, 2]', /bad.json is not a tspline model/],
    ['a problem', () => '{"geometry": "disk", "equation": {}}', /bad.json is a problem file/],
  ])('%s', async (_name, damage, message) => {
    const { ok, read, write, refused } = workspace({ 'p.csv': 'x,y\n1,1\n' });
    await ok('refine --grid 4x4 --at 1,1 --level 6 -o @m.json');
    write('bad.json', damage(read('m.json')));
    for (const command of [
      'refine',
      'check',
      'info',
      'export',
      'overlay @m.json',
      'eval --points @p.csv',
      'solve --resume',
    ])
      expect(await refused(`${command} @bad.json`)).toMatch(message);
  });
});

test('an input that cannot be read is named with the cause', async () => {
  const { path, refused } = workspace();
  mkdirSync(path('folder'));
  expect(await refused('info @none.json')).toMatch(/Cannot read none.json: there is no such file/);
  expect(await refused('info @folder')).toMatch(/Cannot read folder: it is a folder/);
  expect(await refused('info lshape')).toMatch(/no such file or built-in geometry.*l-shape/);
});

test('a table longer than one chunk is read to its end', async () => {
  const rows = Array.from({ length: 120_000 }, (_, k) => `${k}.25,${k % 7}.5\n`);
  const { refused } = workspace({ 'p.csv': `x,y\n${rows.join('')}1,9\n` });
  expect(await refused('refine --domain 0,0,2e5,8 --points @p.csv')).toContain(
    'p.csv, line 120002: the point (1, 9)',
  );
});

test('a geometry file is never replaced by an output, and a model may be', async () => {
  const { ok, read, refused } = workspace();
  await ok('refine l-shape -o @l.g2 -o @l.json');
  const geometry = read('l.g2');
  for (const command of ['refine @l.g2 --uniform', 'export @l.g2', 'overlay @l.g2 @l.g2'])
    expect(await refused(`${command} -o @l.g2`)).toMatch(/l.g2: it is an input of this command/);
  expect(read('l.g2')).toBe(geometry);
  await ok('refine @l.json --uniform -o @fine.json');
  expect(await refused('export @fine.json --from @l.json -o @l.json')).toMatch(/an input of this command/);
  await ok('refine @l.json --uniform -o @l.json');
  expect(read('l.json')).toBe(read('fine.json'));
});

test('a window that misses the domain is refused before anything is written', async () => {
  const { refused } = workspace();
  for (const command of ['refine --grid 4x4', 'overlay disk disk --parametric'])
    expect(await refused(`${command} --window 9,9,10,10 -o @m.json -o @m.svg`)).toMatch(/window .* outside/);
});

test('a table in place of a model is called a table', async () => {
  const { ok, refused } = workspace();
  await ok('refine --grid 2x2 -o @m.csv');
  expect(await refused('info @m.csv')).toMatch(/m.csv is a table.*--cells/);
});

test('the exit status survives a standard error that cannot be written', async () => {
  const spy = vi.spyOn(streams, 'writeStream').mockImplementation(() => {
    throw Object.assign(new Error('full'), { code: 'ENOSPC', syscall: 'write' });
  });
  onTestFinished(() => spy.mockRestore());
  expect(await runProgram(['refine', '--degree', '1'])).toBe(2);
});
