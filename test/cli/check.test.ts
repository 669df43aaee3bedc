import { expect, test } from 'vitest';
import unclosed from '../fixtures/reference/unclosed.json';
import { workspace } from './support.ts';

const tableOf = ({ rectangles }) => `x0,x1,y0,y1\n${rectangles.join('\n')}\n`;

test.each(unclosed)(
  'a table of degree $degree is analysis-suitable: $analysisSuitable',
  async (reference) => {
    const { run } = workspace({ 'mesh.csv': tableOf(reference) });
    const { status, stdout } = await run(`check @mesh.csv --degree ${reference.degree.join('x')} --json`);
    const result = JSON.parse(stdout);
    expect(result).toMatchObject({
      analysisSuitable: reference.analysisSuitable,
      tJunctions: reference.tJunctions.length,
    });
    expect(status).toBe(result.admissible && result.analysisSuitable ? 0 : 1);
  },
);

test('crossing extensions are named and drawn, with exit 1', async () => {
  const reference = unclosed.find(({ analysisSuitable }) => !analysisSuitable);
  const { run, read } = workspace({ 'mesh.csv': tableOf(reference) });
  const { status, stdout } = await run(
    `check @mesh.csv --degree ${reference.degree.join('x')} -o @check.svg`,
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/analysis-suitable +no/);
  const named = [...stdout.matchAll(/\(([^)]*)\), which lacks/g)].map(([, place]) => place);
  expect(named.length).toBeGreaterThan(1);
  for (const place of named) expect(reference.tJunctions.map(({ at }) => at.join(', '))).toContain(place);
  expect(read('check.svg')).toMatch(/^<svg.*cross/s);
});

test('gaps are placed, and overlaps get their lines', async () => {
  const { run } = workspace({ 'mesh.txt': '# x0 x1 y0 y1\n0 2 0 1\n1 3 0 1\n0 2 1 2\n' });
  const { status, stdout } = await run('check @mesh.txt');
  expect(status).toBe(1);
  expect(stdout).toContain('overlap at [1, 2] x [0, 1]: lines 2 and 3');
  expect(stdout).toContain('gap at [2, 3] x [1, 2]');
});

test('a saved mesh can be tested for another degree', async () => {
  const { ok, run } = workspace();
  await ok('refine --grid 8x8 --degree 2 --at 4,4 --level 8 -o @m.json');
  expect((await run('check @m.json')).status).toBe(0);
  const { status, stdout } = await run('check @m.json --degree 5 --json');
  expect([status, JSON.parse(stdout).admissible]).toEqual([1, false]);
});

test('a headerless table of small whole numbers is not taken for a geometry, nor a geometry for a table', async () => {
  const { ok, json } = workspace({ 'table.txt': '1 2 1 2\n2 3 1 2\n', 'one.txt': '1 2 1 2\n' });
  expect((await json('check @table.txt')).elements).toBe(2);
  expect((await json('check @one.txt')).elements).toBe(1);
  await ok('export l-shape -o @l.g2 -o @l.igs');
  for (const file of ['@l.g2', '@l.igs', 'l-shape'])
    expect((await json(`check ${file} --grid 3x2`)).elements).toBe(12);
});

test.each([
  ['x0,x1,y0,y1\n0,1,0,1\n2,1,0,1\n', /mesh.csv, line 3/],
  ['x0,x1,y0,y1\n', /mesh.csv.*no (rectangles|rows)/],
  ['', /mesh.csv.*(empty|no )/],
  ['x0,x1,y0\n0,1,0\n', /mesh.csv.*y1/],
])('the table %j is bad input, not a violation', async (table, message) => {
  expect(await workspace({ 'mesh.csv': table }).refused('check @mesh.csv')).toMatch(message);
});

test('a table that fails for the default degree is told so, and keeps to --max-elements', async () => {
  const { ok, run, refused } = workspace();
  await ok('refine --grid 6x6 --degree 2 --at 3,3 --level 6 -o @m.csv');
  expect(await run('check @m.csv')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/3 was assumed/),
  });
  expect(await ok('check @m.csv --degree 2')).not.toMatch(/assumed/);
  expect(await refused('check @m.csv --max-elements 36')).toMatch(/the limit is 36/);
});
